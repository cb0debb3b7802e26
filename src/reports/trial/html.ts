// A trial for the editor's panel: the body of its page. A button names its action and candidate.
import { labelOf } from '../../findings/model.js';
import type { CandidateResult, Trial } from '../../fixes/trials/model.js';
import { escapeHtml } from '../../support/escape.js';
import { proseHtml } from '../../support/prose.js';
import { placeText } from '../places.js';
import {
  factsOf,
  failureOf,
  headlineOf,
  isBroken,
  isRefuted,
  omissionsOf,
  worksIn,
} from './sentences.js';

type ShownPath = (path: string) => string;

const button = (action: string, label: string, index = -1, isSecondary = false): string =>
  `<button data-action="${action}" data-index="${index}"${isSecondary ? ' class="secondary"' : ''}>${label}</button>`;

export function trialHtml(trial: Trial, shownPath: ShownPath): string {
  const { path, line, candidates } = trial;
  const others = candidates
    .filter(({ outcome }) => outcome !== 'works')
    .map(
      (each) =>
        `<li>${proseHtml(each.title)}: <span class="quiet">${escapeHtml(failureOf(each, trial))}</span></li>`,
    );
  return [
    `<h1>${escapeHtml(headlineOf(trial))}</h1>`,
    `<p>${escapeHtml(`${placeText({ path, line }, shownPath)} ${labelOf(trial)}`)}<br>`,
    `<span class="quiet" title="${escapeHtml(trial.command)}">Compiled ${escapeHtml(trial.compiled)}.</span></p>`,
    ...omissionsOf(trial).map((remark) => `<p class="notice">${proseHtml(remark)}</p>`),
    verifyingHtml(trial),
    measuringHtml(trial),
    ...worksIn(trial).map((candidate) => cardHtml(candidate, trial, shownPath)),
    others.length > 0 ? `<h2>Tried, and no help</h2><ul>${others.join('')}</ul>` : '',
  ].join('\n');
}

function verifyingHtml(trial: Trial): string {
  const isOpen = worksIn(trial).some(
    ({ promises, verification, unverified }) =>
      !verification &&
      unverified === undefined &&
      promises.some(({ kind }) => kind !== 'uncheckable'),
  );
  if (!trial.canVerify || !isOpen) return '';
  return `<p class="row">${button('verify', 'Check Promises', -1, true)}<span class="quiet">Runs the program once, with the loop's memory accesses watched.</span></p>`;
}

function measuringHtml(trial: Trial): string {
  const { origin, timing } = trial;
  if (worksIn(trial).length === 0) return '';
  const [control, hint] =
    origin.kind === 'build'
      ? [
          button('measure', timing ? 'Measure Again' : 'Measure', -1, timing !== undefined),
          `Builds ${origin.program} with each fix, compares time and output with the original, and checks the promises.`,
        ]
      : [
          button('config', 'Create Config', -1, true),
          'To measure time and output, build this source as a FAROS program.',
        ];
  return `<p class="row">${control}<span class="quiet">${escapeHtml(hint)}</span></p>`;
}

function cardHtml(candidate: CandidateResult, trial: Trial, shownPath: ShownPath): string {
  const index = trial.candidates.indexOf(candidate);
  const refuted = isRefuted(candidate);
  const facts = factsOf(candidate, trial, ({ path, line }) =>
    placeText({ path, line }, shownPath),
  ).map(
    ({ label, text, tone }) =>
      `<dt>${label}</dt><dd${tone ? ` class="${tone}"` : ''}>${proseHtml(text)}</dd>`,
  );
  const buttons = [
    candidate.patch === '' || isBroken(candidate) ? '' : button('apply', 'Apply…', index, refuted),
    candidate.flags.length === 0 || isBroken(candidate)
      ? ''
      : button('copy', 'Copy Flags', index, true),
    trial.topic === 'vectorization' ? button('assembly', 'Show Assembly', index, true) : '',
  ];
  return `<section>
<header><h2><span class="${refuted ? 'bad">!' : 'good">✓'}</span> ${proseHtml(candidate.title)}</h2>${buttons.join('')}</header>
<dl>${facts.join('')}</dl>
${patchHtml(candidate, trial)}</section>`;
}

/** The changed lines, each with the line after it. The editor's preview has the rest. */
function patchHtml({ patch, paths }: CandidateResult, trial: Trial): string {
  const all = patch.split(/\r?\n/);
  const isChange = (line = ''): boolean => /^[-+](?![-+]{2} [ab]\/)/.test(line);
  const isElsewhere = paths.some((path) => path !== trial.path);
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
