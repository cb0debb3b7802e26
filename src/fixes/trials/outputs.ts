// Whether a candidate's runs print what the original's do, apart from what varies among those.
import { groupBy, unique } from '../../support/collections.js';
import { shorten } from '../../support/text.js';
import type { OutputComparison } from './model.js';

/** The lines of each thing that one run wrote: its two streams, and its files by name. */
export type Output = ReadonlyMap<string, readonly string[]>;

/** Two numbers count as equal if they differ by at most `floor`, or by `relative` of the larger one. */
export interface Tolerance {
  relative: number;
  floor: number;
}

type Lines = readonly string[];

/** A word, or what may stand for one that varies: a number must not become `nan` unnoticed. */
type Word = string | RegExp;

/** A line's words. Undefined for a line that never varies. */
type Pattern = Word[] | 'anything' | undefined;

const anyNumber = /\d/;
const anyWord = /./;

interface Mismatch {
  original?: string | undefined;
  candidate?: string | undefined;
  /** Relative; infinite if more than numbers differs. */
  error: number;
  /** The largest difference, as a part of its number's size or of 1, whichever is larger. */
  need?: number;
  /** Only numbers differ, and each by no more than the tolerance. */
  isTolerated?: boolean;
}

interface Expectation {
  lineCount: number;
  mismatchesIn(lines: Lines): Mismatch[];
}

const tokensOf = (line: string): string[] =>
  line.match(/0x[\da-f]+|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[\p{L}_]+|\S/giu) ?? [];

export function compareOutputs(
  originals: readonly Output[],
  candidates: readonly Output[],
  tolerance?: Tolerance,
): OutputComparison {
  const result: OutputComparison = { isSame: true, linesCompared: 0 };
  let [error, leastTolerance] = [0, 0];
  const namesIn = (runs: readonly Output[]): string[] =>
    unique(runs.flatMap((run) => [...run.keys()])).filter((name) =>
      runs.every((run) => run.has(name)),
    );
  // A file that only some runs write, such as one named after the time, says nothing.
  for (const file of namesIn(originals)) {
    const expected = expectationOf(
      originals.map((run) => run.get(file) ?? []),
      tolerance,
    );
    result.linesCompared += expected.lineCount;
    for (const mismatch of candidates.flatMap((run) =>
      expected.mismatchesIn(run.get(file) ?? []),
    )) {
      const [original, candidate] = [mismatch.original, mismatch.candidate].map(
        (line) => line && shorten(line, 200),
      );
      leastTolerance = Math.max(leastTolerance, mismatch.need ?? 0);
      // A difference that counts takes the place of those that were tolerated.
      if (result.isSame && !mismatch.isTolerated) {
        [result.isSame, result.difference, error] = [false, undefined, 0];
      }
      if (!result.isSame && mismatch.isTolerated) continue;
      result.difference ??= { file, original, candidate };
      error = Math.max(error, mismatch.error);
    }
  }
  if (!result.difference || error === Infinity) return result;
  return { ...result, relativeError: error, leastTolerance };
}

function expectationOf(runs: readonly Lines[], tolerance?: Tolerance): Expectation {
  const [first = []] = runs;
  const sorted = (lines: Lines): string => lines.toSorted().join('\n');
  const isAligned = runs.every((lines) => lines.length === first.length);
  const isShuffled = (lines: Lines): boolean =>
    lines.some((line, row) => line !== first[row]) && sorted(lines) === sorted(first);
  return isAligned && !runs.some(isShuffled)
    ? wordByWord(first, runs, tolerance)
    : inAnyOrder(first, runs);
}

function wordByWord(first: Lines, runs: readonly Lines[], tolerance?: Tolerance): Expectation {
  const patterns = first.map((line, row): Pattern => {
    const others = unique(runs.map((lines) => lines[row] ?? ''))
      .slice(1)
      .map(tokensOf);
    const tokens = others.length === 0 ? undefined : tokensOf(line);
    if (others.some(({ length }) => length !== tokens?.length)) return 'anything';
    return tokens?.map((token, at) => {
      const seen = unique([token, ...others.map((other) => other[at] ?? '')]);
      if (seen.length === 1) return token;
      return seen.every((each) => anyNumber.test(each)) ? anyNumber : anyWord;
    });
  });
  const mismatchAt = (row: number, candidate: string | undefined): Mismatch[] => {
    const [original, pattern] = [first[row], patterns[row]];
    if (original === undefined || candidate === undefined)
      return [{ original, candidate, error: Infinity }];
    if (original === candidate || pattern === 'anything') return [];
    const [expected, found] = [pattern ?? tokensOf(original), tokensOf(candidate)];
    const error = errorBetween(expected, found);
    if (error === undefined) return [];
    const excess = tolerance ? errorBetween(expected, found, tolerance) : error;
    const need = errorBetween(expected, found, undefined, 1);
    return [
      { original, candidate, need, error: excess ?? error, isTolerated: excess === undefined },
    ];
  };
  return {
    lineCount: patterns.filter(saysSomething).length,
    mismatchesIn: (lines) =>
      (lines.length > first.length ? lines : first).flatMap((_, row) =>
        mismatchAt(row, lines[row]),
      ),
  };
}

const saysSomething = (pattern: Pattern): boolean =>
  pattern !== 'anything' && (pattern?.some((word) => typeof word === 'string') ?? true);

/** Undefined if all the words that are expected are there. */
function errorBetween(
  expected: readonly Word[],
  found: Lines,
  tolerance?: Tolerance,
  leastSize = 0,
): number | undefined {
  if (expected.length !== found.length) return Infinity;
  const errors = expected.flatMap((token, at) => {
    if (token instanceof RegExp) return token.test(found[at] ?? '') ? [] : Infinity;
    if (token === found[at]) return [];
    const [a, b] = [Number(token), Number(found[at])];
    if (!Number.isFinite(a - b)) return Infinity;
    const [gap, size] = [Math.abs(a - b), Math.max(Math.abs(a), Math.abs(b))];
    if (tolerance && gap <= Math.max(tolerance.floor, tolerance.relative * size)) return [];
    return a === b ? 0 : gap / Math.max(size, leastSize);
  });
  return errors.length === 0 ? undefined : errors.reduce((a, b) => Math.max(a, b));
}

/** For output whose lines come in any number or order: those that every run has must be there. */
function inAnyOrder(first: Lines, runs: readonly Lines[]): Expectation {
  const countsOf = (lines: Lines): ((line: string) => number) => {
    const groups = groupBy(lines, (line) => line);
    return (line) => groups.get(line)?.length ?? 0;
  };
  const counts = runs.map(countsOf);
  const steady = unique(first).map((line) => ({
    line,
    count: Math.min(...counts.map((of) => of(line))),
  }));
  return {
    lineCount: steady.reduce((sum, { count }) => sum + count, 0),
    mismatchesIn: (lines) => {
      const countOf = countsOf(lines);
      return steady
        .filter(({ line, count }) => countOf(line) < count)
        .map(({ line }) => ({ original: line, error: Infinity }));
    },
  };
}
