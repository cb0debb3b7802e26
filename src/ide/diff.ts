// The text of one side of the diff view.
import type { Analysis } from '../findings/analysis.js';
import type { Source } from '../findings/digest.js';
import { findingMatcher, remarkMatcher } from '../findings/filter.js';
import { type Remark, keep } from '../remarks/model.js';
import { readRemarks } from '../remarks/read.js';
import {
  type AnnotatedSource,
  annotate,
  findingAnnotations,
  rawAnnotations,
} from '../reports/diff-view.js';
import { getOrAdd, unique } from '../support/collections.js';
import { type Sides, changesIn, twinOf } from './changes.js';
import type { DiffRequest } from './protocol.js';

export async function diffSide(sides: Sides, request: DiffRequest): Promise<AnnotatedSource> {
  const [before, after] = sides;
  const named = after.source(request.source) ?? before.source(request.source);
  const newSource = named && twinOf(named, before, after);
  const oldSource = newSource && twinOf(newSource, after, before);
  if (!newSource || !oldSource) {
    return annotate(['One of the builds has no remarks on this source now. Build it again.'], []);
  }
  const [own, other] =
    request.side === 'before'
      ? ([
          [before, oldSource],
          [after, newSource],
        ] as const)
      : ([
          [after, newSource],
          [before, oldSource],
        ] as const);
  const [analysis, source] = own;
  const text = (await analysis.compiled(source)).text ?? (await other[0].compiled(other[1])).text;
  const lines = text?.lines ?? [`${source.file} was not found. Use "FAROS: Locate Source…".`];
  const { filter } = request;
  if (request.raw)
    return annotate(lines, rawAnnotations(await rawRemarksOf(analysis, source, filter)));
  const matches = (filter.kind ?? filter.pass) && findingMatcher(filter);
  const changes = await changesIn(sides, [oldSource, newSource]);
  return annotate(
    lines,
    findingAnnotations(await analysis.findingsOf(source, true), changes, matches),
  );
}

/** Digests fold remarks, so these are read again, from the files that name the source. */
async function rawRemarksOf(
  analysis: Analysis,
  source: Source,
  filter: DiffRequest['filter'],
): Promise<Remark[]> {
  const matches = remarkMatcher(filter);
  const remarks: Remark[] = [];
  for (const from of unique(analysis.sitesOf(source.key).map((site) => site.from))) {
    const isOurs = new Map<string, boolean>();
    const visit = (remark: Remark): void => {
      const file = remark.location?.file ?? '';
      const keyOf = (): string => analysis.resolver.resolve(file, from).path ?? file;
      const isWanted = getOrAdd(isOurs, file, () => keyOf() === source.key);
      if (isWanted && matches(remark, () => source)) remarks.push(keep(remark));
    };
    await readRemarks(from.path, visit, { range: from.range });
  }
  return remarks;
}

/** The passes that spoke of a source, for the diff view's filter. */
export function passesOn(sides: Sides, key: string): string[] {
  const passes = sides.flatMap((side) => side.sitesOf(key).map(({ remark }) => remark.pass));
  return unique(passes).filter(Boolean).sort();
}
