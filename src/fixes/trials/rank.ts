import type { CandidateResult } from './model.js';

/** The best first. The sort is stable, so of equal ones that with the smaller promise stays first. */
export function compareCandidates(a: CandidateResult, b: CandidateResult): number {
  const theirs = keysOf(b);
  return (
    keysOf(a)
      .map((key, index) => key - (theirs[index] ?? 0))
      .find((gap) => gap !== 0) ?? 0
  );
}

function keysOf(candidate: CandidateResult): number[] {
  const { outcome, measurement, verification, verdict, worse, promises, width } = candidate;
  return [
    ['works', 'no-effect', 'does-not-compile'].indexOf(outcome),
    Number(verification?.result === 'broken'),
    Number(measurement?.failure !== undefined),
    Number(measurement?.output?.isSame === false),
    -(measurement?.speedup ?? 0),
    Number(candidate.overrulesCost === true),
    Number(verdict === 'mixed'),
    Number(promises.length > 0),
    worse.length,
    // Until a candidate is timed, the elements that it handles at once are the gain to expect.
    -Number(/\d+/.exec(width ?? '')?.[0] ?? 0),
  ];
}
