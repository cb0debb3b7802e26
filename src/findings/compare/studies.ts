// Silence is no loss between two builds. Between a study's variants it is: one may not run the pass.
import path from 'node:path';
import { isStudyVariant } from '../../remarks/folders.js';
import type { Analysis } from '../analysis.js';
import { type Finding, titled } from '../model.js';
import type { Change } from './rules.js';

export const isVariant = ({ build }: Analysis): boolean => isStudyVariant(build.id);

export function areVariants(a: Analysis, b: Analysis): boolean {
  return isVariant(a) && path.dirname(a.build.id) === path.dirname(b.build.id);
}

/** What one variant did to a loop on which the other has no verdict, unless a change tells of it. */
export function oneSidedChanges(
  [olds, news]: readonly [readonly Finding[], readonly Finding[]],
  [oldName, newName]: readonly [string, string],
  told: readonly Change[],
): Change[] {
  const toldLines = new Set(told.flatMap(({ before, after }) => [before?.line, after?.line]));
  const lost = onlyIn(olds, news).map((before): Change => ({
    ...describe(before, oldName, newName),
    change: 'lost',
    before,
    after: null,
  }));
  const gained = onlyIn(news, olds).map((after): Change => ({
    ...describe(after, newName, oldName),
    change: 'gained',
    before: null,
    after,
  }));
  return [...lost, ...gained].filter(({ line }) => !toldLines.has(line));
}

function onlyIn(side: readonly Finding[], other: readonly Finding[]): Finding[] {
  const spokenOf = new Set(
    other
      .filter(({ level }) => level !== 'minor')
      .map(({ line, level, topic }) => `${line} ${level === 'applied' ? '' : topic}`),
  );
  return side.filter(
    ({ line, level, topic }) =>
      level === 'applied' && !spokenOf.has(`${line} `) && !spokenOf.has(`${line} ${topic}`),
  );
}

function describe(
  { path: source, file, line, column, topic, title }: Finding,
  has: string,
  lacks: string,
): Omit<Change, 'change' | 'before' | 'after'> {
  const place = { path: source, file, line, column };
  return { ...place, topic, ...titled(`${title} in ${has}; no such remark in ${lacks}`) };
}
