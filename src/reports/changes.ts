// The changes between two builds, for a terminal and as Markdown.
import type { Analysis } from '../findings/analysis.js';
import { type Change, type ChangeKind, changeKinds } from '../findings/compare.js';
import { escapeMarkdown, escapeTerminal } from '../support/escape.js';
import { type Sameness, changesVerdict } from '../timing/sameness.js';
import { placeText } from './places.js';
import { FindingWriter, type Style } from './why.js';

export const changeMarks: Record<ChangeKind, string> = { lost: '✗', gained: '✓', changed: '◐' };

/** `3 lost, 0 gained, 1 changed`. */
export function tallyOf(changes: readonly Pick<Change, 'change'>[]): string {
  const count = (kind: ChangeKind): number => changes.filter((c) => c.change === kind).length;
  return changeKinds.map((kind) => `${count(kind)} ${kind}`).join(', ');
}

export async function changesText(
  changes: readonly Change[],
  after: Analysis,
  style: Style,
  sameness?: Sameness,
): Promise<string> {
  const writer = new FindingWriter(style);
  let text = '';
  for (const change of changes) {
    const label = `${changeMarks[change.change]} ${change.change}: ${change.title}`;
    text += writer.heading(change, label, change.change === 'gained');
    if (change.change === 'lost' && change.after) {
      text += `${await writer.detail(change.after, after)}\n`;
    }
  }
  const note = sameness ? `${escapeTerminal(changesVerdict(changes.length, sameness))}\n` : '';
  if (changes.length === 0) return note || 'No changes.\n';
  return `${text.trimEnd()}\n\n${tallyOf(changes)}.\n${note}`;
}

export function changesMarkdown(
  changes: readonly Change[],
  [before, after]: readonly [string, string],
  shownPath: Style['shownPath'],
  sameness?: Sameness,
): string {
  const row = (...cells: string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |\n`;
  const note = sameness ? `\n${escapeMarkdown(changesVerdict(changes.length, sameness))}\n` : '';
  const heading = `### ${escapeMarkdown(`${before} → ${after}`)}: ${tallyOf(changes)}\n${note}`;
  if (changes.length === 0) return heading;
  const rows = changes.map((change) =>
    row(
      `${changeMarks[change.change]} ${change.change}`,
      placeText(change, shownPath),
      change.before?.title ?? 'nothing said',
      change.after?.title ?? 'nothing said',
      change.after?.reasons[0]?.message ?? '',
    ),
  );
  const head = row('Change', 'Where', before, after, "The compiler's reason");
  return `${heading}\n${head}|${' --- |'.repeat(5)}\n${rows.join('')}`;
}
