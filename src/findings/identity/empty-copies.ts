// LLVM copies an outer loop for the case that its inner loop runs no iterations, and then vectorizes,
// unrolls or deletes that copy. GCC splits an outer loop's own statements into a loop of their own.
// Either is told by a verdict on a loop whose inner loop is still there.
import { hasMark, marked } from '../../remarks/marks.js';
import { type Location, type Remark, argOf } from '../../remarks/model.js';
import type { Loops } from '../../source/loops/index.js';
import type { Loop } from '../../source/loops/model.js';
import type { SourceText } from '../../source/text.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import type { Site } from '../digest.js';
import { calleeOf } from '../titles.js';
import { topicOf } from '../topics.js';

/** One source of a build. `loops` reads and parses it, so it is called only when needed. */
export interface SourceView {
  /** By function: the loops that were tried or unrolled in it, and the calls that were inlined. */
  verdicts: ReadonlyMap<string, readonly Site[]>;
  inlined: ReadonlyMap<string, readonly Site[]>;
  loops: () => Promise<Loops>;
}

export function viewOver(sites: readonly Site[], loops: SourceView['loops']): SourceView {
  const byFunction = (test: (site: Site) => boolean): Map<string, Site[]> => {
    const groups = new Map<string, Site[]>();
    for (const site of sites.filter(test)) {
      for (const name of site.functions) getOrAdd(groups, name, () => []).push(site);
    }
    return groups;
  };
  const verdicts = byFunction((site) => isTried(site) || site.remark.name === 'FullyUnrolled');
  return { verdicts, inlined: byFunction(isInlined), loops };
}

export interface Surroundings {
  loops: Loops;
  text: SourceText | undefined;
  /** The source that a site's argument names. */
  viewOf: (location: Location, site: Site) => SourceView | undefined;
}

const isTried = ({ remark }: Site): boolean =>
  topicOf(remark) === 'vectorization' && remark.pass !== 'transform-warning';
const isReplaced = ({ remark }: Site): boolean =>
  topicOf(remark) === 'idiom' && remark.tag === 'Passed';
const isInlined = ({ remark }: Site): boolean =>
  topicOf(remark) === 'inlining' && remark.tag === 'Passed';

/** A verdict that a compiler gives only to a loop that holds no other, or that it has made empty. */
function mayBeOnCopy(site: Site): boolean {
  const { remark, reasons } = site;
  if (hasMark(remark, 'OuterLoop') || hasMark(remark, 'HoldsUnrolledLoop')) return false;
  if (isTried(site)) return reasons[0]?.name !== 'NotInnerMostLoop';
  return remark.tag === 'Passed' && /^(?:unrolling|deletion)$/.test(topicOf(remark));
}

/** The sites of one source, with no verdict of an empty copy passing for its loop's. */
export async function withoutEmptyCopies(
  sites: readonly Site[],
  around: Surroundings,
): Promise<Site[]> {
  const { loops } = around;
  const placed = (test: (site: Site) => boolean): Map<Loop | undefined, Site[]> =>
    groupBy(sites.filter(test), ({ remark }) => remark.location && loops.around(remark.location));
  const suspects = placed((site) => mayBeOnCopy(site) || isReplaced(site));
  suspects.delete(undefined);
  if (suspects.size === 0) return [...sites];
  const [tried, inlined] = [placed((site) => isTried(site) || isReplaced(site)), placed(isInlined)];
  const replacements = new Map<Site, Site[]>();
  for (const [loop, same] of suspects as Map<Loop, Site[]>) {
    const isOwn = ({ remark }: Site): boolean =>
      topicOf(remark) === 'idiom' || (remark.location && loops.at(remark.location)) === loop;
    const within = (byLoop: Map<Loop | undefined, Site[]>): Site[] =>
      loop.isInnermost
        ? (byLoop.get(loop) ?? [])
        : loops.nestOf(loop).flatMap((each) => byLoop.get(each) ?? []);
    const inner = within(tried).filter((site) => !(tried.get(loop)?.includes(site) && isOwn(site)));
    for (const site of same.filter(isOwn)) {
      const functions: string[] = [];
      for (const name of site.functions) {
        const survivors = inner.filter((each) => each.functions.includes(name));
        const isCopy =
          survivors.length > 0
            ? !isReallyDone(site, survivors, loop, around.text)
            : isTried(site) && (await callsLoop(within(inlined), name, around));
        if (!isCopy) functions.push(name);
      }
      if (functions.length === site.functions.length) continue;
      const count = Math.ceil((site.count * functions.length) / site.functions.length);
      replacements.set(
        site,
        functions.length > 0 ? [{ ...site, functions, count }] : asOuterLoop(site),
      );
    }
  }
  if (replacements.size === 0) return [...sites];
  return sites.flatMap((site) => replacements.get(site) ?? site);
}

/** An outer loop can be unrolled with its inner loop, or be one library call along with it. */
function isReallyDone(
  site: Site,
  survivors: readonly Site[],
  loop: Loop,
  text: SourceText | undefined,
): boolean {
  const { remark } = site;
  if (isReplaced(site)) return survivors.every(isReplaced);
  if (topicOf(remark) !== 'unrolling') return false;
  const isAskedFor = text?.lines
    .slice(loop.leadLine - 1, loop.line - 1)
    .some((line) => /unroll/i.test(line));
  // Only LLVM gives a count, and only LLVM makes empty copies.
  const copies = Number(argOf(remark, 'UnrollCount')?.value ?? 0);
  const tried = survivors.reduce((sum, { count }) => sum + count, 0);
  return isAskedFor === true || (remark.name === 'FullyUnrolled' && tried >= copies);
}

const mostCallees = 50;

/** Whether one of the calls brought a loop into `owner` that the vectorizer then tried. */
async function callsLoop(
  calls: readonly Site[],
  owner: string,
  around: Surroundings,
  followed = new Set<string>(),
): Promise<boolean> {
  for (const call of calls) {
    const callee = argOf(call.remark, 'Callee');
    if (!callee || followed.has(callee.value) || followed.size >= mostCallees) continue;
    followed.add(callee.value);
    // A static function that was inlined everywhere may be given no place. It is near its call.
    const place = callee.location ?? call.remark.location;
    const view = place && around.viewOf(place, call);
    if (!view) continue;
    const own = view.verdicts.get(owner) ?? [];
    if (own.length > 0) {
      const loops = await view.loops();
      const name = calleeOf(call.remark)?.replace(/^.*::/, '');
      const inCallee = own.filter(({ remark: { location } }) => {
        const holder = location && loops.around(location)?.function;
        return holder !== undefined && holder.replace(/^.*::/, '') === name;
      });
      // A loop that was unrolled at one call and kept at another may be gone from this one.
      if (inCallee.length > 0 && inCallee.every(isTried)) return true;
    }
    if (await callsLoop(view.inlined.get(callee.value) ?? [], owner, around, followed)) return true;
  }
  return false;
}

/** The compiler says "vectorized" of such a copy, so that is answered and not merely left out. */
function asOuterLoop(site: Site): Site[] {
  const { remark } = site;
  if (remark.name !== 'Vectorized') return [];
  const args = [{ key: 'String', value: remark.args.map(({ value }) => value).join('') }];
  const reason: Remark = { ...remark, tag: 'Analysis', name: 'NotInnerMostLoop', args };
  const miss = marked({ ...remark, tag: 'Missed', name: 'MissedDetails', args }, 'EmptyCopy');
  return [{ ...site, remark: miss, reasons: [reason] }];
}
