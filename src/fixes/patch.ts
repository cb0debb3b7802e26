import { isUtf8 } from 'node:buffer';
import { structuredPatch } from 'diff';

/** A unified diff of one file, for `git apply` or `patch -p1` in the folder that `name` starts from. */
export function patchOf(name: string, before: Buffer, after: Buffer): string {
  // A patch is UTF-8, so another encoding's letters must stay out of it.
  const [encoding, context] = isUtf8(before) ? (['utf8', 3] as const) : (['latin1', 0] as const);
  const [old, now] = [before.toString(encoding), after.toString(encoding)];
  const { hunks } = structuredPatch(name, name, old, now, undefined, undefined, { context });
  const range = (start: number, count: number): string =>
    `${count === 0 ? start - 1 : start},${count}`;
  const lines = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  // The tab tells where a name with spaces ends.
  const end = name.includes(' ') ? '\t' : '';
  return [`--- a/${name}${end}`, `+++ b/${name}${end}`, ...lines, ''].join('\n');
}
