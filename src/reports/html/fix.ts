// The parts that the pages of a trial and of a tuning have in common.
import { escapeHtml } from '../../support/escape.js';
import { proseHtml } from '../../support/prose.js';
import type { Fact } from '../trial/sentences.js';

export const buttonHtml = (
  action: string,
  label: string,
  index = -1,
  isSecondary = false,
): string =>
  `<button data-action="${action}" data-index="${index}"${isSecondary ? ' class="secondary"' : ''}>${label}</button>`;

export function factsHtml(facts: readonly Fact[]): string {
  const rows = facts.map(
    ({ label, text, tone }) =>
      `<dt>${label}</dt><dd${tone ? ` class="${tone}"` : ''}>${proseHtml(text)}</dd>`,
  );
  return `<dl>${rows.join('')}</dl>`;
}

/** The changed lines, each with the line after it. Files are named if one is not `source`. */
export function patchHtml(
  { patch, paths }: { patch: string; paths: readonly string[] },
  source: string | undefined,
): string {
  const all = patch.split(/\r?\n/);
  const isChange = (line = ''): boolean => /^[-+](?![-+]{2} [ab]\/)/.test(line);
  const isElsewhere = paths.some((path) => path !== source);
  const lines = all.filter(
    (line, row) =>
      isChange(line) ||
      (line.startsWith(' ') && isChange(all[row - 1])) ||
      (isElsewhere && line.startsWith('+++ ')),
  );
  const indent = Math.min(
    ...lines.filter((line) => /^.\s+\S/.test(line)).map((line) => line.slice(1).search(/\S/)),
  );
  const rows = lines.map((line) => {
    if (line.startsWith('+++ ') && !isChange(line))
      return `<div class="quiet">${escapeHtml(line.slice(6))}</div>`;
    const kind = line.startsWith('+') ? 'added' : line.startsWith('-') ? 'removed' : 'quiet';
    const code = line.slice(1).replace(/^\s+/, (space) => space.slice(indent));
    return `<div class="${kind}">${escapeHtml(`${line.charAt(0)} ${code}`)}</div>`;
  });
  return rows.length === 0 ? '' : `<pre>${rows.join('')}</pre>`;
}
