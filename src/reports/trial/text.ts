// A trial for a terminal.
import { labelOf } from '../../findings/model.js';
import type { CandidateResult, Trial } from '../../fixes/trials/model.js';
import { escapeTerminal } from '../../support/escape.js';
import { placeText } from '../places.js';
import { FindingWriter, type Style } from '../why.js';
import {
  factsOf,
  failureOf,
  headlineOf,
  isRefuted,
  omissionsOf,
  worksIn,
  type Fact,
} from './sentences.js';

const width = 100;
const labelWidth = 15;

/** Breaks text into lines that fit beside a margin. */
const beside = (margin: number, text: string): string =>
  escapeTerminal(text)
    .replace(new RegExp(`(?=.{${width - margin + 1}})(.{1,${width - margin}}) `, 'g'), '$1\n')
    .replaceAll('\n', `\n${' '.repeat(margin)}`);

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
  const factText = ({ label, text, tone }: Fact): string => {
    const colour = tone === 'good' ? green : tone === 'bad' ? red : String;
    return `${dim(`  ${label}`.padEnd(labelWidth))}${colour(beside(labelWidth, text))}\n`;
  };
  const patchLine = (line: string): string => {
    const colour = /^(?:---|\+\+\+|@@) /.test(line)
      ? dim
      : line.startsWith('+')
        ? green
        : line.startsWith('-')
          ? red
          : String;
    return `${colour(escapeTerminal(line.replace(/\r$/, '')))}\n`;
  };
  const mark = isRefuted(candidate) ? red('!') : green('✓');
  const facts = factsOf(candidate, trial, ({ path, line }) => placeText({ path, line }, shownPath));
  return [
    `${mark} ${bold(escapeTerminal(candidate.title))} ${dim(namesOf(candidate))}\n`,
    ...facts.map(factText),
    ...candidate.patch.split('\n').slice(0, -1).map(patchLine),
  ].join('');
}
