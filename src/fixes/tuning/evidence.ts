// When times say that something got faster. All comparisons are of pairs, taken one after the other.
import jStat from 'jstat';
import { mean, sampleVariance } from 'simple-statistics';
import { FEWEST_SAMPLES, type Interval } from '../../timing/statistics.js';

export type Pair<Value> = readonly [before: Value, after: Value];

/** How many times smaller the values became, as the geometric mean of the pairs' ratios. */
export class Gain {
  readonly ratio: number;
  readonly pairs: number;
  private readonly error: number;

  /** `leastVariance` is what one pair's log ratio is known to vary by, however alike a few look. */
  constructor(pairs: readonly Pair<number>[], leastVariance = 0) {
    const logs = pairs.map(([before, after]) => Math.log(before / after));
    this.pairs = logs.length;
    this.ratio = logs.length > 0 ? Math.exp(mean(logs)) : 1;
    this.error =
      logs.length < FEWEST_SAMPLES
        ? Infinity
        : Math.sqrt(Math.max(sampleVariance(logs), leastVariance) / logs.length);
  }

  /** The true ratio lies beyond each end with at most this chance. By default, the 95% interval. */
  bounds(risk = 0.025): Interval {
    const t = jStat.studentt.inv(1 - risk, Math.max(1, this.pairs - 1));
    const factor = Math.exp(t * this.error);
    return { low: this.ratio / factor, high: this.ratio * factor };
  }
}

/** A loop's part of one profile. */
export interface Reading {
  samples: number;
  secondsPerSample: number;
}

export interface LoopChange {
  secondsBefore: number;
  secondsAfter: number;
  gain: Gain;
  isFaster: boolean;
  /** More profiles are unlikely to change the answer. */
  isSettled: boolean;
}

/** A smaller gain in one loop is not worth an edit, and can come from where the code happens to lie. */
const leastLoopGain = 1.05;

export function loopChangeOf(pairs: readonly Pair<Reading>[]): LoopChange {
  // Half a sample more keeps a loop that has none within the logarithm's reach.
  const smoothed = ({ samples, secondsPerSample }: Reading): number =>
    (samples + 0.5) * secondsPerSample;
  const meanOf = (value: (pair: Pair<Reading>) => number): number =>
    pairs.length > 0 ? mean(pairs.map(value)) : 0;
  const sampling = meanOf(([a, b]) => 1 / (a.samples + 1) + 1 / (b.samples + 1));
  const gain = new Gain(
    pairs.map(([before, after]) => [smoothed(before), smoothed(after)]),
    sampling,
  );
  const { low, high } = gain.bounds(0.05);
  const isFaster = low > 1 && gain.ratio >= leastLoopGain;
  return {
    secondsBefore: meanOf(([{ samples, secondsPerSample }]) => samples * secondsPerSample),
    secondsAfter: meanOf(([, { samples, secondsPerSample }]) => samples * secondsPerSample),
    gain,
    isFaster,
    isSettled: isFaster ? gain.bounds(0.02).low > 1 : high < 2 * leastLoopGain - 1,
  };
}

export const mostPairs = 30;
const leastGain = 1.01;
/** After these many pairs, a result that is beyond doubt ends the timing. */
const looks = [5, 7, 10, 14, 20];
const riskOfLook = 0.001;

/** Whether more pairs would be a waste. */
export function isConclusive(gain: Gain): boolean {
  if (gain.pairs >= mostPairs) return true;
  if (!looks.includes(gain.pairs)) return false;
  const { low, high } = gain.bounds();
  const isPrecise = high / low < 1.1 || gain.pairs >= 10;
  return (gain.bounds(riskOfLook).low > 1 && isPrecise) || high < 1;
}

export const mostConfirmations = 3;

/**
 * Whether a gain may be claimed, in the confirmation of that number, from 1. Without a true gain,
 * the first claims one with a chance of 2.5% and each later one with 0.25%. Each one's early looks
 * add at most 0.5%, which makes 4.5% in all.
 */
export function isProven(gain: Gain, confirmation: number): boolean {
  return gain.ratio >= leastGain && gain.bounds(confirmation === 1 ? 0.025 : 0.0025).low > 1;
}
