// A trial for a terminal.
import { labelOf } from '../../findings/model.js';
import type { CandidateResult, Trial } from '../../fixes/trials/model.js';
import { escapeTerminal } from '../../support/escape.js';
import { placeText } from '../places.js';
import { beside, factLines, patchLines } from '../terminal.js';
import { FindingWriter, type Style } from '../why.js';
import { factsOf, failureOf, headlineOf, isRefuted, omissionsOf, worksIn } from './sentences.js';

export function trialText(trial: Trial, style: Style): string {
  const { dim } = style.colours;
  const heading = new FindingWriter(style).heading(
    trial,
    labelOf(trial),
    trial.verdict === 'applied',
  );
  const notes = [`Compiled ${trial.compiled}.`, ...omissionsOf(trial)];
  const others = trial.candidates
    .filter(({ outcome }) => outcome !== 'works')
    .map(
      (each) =>
        `${escapeTerminal(`✗ ${each.title}: ${failureOf(each, trial)}`)} ${dim(namesOf(each))}\n`,
    );
  return [
    heading + notes.map((note) => `${beside(0, note)}\n`).join(''),
    ...worksIn(trial).map((candidate) => workingText(candidate, trial, style)),
    others.join(''),
    `${headlineOf(trial)}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

const namesOf = ({ names }: CandidateResult): string => `[${names.join(',')}]`;

function workingText(
  candidate: CandidateResult,
  trial: Trial,
  { colours, shownPath }: Style,
): string {
  const { bold, dim, green, red } = colours;
  const mark = isRefuted(candidate) ? red('!') : green('✓');
  const facts = factsOf(candidate, trial, ({ path, line }) => placeText({ path, line }, shownPath));
  return [
    `${mark} ${bold(escapeTerminal(candidate.title))} ${dim(namesOf(candidate))}\n`,
    factLines(facts, colours),
    patchLines(candidate.patch, colours),
  ].join('');
}
