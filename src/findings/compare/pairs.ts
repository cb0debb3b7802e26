// Matches the sources of two builds, and the loops and lines in them, across folders and edits.
import { LineMap } from '../../source/line-map.js';
import type { Loop } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import type { Analysis, CompiledSource } from '../analysis.js';
import type { Source } from '../digest.js';
import type { Finding } from '../model.js';
import { areVariants } from './studies.js';

const segmentsOf = ({ key }: Source): string[] => key.split(/[\\/]/).reverse();

function sharedEnding(a: Source, b: Source): number {
  const [ours, theirs] = [segmentsOf(a), segmentsOf(b)];
  const differs = ours.findIndex((segment, index) => segment !== theirs[index]);
  return differs === -1 ? ours.length : differs;
}

/** The one candidate whose path ends most like the source's. A tie is no match. */
function closest(source: Source, candidates: readonly Source[]): Source | undefined {
  const [best, next] = candidates.toSorted(
    (a, b) => sharedEnding(source, b) - sharedEnding(source, a),
  );
  const isTie = best && next && sharedEnding(source, best) === sharedEnding(source, next);
  return isTie ? undefined : best;
}

/** The sources that both builds compiled: the same file, or its copy in another tree. */
export function pairSources(before: Analysis, after: Analysis): [Source, Source][] {
  const own = (analysis: Analysis): Map<string, Source> =>
    new Map(analysis.sources().flatMap((s) => (s.key && !s.isSystem ? [[s.key, s]] : [])));
  const [left, right] = [own(before), own(after)];
  // A study's variants compile the same sources, also where one has nothing to say of them.
  if (areVariants(before, after))
    return [...new Map([...left, ...right]).values()].map((one) => [left.get(one.key) ?? one, one]);
  const alone = (side: Map<string, Source>, other: Map<string, Source>): Source[] =>
    [...side.values()].filter(({ key }) => !other.has(key));
  const byName = (sources: Source[]): ((like: Source) => Source[]) => {
    const groups = groupBy(sources, (source) => segmentsOf(source)[0]);
    return (like) => groups.get(segmentsOf(like)[0]) ?? [];
  };
  const [leftNamed, rightNamed] = [byName(alone(left, right)), byName(alone(right, left))];
  return [...right.values()].flatMap((source): [Source, Source][] => {
    const same = left.get(source.key);
    if (same) return [[same, source]];
    const twin = closest(source, leftNamed(source));
    return twin && closest(twin, rightNamed(twin)) === source ? [[twin, source]] : [];
  });
}

/** Gives a finding's loop or line a name that is the same on both sides. */
export type Anchor = (
  finding: Pick<Finding, 'loop' | 'line' | 'column'> & Partial<Pick<Finding, 'template' | 'hosts'>>,
) => string | undefined;

export function anchorsOf(before: CompiledSource, after: CompiledSource): [Anchor, Anchor] {
  const map = before.text && after.text && new LineMap(before.text.lines, after.text.lines);
  const loopsOn = ({ loops }: CompiledSource, lines: number[]): Loop[] =>
    lines.flatMap((line) => loops.headedOn(line).filter((loop) => loop.line === line));
  const counterpart = (loop: Loop): Loop | undefined => {
    const same = map?.same(loop.line);
    const lines = same ? { before: [loop.line], after: [same] } : map?.edit(loop.line);
    const [olds, news] = [loopsOn(before, lines?.before ?? []), loopsOn(after, lines?.after ?? [])];
    // A loop whose header was edited is still itself, if the edit left as many loops as it found.
    return olds.length === news.length ? news[olds.indexOf(loop)] : undefined;
  };
  const nameOf = (loop: Loop | undefined): string | undefined =>
    loop && `${loop.line}:${loop.column}`;
  if (!map) {
    // With one side's source alone, the other side's positions are read against it.
    const { loops } = after.text ? after : before;
    const anchor: Anchor = ({ line = 0, column = 0 }) =>
      nameOf(loops.at({ line, column })) ?? String(line);
    return [anchor, anchor];
  }
  return [
    byHost(({ loop, line = 0 }) => (loop ? nameOf(counterpart(loop)) : map.same(line)?.toString())),
    byHost(({ loop, line }) => (loop ? nameOf(loop) : String(line))),
  ];
}

/** A template's loop whose callers are not known has a finding for each function that holds it. */
function byHost(anchor: Anchor): Anchor {
  return (finding) => {
    const { template, loop, hosts } = finding;
    const name = anchor(finding);
    return name !== undefined && template && !loop?.call ? `${name} ${hosts?.join()}` : name;
  };
}
