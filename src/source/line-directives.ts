// `#line` makes a compiler report other numbers than those of the file's own lines.
import { getOrAdd } from '../support/collections.js';
import type { SourceText } from './text.js';

/** The lines of the file that a reported number can mean. More than one where numbers repeat. */
export type LinesReportedAs = (reported: number) => readonly number[];

const directive = /^\s*#\s*(?:line\s+)?(\d+)(?:\s+"([^"]*)")?/;

/** Undefined for a source without `#line`. Lines that are reported under another file's name are left out. */
export function undoLineDirectives(
  { lines }: SourceText,
  fileName: string,
): LinesReportedAs | undefined {
  if (!lines.some((text) => directive.test(text))) return undefined;
  const byReported = new Map<number, number[]>();
  let [next, isOwn] = [1, true];
  for (const [index, text] of lines.entries()) {
    const [, number, name] = directive.exec(text) ?? [];
    if (number === undefined) {
      if (isOwn) getOrAdd(byReported, next, () => []).push(index + 1);
      next++;
    } else {
      next = Number(number);
      if (name !== undefined) isOwn = name.replace(/.*[\\/]/, '') === fileName;
    }
  }
  return (reported) => byReported.get(reported) ?? [];
}
