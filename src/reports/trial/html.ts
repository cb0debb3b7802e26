// A trial for the editor's panel: the body of its page. A button names its action and candidate.
import { labelOf } from '../../findings/model.js';
import type { CandidateResult, Trial } from '../../fixes/trials/model.js';
import { escapeHtml } from '../../support/escape.js';
import { proseHtml } from '../../support/prose.js';
import { buttonHtml, factsHtml, patchHtml } from '../html/fix.js';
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
  return `<p class="row">${buttonHtml('verify', 'Check Promises', -1, true)}<span class="quiet">Runs the program once, with the loop's memory accesses watched.</span></p>`;
}

function measuringHtml(trial: Trial): string {
  const { origin, timing } = trial;
  if (worksIn(trial).length === 0) return '';
  const [control, hint] =
    origin.kind === 'build'
      ? [
          buttonHtml('measure', timing ? 'Measure Again' : 'Measure', -1, timing !== undefined),
          `Builds ${origin.program} with each fix, compares time and output with the original, and checks the promises.`,
        ]
      : [
          buttonHtml('config', 'Create Config', -1, true),
          'To measure time and output, build this source as a FAROS program.',
        ];
  return `<p class="row">${control}<span class="quiet">${escapeHtml(hint)}</span></p>`;
}

function cardHtml(candidate: CandidateResult, trial: Trial, shownPath: ShownPath): string {
  const index = trial.candidates.indexOf(candidate);
  const refuted = isRefuted(candidate);
  const facts = factsOf(candidate, trial, ({ path, line }) => placeText({ path, line }, shownPath));
  const buttons = [
    candidate.patch === '' || isBroken(candidate)
      ? ''
      : buttonHtml('apply', 'Apply', index, refuted),
    candidate.flags.length === 0 || isBroken(candidate)
      ? ''
      : buttonHtml('copy', 'Copy Flags', index, true),
    trial.topic === 'vectorization' ? buttonHtml('assembly', 'Show Assembly', index, true) : '',
  ];
  return `<section>
<header><h2><span class="${refuted ? 'bad">!' : 'good">✓'}</span> ${proseHtml(candidate.title)}</h2>${buttons.join('')}</header>
${factsHtml(facts)}
${patchHtml(candidate, trial.path)}</section>`;
}
