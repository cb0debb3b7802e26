// What the index and the source pages share: the heading, and the bar of filters.
import { type RemarkKind, kindOf, remarkKinds } from '../remarks/model.js';
import { escapeHtml } from '../support/escape.js';
import { compareText } from '../support/text.js';
import type { Entry } from './build.js';
import type { Report, ReportLink } from './site.js';

export const kindMarks: Record<RemarkKind, string> = {
  passed: '✓',
  missed: '✗',
  analysis: '·',
  failure: '!',
};

/** As entities: one character beyond Latin-1 would double the memory and the time of a whole page. */
export const markHtml = (kind: RemarkKind): string => `&#${kindMarks[kind].charCodeAt(0)};`;

/** Clang leaves the pass empty on the reasons of a loop that a pragma asked to vectorize. */
export const passOf = ({ remark }: Entry): string => remark.pass || '(no pass)';

export function signOf({ added }: Entry): string {
  return added === undefined ? '' : added ? '+' : '-';
}

/** `above` and `below` are HTML. */
export function heading(above: string, title: string, below: string): string {
  return `<header><p class="quiet">${above}</p><h1>${escapeHtml(title)}</h1>${below}</header>`;
}

export function navigation(report: Report): string {
  const link = ({ label, folder, isCurrent }: ReportLink): string =>
    `<a href="../${encodeURIComponent(folder)}/index.html"${isCurrent ? ' aria-current="page"' : ''}>${escapeHtml(label)}</a>`;
  const rows = report.navigation.filter((row) => row.length > 1);
  return `<nav>${rows.map((row) => `<div class="tabs">${row.map(link).join('')}</div>`).join('')}</nav>`;
}

export function checkbox(name: string, value: string, label: string, isOn = true): string {
  return `<label><input type="checkbox" name="${name}" value="${value}"${isOn ? ' checked' : ''}> ${label}</label>`;
}

/** Offers only what `entries` has. `extra` is HTML. */
export function filterBar(report: Report, entries: readonly Entry[], extra: string): string {
  const kinds = new Set(entries.map(({ remark }) => kindOf(remark.tag)));
  const passes = [...new Set(entries.map(passOf))].sort(compareText).map(escapeHtml);
  const kindBoxes = remarkKinds
    .filter((kind) => kinds.has(kind))
    .map((kind) => checkbox('kind', kind, `<b class="${kind}">${markHtml(kind)}</b> ${kind}`));
  const sideBoxes = report.builds.map(({ name }, index) => {
    const sign = index === 0 ? '-' : '+';
    return checkbox('side', sign, `<b>${sign}</b> only in ${escapeHtml(name)}`);
  });
  return `<form id="filters">
<input type="search" name="text" placeholder="Filter remarks" aria-label="Filter remarks">
<select name="pass" aria-label="Pass"><option value="">All passes</option>${passes.map((pass) => `<option value="${pass}">${pass}</option>`).join('')}</select>
${kindBoxes.join('')}${report.builds.length > 1 ? sideBoxes.join('') : ''}${extra}
<output class="quiet"></output>
</form>`;
}
