// Which parts of a program's output are results.
import { compilePattern } from '../../harness/config/pattern.js';
import type { Output } from './outputs.js';

const number = String.raw`(?<![\w.])\d+(?:\.\d*)?(?:e[-+]?\d+)?`;
const rate = String.raw`[kmgt]?flop(?:s|/s)|[kmgt]i?b(?:ytes)?/s`;
const timeWords = String.raw`elapsed|(?:wall|cpu|run|execution|compute)[ _-]?time|wall[ _-]?clock`;

/** A coarse clock prints the same in each of the original's runs, and must not count as a result. */
const timings = [
  new RegExp(String.raw`(?<=\b(?:${timeWords}|${rate})\b[^\d,;]{0,40})${number}`, 'gi'),
  new RegExp(String.raw`${number}(?= *\(?(?:[mu]?sec(?:ond)?s?|[mu]?s|${rate})\b)`, 'gi'),
];

/** Leaves out the lines that the config names, and the numbers that say how long the run took. */
export function resultsIn(output: Output, ignore: readonly string[]): Output {
  const patterns = ignore.map(compilePattern);
  const unnamed = (lines: readonly string[]): readonly string[] =>
    lines.filter((line) => !patterns.some((pattern) => pattern.test(line)));
  const untimed = (line: string): string =>
    /[a-df-z]/i.test(line) ? timings.reduce((rest, each) => rest.replace(each, '…'), line) : line;
  return new Map([...output].map(([name, lines]) => [name, unnamed(lines).map(untimed)]));
}
