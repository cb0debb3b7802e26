// Turns a patch into the edits that an editor makes to its documents.
import { type StructuredPatch, applyPatch, diffLines, parsePatch } from 'diff';

/** Replaces the lines from `from` up to `to`, which count from 0. */
export interface LineEdit {
  from: number;
  to: number;
  text: string;
}

/** One part for each file. A document's text has no byte-order mark, so the parts have none. */
export function partsOf(patch: string): StructuredPatch[] {
  return parsePatch(patch.replaceAll('\ufeff', ''));
}

/**
 * One edit for each run of changed lines, so that a line is never removed without its replacement.
 * Undefined if the text no longer fits the patch.
 */
export function editsFor(text: string, part: StructuredPatch): LineEdit[] | undefined {
  const patched = applyPatch(text, part);
  if (patched === false) return undefined;
  const edits: LineEdit[] = [];
  let row = 0;
  let open: LineEdit | undefined;
  for (const { added, removed, count, value } of diffLines(text, patched)) {
    const from = row;
    if (!added) row += count;
    if (!added && !removed) open = undefined;
    else {
      if (!open) edits.push((open = { from, to: from, text: '' }));
      open.to = row;
      if (added) open.text += value;
    }
  }
  return edits;
}
