// Unified diffs, for `git apply` or `patch -p1` in the folder that their names start from.
import { isUtf8 } from 'node:buffer';
import { structuredPatch } from 'diff';

export interface Patch {
  /** For people to read. Empty for a fix that only adds flags. */
  patch: string;
  /** The patch to apply, where `patch` is not it: a source is not UTF-8, or ends lines with CR alone. */
  patchBase64?: string | undefined;
}

export interface FileChange {
  name: string;
  before: Buffer;
  after: Buffer;
}

export function patchOfAll(changes: readonly FileChange[]): Patch {
  const patch = changes.map(({ name, before, after }) => patchOf(name, before, after)).join('');
  const exact = Buffer.concat(
    changes.flatMap(({ name, before, after }) => [
      Buffer.from(headerOf(name)),
      Buffer.from(hunksOf(before.toString('latin1'), after.toString('latin1')), 'latin1'),
    ]),
  );
  return exact.equals(Buffer.from(patch))
    ? { patch }
    : { patch, patchBase64: exact.toString('base64') };
}

/** What to write to a file, or to apply. */
export const bytesOfPatch = ({ patch, patchBase64 }: Patch): Buffer =>
  patchBase64 === undefined ? Buffer.from(patch) : Buffer.from(patchBase64, 'base64');

/** One file's diff as people read it. Only `patchOfAll` gives one that applies to any source. */
export function patchOf(name: string, before: Buffer, after: Buffer): string {
  const encoding = isUtf8(before) ? 'utf8' : 'latin1';
  const textOf = (bytes: Buffer): string => bytes.toString(encoding).replace(/\r(?!\n)/g, '\n');
  return headerOf(name) + hunksOf(textOf(before), textOf(after));
}

function headerOf(name: string): string {
  const escaped = name.replace(/(?=\p{ASCII})[\p{Cc}"\\]/gu, (character) => {
    return `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  });
  const quote = escaped === name && name === name.trimEnd() ? '' : '"';
  // The tab tells where a name with spaces ends.
  const end = quote || (name.includes(' ') ? '\t' : '');
  return `--- ${quote}a/${escaped}${end}\n+++ ${quote}b/${escaped}${end}\n`;
}

function hunksOf(before: string, after: string): string {
  const { hunks } = structuredPatch('', '', before, after, undefined, undefined, { context: 3 });
  const range = (start: number, count: number): string =>
    `${count === 0 ? start - 1 : start},${count}`;
  const lines = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  return lines.map((line) => `${line}\n`).join('');
}
