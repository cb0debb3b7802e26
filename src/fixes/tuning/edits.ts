// Edits as whole lines of the unedited sources, so that those of several loops can be combined.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { diffArrays } from 'diff';
import { getOrAdd, groupBy, uniqueBy } from '../../support/collections.js';
import { patchOfAll, type Patch } from '../patch.js';
import type { LineEdit } from './model.js';

const encodingOf = (bytes: Buffer): BufferEncoding => (isUtf8(bytes) ? 'utf8' : 'latin1');
const linesIn = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
const keyOf = (edit: LineEdit): string =>
  JSON.stringify([edit.path, edit.line, edit.count, edit.text]);

export function editsBetween(file: string, before: Buffer, after: Buffer): LineEdit[] {
  const linesOf = (bytes: Buffer): string[] => linesIn(bytes.toString(encodingOf(before)));
  const edits: LineEdit[] = [];
  let line = 1;
  let open: LineEdit | undefined;
  for (const { added, removed, value } of diffArrays(linesOf(before), linesOf(after))) {
    if (!added && !removed) open = undefined;
    else if (!open) edits.push((open = { path: file, line, count: 0, text: '' }));
    if (open && added) open.text += value.join('');
    if (open && removed) open.count += value.length;
    if (!added) line += value.length;
  }
  return edits;
}

/** Equal edits are one edit. Two others at one place have no order that is known to be right. */
export function overlap(these: readonly LineEdit[], those: readonly LineEdit[]): boolean {
  const meet = (a: LineEdit, b: LineEdit): boolean =>
    a.path === b.path &&
    (a.line === b.line || (a.line < b.line + b.count && b.line < a.line + a.count)) &&
    keyOf(a) !== keyOf(b);
  return these.some((a) => those.some((b) => meet(a, b)));
}

export const distinct = (edits: readonly LineEdit[]): LineEdit[] => uniqueBy(edits, keyOf);

/** The edits must be of this text, and must not overlap. */
export function applied(before: Buffer, edits: readonly LineEdit[]): Buffer {
  const encoding = encodingOf(before);
  const lines = linesIn(before.toString(encoding));
  for (const { line, count, text } of distinct(edits).sort((a, b) => b.line - a.line))
    lines.splice(line - 1, count, text);
  return Buffer.from(lines.join(''), encoding);
}

/** Whole lines of one source, with both ends. */
export interface Span {
  path: string;
  from: number;
  to: number;
}

export const spansMeet = (a: Span, b: Span): boolean =>
  a.path === b.path && a.from <= b.to && b.from <= a.to;

/** Where a span is after the edits. It takes in what is put directly before and after it. */
export function spanAfter({ path: file, from, to }: Span, edits: readonly LineEdit[]): Span {
  const span = { path: file, from, to };
  for (const { path: edited, line, count, text } of distinct(edits)) {
    if (edited !== file) continue;
    const growth = linesIn(text).length - count;
    if (line < from) span.from += line + count <= from ? growth : line - from;
    if (line <= to || (line === to + 1 && count === 0))
      span.to += growth + Math.max(0, line + count - 1 - to);
  }
  return span;
}

/** The sources as they were when first read, so that one tuning sees one version of each. */
export class Texts {
  private readonly known = new Map<string, Buffer>();

  of(file: string): Buffer {
    return getOrAdd(this.known, file, () => readFileSync(file));
  }

  editsTo(files: ReadonlyMap<string, Buffer>): LineEdit[] {
    return [...files].flatMap(([file, text]) => editsBetween(file, this.of(file), text));
  }

  with(edits: readonly LineEdit[]): Map<string, Buffer> {
    const byFile = [...groupBy(edits, (edit) => edit.path)];
    return new Map(byFile.map(([file, own]) => [file, applied(this.of(file), own)]));
  }

  patchOf(edits: readonly LineEdit[], root: string): Patch {
    const nameOf = (file: string): string => path.relative(root, file).replaceAll(path.sep, '/');
    return patchOfAll(
      [...this.with(edits)].map(([file, after]) => ({
        name: nameOf(file),
        before: this.of(file),
        after,
      })),
    );
  }
}
