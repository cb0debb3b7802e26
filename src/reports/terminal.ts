// What the terminal pages of a trial and of a tuning have in common.
import { escapeTerminal } from '../support/escape.js';
import type { Fact } from './trial/sentences.js';
import type { Style } from './why.js';

const width = 100;

/** Breaks text into lines that fit beside a margin. */
export const beside = (margin: number, text: string): string =>
  escapeTerminal(text)
    .replace(new RegExp(`(?=.{${width - margin + 1}})(.{1,${width - margin}}) `, 'g'), '$1\n')
    .replaceAll('\n', `\n${' '.repeat(margin)}`);

export function factLines(
  facts: readonly Fact[],
  { dim, green, red }: Style['colours'],
  labelWidth = 15,
): string {
  const lineOf = ({ label, text, tone }: Fact): string => {
    const colour = tone === 'good' ? green : tone === 'bad' ? red : String;
    return `${dim(`  ${label} `.padEnd(labelWidth))}${colour(beside(labelWidth, text))}\n`;
  };
  return facts.map(lineOf).join('');
}

export function patchLines(patch: string, { dim, green, red }: Style['colours']): string {
  const lineOf = (line: string): string => {
    const isHeader = /^(?:---|\+\+\+|@@) /.test(line);
    const colour = isHeader
      ? dim
      : line.startsWith('+')
        ? green
        : line.startsWith('-')
          ? red
          : String;
    return `${colour(escapeTerminal(line.replace(/\r$/, '')))}\n`;
  };
  return patch.split('\n').slice(0, -1).map(lineOf).join('');
}
