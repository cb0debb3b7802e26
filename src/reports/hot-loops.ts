// The loops that take the time, each with what became of it: for a terminal, Markdown and HTML.
import { type Finding, type Place, labelOf } from '../findings/model.js';
import { type Times, hotLoopsIn, weightOf } from '../findings/time/model.js';
import { errorText, percent, profileText } from '../findings/time/words.js';
import { escapeHtml, escapeMarkdown, escapeTerminal } from '../support/escape.js';
import { shorten } from '../support/text.js';

type PlaceText = (place: Place) => string;

const mostRows = 10;

/** The findings that these tables show. */
export const hottestOf = (findings: readonly Finding[]): Finding[] =>
  hotLoopsIn(findings).slice(0, mostRows);

function rowsOf(
  findings: readonly Finding[],
  placeOf: PlaceText,
): [string, string, string, string][] {
  return hottestOf(findings).map((finding) => [
    percent(weightOf(finding.time)),
    errorText(finding.time?.error ?? 0),
    placeOf(finding),
    shorten(labelOf(finding).replace(/\s+/g, ' '), 120),
  ]);
}

export function hotLoopsText(findings: readonly Finding[], times: Times, at: PlaceText): string {
  const rows = rowsOf(findings, at);
  const width = Math.max(...rows.map(([, , place]) => place.length));
  const lines = rows.map(
    ([share, error, place, label]) =>
      `${share.padStart(6)} ${error.padEnd(5)} ${place.padEnd(width)}  ${label}`,
  );
  const all = [`Hot loops, from ${profileText(times)}:`, ...lines].map(escapeTerminal);
  return rows.length === 0 ? '' : `${all.join('\n')}\n\n`;
}

export function hotLoopsMarkdown(
  findings: readonly Finding[],
  times: Times,
  at: PlaceText,
): string {
  const rows = rowsOf(findings, at).map(
    ([share, error, ...others]) =>
      `| ${[`${share} ${error}`, ...others].map(escapeMarkdown).join(' | ')} |`,
  );
  const table = ['| Time | Where | Finding |', '| --: | --- | --- |', ...rows].join('\n');
  const note = escapeMarkdown(`From ${profileText(times)}.`);
  return rows.length === 0 ? '' : `### Hot loops\n\n${table}\n\n${note}`;
}

export function hotLoopsHtml(findings: readonly Finding[], times: Times, at: PlaceText): string {
  const hottest = hottestOf(findings);
  const rows = rowsOf(findings, at).map((cells, index) => {
    const [share, error, place, label] = cells.map(escapeHtml);
    const bar = `<progress value="${weightOf(hottest[index]?.time)}" aria-hidden="true"></progress>`;
    return `<tr><td><code>${place}</code></td><td>${share} <span class="quiet">${error}</span></td><td>${bar}</td><td>${label}</td></tr>`;
  });
  const note = `<p class="quiet">From ${escapeHtml(profileText(times))}.</p>`;
  return rows.length === 0
    ? ''
    : `<h2>Hot loops</h2>${note}<table class="times">${rows.join('\n')}</table>`;
}
