import { groupBy } from '../support/collections.js';
import type { Analysis, CompiledSource } from './analysis.js';
import { allowingForOutlining } from './compare/outlining.js';
import { type Anchor, anchorsOf, pairSources } from './compare/pairs.js';
import {
  type Change,
  type ChangeKind,
  type Difference,
  type SideSites,
  differencesAt,
  mayDifferBetween,
} from './compare/rules.js';
import { areVariants, oneSidedChanges } from './compare/studies.js';
import { type Remarked, allowingForScalarUnrolling } from './compare/unrolled.js';
import type { Source } from './digest.js';
import { isToldByInnerLoops } from './identity/outer-loops.js';
import { type Titled, type Topic, titled, topics } from './model.js';
import { comparePlaces } from './rank.js';
import { renumbered } from './renumber.js';
import { weightOf } from './time/model.js';
import { participles } from './titles.js';

export type { Change, ChangeKind };
export const changeKinds: readonly ChangeKind[] = ['lost', 'gained', 'changed'];

export interface Comparison {
  /** Regressions first, and the hottest of them first. */
  changes: Change[];
  /** How many sources both builds have remarks on. */
  sharedSources: number;
  /** Sources whose text was not found, so that a loop at its pragma could not be matched. */
  unmatched: string[];
}

/** `strictTopics` are those that the user asked for, of which every loss counts. */
export async function compareBuilds(
  before: Analysis,
  after: Analysis,
  strictTopics: readonly Topic[] = [],
): Promise<Comparison> {
  const pairs = pairSources(before, after);
  const changes: Change[] = [];
  for (const pair of pairs)
    changes.push(...(await compareSource([before, after], pair, strictTopics)));
  const unmatched = pairs.filter(([a, b]) => !a.path && !b.path).map(([, { file }]) => file);
  return { changes: changes.sort(compareChanges), sharedSources: pairs.length, unmatched };
}

/** The changes in one source that both builds compiled. */
export async function compareSource(
  [before, after]: readonly [Analysis, Analysis],
  [oldSource, newSource]: readonly [Source, Source],
  strictTopics: readonly Topic[] = [],
): Promise<Change[]> {
  const compiled = await after.compiled(newSource);
  const oldCompiled = await before.compiled(oldSource);
  const [oldAnchor, newAnchor] = anchorsOf(oldCompiled, compiled);
  const remarked = [remarkedIn(before, oldCompiled), remarkedIn(after, compiled)] as const;
  const [mattersInOld, mattersInNew] = mayDifferBetween(
    sideOf(remarked[0], oldAnchor),
    sideOf(remarked[1], newAnchor),
  );
  const oldFindings = await before.findingsWith(oldSource, mattersInOld);
  const newFindings = await after.findingsWith(newSource, mattersInNew);
  const [olds, news] = [groupBy(oldFindings, oldAnchor), groupBy(newFindings, newAnchor)];
  const weigh =
    before.usesOpenMP === after.usesOpenMP
      ? (same: Difference): Difference => same
      : allowingForOutlining([...oldFindings, ...newFindings], compiled.loops, strictTopics);
  const names = namesOf(before, after);
  const changes = [...news].flatMap(([anchor, right]) =>
    differencesAt(olds.get(anchor) ?? [], right)
      .filter((difference) => !isToldByInnerLoops(difference, oldFindings, newFindings))
      .map((difference) => weigh(allowingForScalarUnrolling(difference, remarked)))
      .map((difference): Change => {
        const { path, file, line, column } = difference.after ?? right[0] ?? {};
        return { path, file, line, column, ...difference, ...titleOf(difference, names) };
      }),
  );
  if (areVariants(before, after))
    changes.push(...oneSidedChanges([oldFindings, newFindings], names, changes));
  // A load that stays in a loop is part of the story of a loop that changed, not another story.
  const told = new Set(changes.map(({ after: finding }) => finding?.loop));
  // In a template's loop, the loads of all instantiations share their positions.
  for (const { loop } of await after.findingsOfCallers(newSource)) told.add(loop);
  const isTold = ({ topic, line = 0, column = 0 }: Change): boolean => {
    const loop = topic === 'hoisting' && compiled.loops.around({ line, column });
    return loop ? told.has(loop) : false;
  };
  return changes.filter((change) => !isTold(change)).sort(compareChanges);
}

function remarkedIn(analysis: Analysis, { source, text, loops }: CompiledSource): Remarked {
  return { loops, sites: renumbered(analysis.sitesOf(source.key), text, loops, source.key) };
}

function sideOf({ sites }: Remarked, anchor: Anchor): SideSites {
  return { sites, lineOf: ({ remark }) => anchor({ line: remark.location?.line ?? 0 }) };
}

/** The shortest names that tell two builds apart. */
export function namesOf({ build: a }: Analysis, { build: b }: Analysis): [string, string] {
  return a.name === b.name ? ['before', 'after'] : [a.name, b.name];
}

/** `vectorized in seq, not in omp: array bounds unknown`. */
function titleOf(difference: Difference, names: [string, string]): Titled {
  const { change, topic, before, after, obstacle } = difference;
  const [oldName, newName] = names;
  if (!before || !after) {
    const [has, lacks] = after ? [newName, oldName] : names;
    return titled(`${(after ?? before)?.title} in ${has}, none in ${lacks}`);
  }
  if (change === 'changed')
    return titled(`${before.title} in ${oldName}; ${after.title} in ${newName}`);
  const [good, bad] = change === 'lost' ? [before, after] : [after, before];
  const [goodName, badName] = change === 'lost' ? names : [newName, oldName];
  const done =
    good.topic === 'idiom' || good.topic === 'unrolling' ? good.title : participles[topic];
  const what = `${good.callee ? `${good.callee} ` : ''}${done}`;
  const not = bad.verdict === 'mixed' ? 'only partly' : 'not';
  return titled(`${what} in ${goodName}, ${not} in ${badName}`, obstacle ?? bad.obstacle);
}

export function compareChanges(a: Change, b: Change): number {
  const time = ({ before, after }: Change): number => weightOf(after?.time ?? before?.time);
  const heat = ({ before, after }: Change): number =>
    Math.max(before?.hotness ?? 0, after?.hotness ?? 0);
  return (
    changeKinds.indexOf(a.change) - changeKinds.indexOf(b.change) ||
    time(b) - time(a) ||
    topics.indexOf(a.topic) - topics.indexOf(b.topic) ||
    heat(b) - heat(a) ||
    comparePlaces(a, b)
  );
}
