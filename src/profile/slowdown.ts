// Shares out the difference between the profiles of two builds, loop by loop.
import type { Analysis } from '../findings/analysis.js';
import { type Change, namesOf } from '../findings/compare.js';
import { anchorsOf, pairSources } from '../findings/compare/pairs.js';
import { type LoopTime, type Times, hotShare } from '../findings/time/model.js';
import { getOrAdd } from '../support/collections.js';
import { secondsError } from './model.js';

/** Seconds of processor time, and half the width of their 95% interval from sampling alone. */
export interface Estimate {
  seconds: number;
  error: number;
}

export interface Part {
  /** A loop's place: in the second build, unless only the first has samples there. */
  loop?: Pick<LoopTime, 'path' | 'line' | 'column'> & { side: Side };
  /** What it is, if it is no loop. */
  name?: string;
  before: Estimate;
  after: Estimate;
  difference: Estimate;
  /** The difference is larger than its error. */
  isClear: boolean;
  /** What the compiler did differently there. */
  change?: Change | undefined;
}

export interface Slowdown {
  names: [string, string];
  times: [Times, Times];
  /** The second build's seconds less the first's. The parts and the rest add up to it. */
  difference: number;
  /** Clear differences first, and the largest of them first. */
  parts: Part[];
  /** All that is under `hotShare` in both builds. */
  rest: Part;
}

type Side = 0 | 1;
type Sides = readonly [Analysis, Analysis];

interface Tally extends Pick<Part, 'loop' | 'name'> {
  samples: [number, number];
}

/** Undefined unless both builds have a profile. `changes` are ranked. */
export async function slowdownOf(
  sides: Sides,
  changes: readonly Change[],
  names = namesOf(...sides),
): Promise<Slowdown | undefined> {
  const [{ times: before }, { times: after }] = sides;
  if (!before || !after) return undefined;
  const times: Slowdown['times'] = [before, after];
  const tallies = await talliesOf(sides, times);
  const isLarge = ({ samples }: Tally): boolean =>
    samples[0] >= hotShare * before.samples || samples[1] >= hotShare * after.samples;
  const small = tallies.filter((tally) => !isLarge(tally));
  const sum = (side: Side): number => small.reduce((all, { samples }) => all + samples[side], 0);
  const size = ({ difference }: Part): number => Math.abs(difference.seconds);
  const parts = tallies
    .filter(isLarge)
    .map((tally) => ({ ...partOf(tally, times), change: changeIn(tally, changes) }))
    .sort((a, b) => Number(b.isClear) - Number(a.isClear) || size(b) - size(a));
  const rest = partOf({ name: 'everything else', samples: [sum(0), sum(1)] }, times);
  const difference = after.seconds - before.seconds;
  return { names, times, difference, parts, rest };
}

/**
 * A loop has the time of what it calls, or else a callee that only one build inlines, or a loop that
 * only one turns into a memcpy, would look like a difference. OpenMP's runtime keeps its own row.
 */
async function talliesOf(sides: Sides, times: Slowdown['times']): Promise<Tally[]> {
  const tallies = new Map<string, Tally>();
  const shared = await sharedKeysOf(sides, times);
  const hasStacks = times.every((each) => each.hasStacks);
  for (const side of [1, 0] as const) {
    const callees = new Map<string, Tally>();
    for (const { name, samples, isOpenMP } of times[side].elsewhere) {
      const tally = getOrAdd(tallies, name, (): Tally => ({ name, samples: [0, 0] }));
      tally.samples[side] += samples;
      if (hasStacks && !isOpenMP) callees.set(name, tally);
    }
    for (const loop of times[side].loops) {
      const { path, line, column, samples, calls } = loop;
      const key = shared[side].get(loop) ?? `${side} ${path}:${line}:${column}`;
      const fresh = (): Tally => ({ loop: { path, line, column, side }, samples: [0, 0] });
      const tally = getOrAdd(tallies, key, fresh);
      tally.samples[side] += samples;
      for (const [name, called] of Object.entries(calls)) {
        const callee = callees.get(name);
        if (!callee) continue;
        callee.samples[side] -= called;
        tally.samples[side] += called;
      }
    }
  }
  return [...tallies.values()];
}

type Keys = Map<LoopTime, string>;

/** Gives a loop a name that is the same in both builds, also across folders and edits. */
async function sharedKeysOf(sides: Sides, times: Slowdown['times']): Promise<[Keys, Keys]> {
  const keys: [Keys, Keys] = [new Map<LoopTime, string>(), new Map<LoopTime, string>()];
  // A source in which one build has neither remarks nor samples pairs with nothing, rightly.
  for (const pair of pairSources(...sides)) {
    const timed = (side: Side): LoopTime[] =>
      times[side].loops.filter(({ path }) => path === pair[side].path);
    if (timed(0).length + timed(1).length === 0) continue;
    const compiled = [await sides[0].compiled(pair[0]), await sides[1].compiled(pair[1])] as const;
    const anchors = anchorsOf(...compiled);
    for (const side of [0, 1] as const) {
      for (const time of timed(side)) {
        const { line, column } = time;
        const loop = compiled[side].loops.all.find(
          (l) => !l.call && l.line === line && l.column === column,
        );
        const anchor = anchors[side]({ line, column, ...(loop && { loop }) });
        if (anchor !== undefined) keys[side].set(time, `${pair[1].key} ${anchor}`);
      }
    }
  }
  return keys;
}

function partOf({ samples, ...subject }: Tally, times: Slowdown['times']): Part {
  const estimate = (side: Side): Estimate => ({
    seconds: (samples[side] / Math.max(1, times[side].samples)) * times[side].seconds,
    error: secondsError(samples[side], times[side]),
  });
  const [before, after] = [estimate(0), estimate(1)];
  const [seconds, error] = [after.seconds - before.seconds, Math.hypot(before.error, after.error)];
  const isClear = Math.abs(seconds) > error;
  return { ...subject, before, after, difference: { seconds, error }, isClear };
}

function changeIn({ loop }: Tally, changes: readonly Change[]): Change | undefined {
  return changes.find((change) => {
    const at = loop?.side === 0 ? change.before : change;
    const written = (change.after ?? change.before)?.loop;
    // The column of a loop that the source does not spell out differs between remarks and samples.
    const isThere = !written || written.call || at?.column === loop?.column;
    return loop && at?.path === loop.path && at.line === loop.line && isThere;
  });
}
