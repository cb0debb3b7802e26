import type { Change, ChangeKind } from '../../findings/compare.js';
import type { Finding, Place } from '../../findings/model.js';
import { escapeHtml } from '../../support/escape.js';
import { type Sameness, samenessAdvice, samenessText } from '../../timing/sameness.js';
import { changeMarks, tallyOf } from '../changes.js';

const mostInSight = 12;
const colours: Record<ChangeKind, string> = {
  lost: 'missed',
  gained: 'passed',
  changed: 'failure',
};

/** The changes between two builds, under a heading. `placeHtml` says where one is. */
export function changesHtml(
  changes: readonly Change[],
  names: readonly [string, string],
  placeHtml: (place: Place) => string,
  sameness?: Sameness,
): string {
  const note = sameness
    ? `<h2>${escapeHtml(samenessText(sameness))}</h2><p>${escapeHtml(samenessAdvice(sameness))}</p>`
    : '';
  if (changes.length === 0)
    return note || '<h2>No changes</h2><p class="quiet">No loop or call fared otherwise.</p>';
  const head = ['Change', 'Where', ...names].map((name) => `<th>${escapeHtml(name)}</th>`).join('');
  const row = (change: Change): string =>
    `<tr><td class="${colours[change.change]}">${changeMarks[change.change]} ${change.change}</td><td>${placeHtml(change)}</td>${side(change.before)}${side(change.after)}</tr>`;
  const table = (some: readonly Change[]): string =>
    `<table class="changes"><thead><tr>${head}</tr></thead><tbody>${some.map(row).join('\n')}</tbody></table>`;
  const decisive = changes.filter(({ change }) => change !== 'changed').length;
  const inSight = Math.min(decisive || changes.length, mostInSight);
  const rest = changes.slice(inSight);
  const more = `<details><summary>${rest.length} more</summary>${table(rest)}</details>`;
  return `${note}<h2>Changes: ${tallyOf(changes)}</h2>${table(changes.slice(0, inSight))}${rest.length > 0 ? more : ''}`;
}

function side(finding: Finding | null): string {
  if (!finding) return '<td class="quiet">nothing said</td>';
  const reason = finding.reasons[0]?.message;
  return `<td>${escapeHtml(finding.title)}${reason ? `<br><q class="quiet">${escapeHtml(reason)}</q>` : ''}</td>`;
}
