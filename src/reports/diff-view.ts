// One side of the diff view: a source, with a build's findings or remarks under their lines.
import type { Change } from '../findings/compare.js';
import { type Finding, idOf, labelOf } from '../findings/model.js';
import { readableMessage } from '../remarks/message.js';
import { type Remark, kindOf } from '../remarks/model.js';
import { groupBy, unique } from '../support/collections.js';
import { compareText, shorten } from '../support/text.js';

export interface Annotation {
  line: number;
  /** Starts with a mark that syntaxes/annotations.tmLanguage.json knows. */
  text: string;
}

export interface AnnotatedSource {
  text: string;
  /** For each line of the text, the line of the source that it is or belongs to. */
  sourceLines: number[];
}

/**
 * With no filter, each loop's verdict and whatever changed. Other findings would mark lines where
 * the comparison found no change.
 */
export function findingAnnotations(
  findings: readonly Finding[],
  changes: readonly Change[],
  matches: ((finding: Finding) => boolean) | undefined,
): Annotation[] {
  const changed = new Set(
    changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat().map(idOf)),
  );
  const isVerdict = ({ topic, level, time }: Finding): boolean =>
    (topic === 'vectorization' || topic === 'idiom') &&
    level !== 'minor' &&
    (level !== 'quiet' || time?.isQuietened === true);
  return findings
    .filter(matches ?? ((finding) => isVerdict(finding) || changed.has(idOf(finding))))
    .sort((a, b) => compareText(a.topic, b.topic) || compareText(a.title, b.title))
    .map((finding) => ({ line: finding.line ?? 0, text: labelOf(finding) }));
}

const rawMarks = { passed: '✓', missed: '✗', analysis: '·', failure: '!' };

export function rawAnnotations(remarks: readonly Remark[]): Annotation[] {
  const annotations = remarks.map((remark) => ({
    line: remark.location?.line ?? 0,
    text: `${rawMarks[kindOf(remark.tag)]} ${remark.pass || remark.name}: ${readableMessage(remark)}`,
  }));
  return annotations.sort((a, b) => compareText(a.text.slice(2), b.text.slice(2)));
}

export function annotate(
  lines: readonly string[],
  annotations: readonly Annotation[],
): AnnotatedSource {
  const byLine = groupBy(annotations, ({ line }) => line);
  const text: string[] = [];
  const sourceLines: number[] = [];
  lines.forEach((code, index) => {
    const indent = /^[ \t]*/.exec(code)?.[0] ?? '';
    const notes = unique((byLine.get(index + 1) ?? []).map((note) => note.text));
    const flat = notes.map(
      (note) => `${indent}┆ ${shorten(note.replace(/[\s\p{Cc}]+/gu, ' '), 300)}`,
    );
    for (const line of [code, ...flat]) {
      text.push(line);
      sourceLines.push(index + 1);
    }
  });
  return { text: text.join('\n'), sourceLines };
}
