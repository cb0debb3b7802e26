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
  const { kind, size } = judge(build.samples, reference.samples, better);
  switch (kind) {
    case 'too-few-samples':
      return {
        kind,
        text: `too few samples to compare ${pair}: each needs at least ${FEWEST_SAMPLES}`,
      };
    case 'no-ratio':
      return { kind, text: `${pair} have no ratio: a mean is zero or negative` };
    case 'no-clear-difference':
      return { kind, text: `no clear difference between ${pair} ${size}` };
    default:
      return { kind, text: `${build.name} is ${size} than ${reference.name}` };
  }
}

/** Such as `now 1.50× faster (1.46–1.54)`, for a row that names the two sides itself. */
export function verdictSince(now: Sample[], then: Sample[], better: Better): Verdict {
  const { kind, size } = judge(now, then, better);
  switch (kind) {
    case 'too-few-samples':
      return { kind, text: `too few samples to compare: each needs at least ${FEWEST_SAMPLES}` };
    case 'no-ratio':
      return { kind, text: 'no ratio: a mean is zero or negative' };
    case 'no-clear-difference':
      return { kind, text: `no clear difference ${size}` };
    default:
      return { kind, text: `now ${size}` };
  }
}

/** `size` is `2.23× slower (2.21–2.25)`, or the interval alone where there is no clear difference. */
function judge(
  samples: Sample[],
  reference: Sample[],
  better: Better,
): { kind: VerdictKind; size?: string } {
  if (Math.min(samples.length, reference.length) < FEWEST_SAMPLES)
    return { kind: 'too-few-samples' };
  const { ratio, interval } = slowdownOf(samples, reference, better) ?? {};
  if (ratio === undefined || interval === undefined) return { kind: 'no-ratio' };
  // The margin keeps rounding in the means of equal values from counting as a difference.
  const margin = 1e-12;
  const kind =
    interval.low > 1 + margin ? 'slower' : interval.high < 1 - margin ? 'faster' : undefined;
  if (!kind) return { kind: 'no-clear-difference', size: `(${formatInterval(interval)})` };
  const shown = kind === 'slower' ? interval : { low: 1 / interval.high, high: 1 / interval.low };
  const digits = digitsOf(timesOf(ratio, kind));
  return { kind, size: `${differenceText(ratio, kind)} (${formatInterval(shown, digits)})` };
}

export type Direction = 'slower' | 'faster';

const timesOf = (slowdown: number, direction: Direction): number =>
  direction === 'slower' ? slowdown : 1 / slowdown;
const digitsOf = (times: number): number => (times < 1.02 ? 3 : 2);

/** `2.23× slower`. */
export function differenceText(slowdown: number, direction: Direction): string {
  const times = timesOf(slowdown, direction);
  return `${times.toFixed(digitsOf(times))}× ${direction}`;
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

/** It takes more digits where its ends would look the same. */
export function formatInterval({ low, high }: Interval, digits = 2): string {
  if (low !== high && digits < 4 && low.toFixed(digits) === high.toFixed(digits)) {
    return formatInterval({ low, high }, digits + 1);
  }
  return `${low.toFixed(digits)}–${high.toFixed(digits)}`;
}
