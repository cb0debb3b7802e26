// Turns a change of text into the edits that an editor makes to its documents.
import { diffLines } from 'diff';

/** Replaces the lines from `from` up to `to`, which count from 0. */
export interface LineEdit {
  from: number;
  to: number;
  text: string;
}

/** One edit for each run of changed lines, so that a line is never removed without its replacement. */
export function editsBetween(text: string, patched: string): LineEdit[] {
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
