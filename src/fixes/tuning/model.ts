// Plain JSON: this is what `faros tune --format json` prints, and what the editor shows.
import type { Interval } from '../../timing/statistics.js';
import type { Promised } from '../model.js';
import type { OutputComparison, Verification } from '../trials/model.js';

/** A loop of the unedited source. The path is absolute, and lines and columns count from 1. */
export interface LoopPlace {
  path: string;
  line: number;
  column: number;
  /** The function around it. */
  function?: string;
}

/** A loop that was looked at. Its time is processor time per run, with what it calls. */
export interface TunedLoop extends LoopPlace {
  /** Of the original's time, from 0 to 1. */
  share: number;
  secondsBefore: number;
  /** With all that was kept. Absent if nothing was. */
  secondsAfter?: number;
}

/** One or more fixes, made for one loop. */
export interface LoopFix extends LoopPlace {
  names: string[];
  /** Plain text, with `backticks` for code. So are `promise` and `why`. */
  title: string;
}

/** Lines of an unedited source, and what replaces them. */
export interface LineEdit {
  path: string;
  /** The first line that goes, or that the text is put before. */
  line: number;
  /** How many lines go. */
  count: number;
  /** Whole lines, with their ends. */
  text: string;
}

export interface KeptFix extends LoopFix {
  /** This fix alone, against the unedited sources. Empty for one that only adds flags. */
  patch: string;
  /** As in `Patch`. */
  patchBase64?: string;
  /** The same as data. Two kept fixes' edits are equal or do not overlap, so any choice applies. */
  edits: LineEdit[];
  /** The sources that the patch edits, in its order. */
  paths: string[];
  /** What the build needs for this fix to work. */
  flags: string[];
  promise: string;
  /** Empty if the fix is proven to keep the results. */
  promises: readonly Promised[];
  /** What a run said of the promises that a run can check. */
  verification?: Verification;
  /** The names in `--allow` that admitted it. Empty if it needed none. */
  allowed: string[];
  /** What the compiler now does with the loop, such as `vectorized 8×1`. */
  result: string;
  /** Whether `faros: expect vectorized` would hold for the loop. */
  isVectorized: boolean;
  /** Of the loop's own time. */
  secondsBefore: number;
  secondsAfter: number;
}

export type RejectionReason =
  | 'does-not-compile'
  | 'no-effect'
  | 'promise-broken'
  | 'promise-unchecked'
  | 'not-allowed'
  | 'run-failed'
  | 'output-differs'
  | 'not-faster'
  | 'outdone'
  | 'overlaps'
  | 'breaks-build'
  | 'unconfirmed'
  | 'out-of-time';

export interface RejectedFix extends LoopFix {
  reason: RejectionReason;
  /** A sentence. */
  why: string;
}

/** What `--allow` with these names would gain. */
export interface WithheldPermission {
  names: string[];
  /** What the user would be promising. */
  promise: string;
  flags: string[];
  loops: LoopPlace[];
  /** How many times faster the program would be than it is with the patch, from its profiles. */
  gain: number;
  /** Present if the output then differs by more than the tolerance. */
  output?: OutputComparison;
}

/** A permission that hot loops' fixes lack, and whose gain there was no time to measure. */
export interface UntimedPermission extends Omit<WithheldPermission, 'gain' | 'output'> {
  /** Of the original's time, in those loops. */
  share: number;
  /** Whether the compiler was seen to accept the fixes. If not, they were not compiled. */
  works: boolean;
}

/** A hot loop for which nothing was kept. */
export interface UnhelpedLoop extends LoopPlace {
  share: number;
  /** What the compiler does with it, such as `not vectorized: array bounds unknown`. */
  title: string;
  /** A sentence. */
  why: string;
}

export interface TunedProgram {
  name: string;
  build: string;
  /** `unproven`: the budget or a cancel came before anything was confirmed or ruled out. */
  outcome: 'faster' | 'no-gain' | 'unproven';
  /** How many times better than the original, on runs that played no part in choosing. Else 1. */
  speedup: number;
  /** 95% confidence. Absent if nothing was kept. */
  interval?: Interval;
  /** The means behind `speedup`, of `runs` runs each. */
  timing?: { runs: number; before: number; after: number; unit: string };
  /** Of the patched program against the original. */
  output?: OutputComparison;
  /** All kept edits, for `git apply` in `root`. */
  patch: string;
  /** The exact bytes, where a source is not UTF-8. */
  patchBase64?: string;
  root: string;
  /** To add to the build's compiles. */
  flags: string[];
  /** The SHA-256 of each source that the patch edits, as it was tuned, by absolute path. */
  sources: Record<string, string>;
  /** The hottest first. */
  loops: TunedLoop[];
  kept: KeptFix[];
  rejected: RejectedFix[];
  withheld: WithheldPermission[];
  /** The most promising first. Absent if there is none. */
  untimed?: UntimedPermission[];
  unhelped: UnhelpedLoop[];
  /** Why it did not try all that it could. */
  stopped?: 'budget' | 'cancel';
  /** How long the tuning took. */
  seconds: number;
}

export interface Tuning {
  schema: 1;
  programs: TunedProgram[];
}

export type { TuningStage } from '../../process/events.js';
