// What findings know of a profile. Shares run from 0 to 1, and are parts of all processor time.

/** From this share on a loop is listed whatever the compiler said. Below it, a miss is quiet. */
export const hotShare = 0.005;

export interface Cost {
  /** In the loop's own code, without its inner loops. */
  share: number;
  seconds: number;
  samples: number;
  /** In code outside loops that the loop calls, such as libm. */
  callShare: number;
  callSeconds: number;
  /** With its inner loops, and all that it calls. */
  totalShare: number;
  /** The part of `samples` that lies in vector code, if the code could be read. */
  vectorShare?: number | undefined;
  /** Half the width of the 95% interval of `share + callShare`, from sampling alone. */
  error: number;
}

export interface LoopTime extends Cost {
  path: string;
  line: number;
  column: number;
  function?: string | undefined;
  /** The samples in what it calls, by the `name` under which `elsewhere` has them too. */
  calls: Readonly<Record<string, number>>;
}

/** Time that belongs to no loop: `the OpenMP runtime`, `libm`, `main, outside loops`. */
export interface OtherTime {
  name: string;
  isOpenMP: boolean;
  share: number;
  samples: number;
  path?: string | undefined;
  line?: number | undefined;
}

/** One run of a build. The `share` of all `loops` and of all `elsewhere` adds up to 1. */
export interface Times {
  sampler: string;
  samples: number;
  /** Processor time of all threads. */
  seconds: number;
  wallSeconds?: number | undefined;
  threads: number;
  loops: readonly LoopTime[];
  elsewhere: readonly OtherTime[];
  /** The `error` of a loop that has no sample. */
  leastError: number;
  /** The share in code without source lines, which any loop may have taken. */
  unplacedShare: number;
  /** Whether a callee's time reached the `totalShare` of the loop that called it. */
  hasStacks: boolean;
}

/** The cost of the loop that a finding is about, or lies in. */
export interface FindingTime extends Cost {
  /** The loop's line, if the finding is about something inside the loop, such as a call. */
  aroundLine?: number;
  /** Of the findings of its loop, this one tells what became of the loop. */
  isLead: boolean;
  /** The loop was vectorized, and most of its samples lie in scalar code. */
  runsScalar: boolean;
  /** The finding is quiet only because its loop takes no time. Comparisons do not go by that. */
  isQuietened: boolean;
}

/** The share that ranks a loop, and that people are shown: its own code and what that calls. */
export function weightOf(cost: Pick<Cost, 'share' | 'callShare'> | undefined): number {
  return cost ? cost.share + cost.callShare : 0;
}

export const isHot = (cost: Cost | undefined): boolean => weightOf(cost) >= hotShare;

/** One finding for each hot loop, the hottest first if the findings are ranked. */
export function hotLoopsIn<Item extends { time?: FindingTime }>(findings: readonly Item[]): Item[] {
  return findings.filter(({ time }) => time?.isLead && isHot(time));
}
