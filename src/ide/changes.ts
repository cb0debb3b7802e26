// Comparisons for the editor, remembered until one of their sides changes.
import { setImmediate as breathe } from 'node:timers/promises';
import type { Analysis, CompiledSource } from '../findings/analysis.js';
import { type Change, compareChanges, compareSource, namesOf } from '../findings/compare.js';
import { pairSources } from '../findings/compare/pairs.js';
import type { Source } from '../findings/digest.js';
import { samenessBetween } from '../harness/build/provenance.js';
import { noRemarksAdvice } from '../remarks/builds.js';
import { reasonFirst, whereOf } from './lists.js';
import { Placer } from './placing.js';
import type { ChangeList, ListedChange } from './protocol.js';

export type Sides = readonly [Analysis, Analysis];

const mostChanges = 1000;
const remembered = new WeakMap<CompiledSource, WeakMap<CompiledSource, Promise<Change[]>>>();

/** The source in `other` that is the same file as `source`, or its copy in another tree. */
export function twinOf(source: Source, own: Analysis, other: Analysis): Source | undefined {
  const paired = (): Source | undefined =>
    pairSources(other, own).find(([, { key }]) => key === source.key)?.[0];
  return other.source(source.key) ?? paired();
}

export async function changesIn(sides: Sides, pair: readonly [Source, Source]): Promise<Change[]> {
  const [before, after] = [await sides[0].compiled(pair[0]), await sides[1].compiled(pair[1])];
  const byBefore = remembered.get(after) ?? new WeakMap<CompiledSource, Promise<Change[]>>();
  const changes = byBefore.get(before) ?? compareSource(sides, pair);
  remembered.set(after, byBefore.set(before, changes));
  return changes;
}

export async function listChanges(sides: Sides): Promise<Omit<ChangeList, 'before' | 'after'>> {
  const pairs = pairSources(...sides);
  const listed: [Change, ListedChange][] = [];
  for (const pair of pairs) {
    await breathe();
    const changes = await changesIn(sides, pair);
    const placer = changes.length > 0 ? new Placer(await sides[1].compiled(pair[1])) : undefined;
    for (const found of changes) {
      const { change, topic, title, line = 1 } = found;
      const target = placer?.targetOf(found);
      const where = whereOf(found, target);
      // A gain's obstacle is the one that the other build met.
      const summary = change === 'gained' ? found.headline : reasonFirst(found);
      listed.push([
        found,
        { change, topic, title, summary, where, target, source: pair[1].key, line },
      ]);
    }
  }
  const ranked = listed.sort(([a], [b]) => compareChanges(a, b)).slice(0, mostChanges);
  const sources = pairs.flatMap(([before, after]) =>
    before.path || after.path ? [after.key] : [],
  );
  const obstacle = obstacleOf(sides, pairs.length, sources.length);
  const sameness = samenessBetween(sides, namesOf(...sides));
  return { changes: ranked.map(([, change]) => change), sources, obstacle, sameness };
}

function obstacleOf(sides: Sides, shared: number, found: number): string | undefined {
  const empty = sides.find(({ remarkCount }) => remarkCount === 0);
  if (empty) return `${empty.build.name} has no remarks. ${noRemarksAdvice}`;
  if (shared === 0)
    return 'The two builds have no source in common. Choose two builds of one program.';
  return found > 0
    ? undefined
    : 'The sources of these builds were not found. Use "FAROS: Locate Source…".';
}
