import type { Better, Sample } from './model.js';
import { samenessText, type Sameness } from './sameness.js';
import { FEWEST_SAMPLES, ratioOfMeans, type Interval, type Ratio } from './statistics.js';

export type VerdictKind =
  | 'slower'
  | 'faster'
  | 'no-clear-difference'
  | 'too-few-samples'
  | 'no-ratio'
  | 'same-code'
  | 'no-openmp';

export interface Verdict {
  kind: VerdictKind;
  /** Such as `omp is 2.23× slower (2.21–2.25) than seq`. */
  text: string;
}

export interface NamedSamples {
  name: string;
  samples: Sample[];
}

export const valuesOf = (samples: Sample[]): number[] => samples.map(({ value }) => value);

/** How many times worse `samples` are than `reference`, whichever way is better. */
export function slowdownOf(
  samples: Sample[],
  reference: Sample[],
  better: Better,
): Ratio | undefined {
  const [own, other] = [valuesOf(samples), valuesOf(reference)];
  return better === 'lower' ? ratioOfMeans(own, other) : ratioOfMeans(other, own);
}

/** Says in words how a build compares with another. */
export function verdictOf(build: NamedSamples, reference: NamedSamples, better: Better): Verdict {
  const pair = `${build.name} and ${reference.name}`;
  if (Math.min(build.samples.length, reference.samples.length) < FEWEST_SAMPLES) {
    const text = `too few samples to compare ${pair}: each needs at least ${FEWEST_SAMPLES}`;
    return { kind: 'too-few-samples', text };
  }
  const { ratio, interval } = slowdownOf(build.samples, reference.samples, better) ?? {};
  if (ratio === undefined || interval === undefined) {
    return { kind: 'no-ratio', text: `${pair} have no ratio: a mean is zero or negative` };
  }
  // The margin keeps rounding in the means of equal values from counting as a difference.
  const margin = 1e-12;
  if (interval.low > 1 + margin) {
    const text = `${build.name} is ${times(ratio, interval, 'slower')} than ${reference.name}`;
    return { kind: 'slower', text };
  }
  if (interval.high < 1 - margin) {
    const turned = { low: 1 / interval.high, high: 1 / interval.low };
    const text = `${build.name} is ${times(1 / ratio, turned, 'faster')} than ${reference.name}`;
    return { kind: 'faster', text };
  }
  const text = `no clear difference between ${pair} (${formatInterval(interval)})`;
  return { kind: 'no-clear-difference', text };
}

/** Puts what the code shows before what the samples suggest. */
export function qualified(verdict: Verdict, sameness: Sameness | undefined): Verdict {
  if (!sameness) return verdict;
  const text = samenessText(sameness);
  if (sameness.isSameCode) return { kind: 'same-code', text };
  const isClear = verdict.kind === 'slower' || verdict.kind === 'faster';
  return isClear
    ? { ...verdict, text: `${verdict.text}, but ${text}` }
    : { kind: 'no-openmp', text };
}

function times(ratio: number, interval: Interval, word: string): string {
  const digits = ratio < 1.02 ? 3 : 2;
  return `${ratio.toFixed(digits)}× ${word} (${formatInterval(interval, digits)})`;
}

/** It takes more digits where its ends would look the same. */
export function formatInterval({ low, high }: Interval, digits = 2): string {
  if (low !== high && digits < 4 && low.toFixed(digits) === high.toFixed(digits)) {
    return formatInterval({ low, high }, digits + 1);
  }
  return `${low.toFixed(digits)}–${high.toFixed(digits)}`;
}
