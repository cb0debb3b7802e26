// What the formats of `faros report` are written from.
import path from 'node:path';
import type { Analysis } from '../../findings/analysis.js';
import type { Change } from '../../findings/compare.js';
import { type Finding, type Place, isActionable } from '../../findings/model.js';
import type { Slowdown } from '../../profile/slowdown.js';
import { plural } from '../../support/text.js';
import { isInside } from '../../support/walk.js';
import type { Sameness } from '../../timing/sameness.js';
import { placeText } from '../places.js';

/** One build. */
export interface Section {
  analysis: Analysis;
  /** Ranked. */
  findings: readonly Finding[];
  /** Since the baseline, if there is one. */
  changes: readonly Change[] | undefined;
  /** With the baseline. */
  sameness?: Sameness;
  /** Against the baseline, if both have a profile. */
  slowdown?: Slowdown | undefined;
}

export interface Review {
  sections: readonly Section[];
  /** Paths are shown from this folder. */
  root: string;
  /** A filter asked for these findings, so none of them is noise. */
  isChosen: boolean;
}

export const sideNames = ['baseline', 'now'] as const;
export const excerptLines = 8;

/** With forward slashes on every system. A path outside the root stays whole. */
export function pathFrom(root: string, file: string): string {
  return isInside(file, root) ? path.relative(root, file).replaceAll(path.sep, '/') : file;
}

export function placeFrom(root: string, place: Place): string {
  return placeText(place, (file) => pathFrom(root, file));
}

/** What was lost since the baseline comes first. */
export function toActOn({ findings, changes = [] }: Section): Finding[] {
  const keyOf = ({ path, line, column, title }: Finding): string =>
    [path, line, column, title].join();
  const lost = new Set(
    changes.flatMap(({ change, after }) => (change === 'lost' && after ? keyOf(after) : [])),
  );
  const isLost = (finding: Finding): number => Number(lost.has(keyOf(finding)));
  return findings.filter(isActionable).sort((a, b) => isLost(b) - isLost(a));
}

export function summaryOf({ analysis, findings }: Section): string {
  if (analysis.remarkCount === 0)
    return 'No remarks. A compiler writes them only when it optimizes.';
  const loops = findings.filter(({ topic }) => topic === 'vectorization');
  const vectorized = loops.filter(({ verdict }) => verdict === 'applied').length;
  return `${findings.filter(isActionable).length} to act on, ${vectorized} of ${plural(loops.length, 'loop')} vectorized. ${plural(findings.length, 'finding')} from ${plural(analysis.remarkCount, 'remark')}.`;
}
