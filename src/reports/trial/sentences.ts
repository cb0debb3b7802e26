// The sentences about a trial that the terminal and the editor share. Code is in `backticks`.
import type {
  CandidateResult,
  Measurement,
  OutputComparison,
  SideEffect,
  Trial,
} from '../../fixes/trials/model.js';
import { plural } from '../../support/text.js';
import { formatValue } from '../../timing/format.js';
import { formatInterval } from '../../timing/verdict.js';
import { describeDifference } from '../../toolchain/differences.js';

export interface Fact {
  label: string;
  text: string;
  tone?: 'good' | 'bad';
}

export const worksIn = ({ candidates }: Trial): CandidateResult[] =>
  candidates.filter(({ outcome }) => outcome === 'works');

/** Whether a watched run showed a promise of the fix to be false. */
export const isBroken = ({ verification }: CandidateResult): boolean =>
  verification?.result === 'broken';

const misbehaves = ({ measurement }: CandidateResult): boolean =>
  measurement?.failure !== undefined || measurement?.output?.isSame === false;

/** Whether a run showed a false promise, or that the fix changes what the program does. */
export const isRefuted = (candidate: CandidateResult): boolean =>
  isBroken(candidate) || misbehaves(candidate);

export function headlineOf(trial: Trial): string {
  const { verdict, candidates, topic } = trial;
  const works = worksIn(trial).length;
  const aim = topic === 'inlining' ? 'the call inlined' : 'the loop vectorized';
  if (verdict === 'applied')
    return works === 0 ? 'There is nothing to fix.' : 'A rewrite may still make it faster.';
  if (candidates.length === 0) return 'No fix that FAROS knows suits this reason.';
  if (works === 0) return `No candidate gets ${aim} (${candidates.length} tried).`;
  const broken = candidates.filter(isBroken).length;
  const changed = candidates.filter(misbehaves).length;
  const but = changed > 0 ? `, but ${changed} changed the output or failed` : '';
  const refusal = broken > 0 ? ` A run broke the promise of ${broken}.` : '';
  return `${works} of ${plural(candidates.length, 'candidate')} ${works === 1 ? 'gets' : 'get'} ${aim}${but}.${refusal}`;
}

/** How the compile differs from the build's, and what was left out. */
export function omissionsOf({ differences, dependence, limits }: Trial): string[] {
  const withheld =
    dependence && `Nothing that declares the iterations independent is offered. ${dependence}`;
  return [...differences.map(describeDifference), ...(withheld ? [withheld] : []), ...limits];
}

const overruling: Fact = {
  label: 'Caution',
  text: "This overrules the compiler's estimate that vector code is slower here, which is usually right. Time it before you keep it.",
  tone: 'bad',
};

/** What is known of a candidate that works. */
export function factsOf(
  candidate: CandidateResult,
  trial: Trial,
  placeOf: (effect: SideEffect) => string,
): Fact[] {
  const { result, worse, better, measurement } = candidate;
  const more = better.length > 4 ? ` and ${better.length - 4} more` : '';
  const gained = `Also vectorizes ${better.slice(0, 4).map(placeOf).join(', ')}${more}.`;
  const loss = (effect: SideEffect): Fact => ({
    label: 'Worse',
    text: `${placeOf(effect)} was ${effect.before}, and is then ${effect.after}.`,
    tone: 'bad',
  });
  const others = [worse.length === 0 && 'No other loop gets worse.', better.length > 0 && gained];
  return [
    { label: 'Result', text: [`${result}.`, ...others].filter(Boolean).join(' ') },
    ...worse.map(loss),
    ...(measurement ? measuredFacts(measurement, trial) : []),
    ...promiseFactsOf(candidate),
  ];
}

const verdicts = {
  holds: { label: 'Holds', tone: 'good' },
  broken: { label: 'Broken', tone: 'bad' },
  'not-reached': { label: 'Not reached' },
} as const;

/** What the user takes on with a candidate, and what a run says of that. */
export function promiseFactsOf(candidate: CandidateResult): Fact[] {
  const { promise, verification, unverified, overrulesCost, measurement } = candidate;
  return [
    ...(overrulesCost && !measurement ? [overruling] : []),
    { label: 'You promise', text: promise },
    ...(verification ? [{ ...verdicts[verification.result], text: verification.text }] : []),
    ...(unverified === undefined ? [] : [{ label: 'Not checked', text: unverified }]),
  ];
}

function measuredFacts(measurement: Measurement, { timing }: Trial): Fact[] {
  const { failure, mean, output, verdict } = measurement;
  if (failure !== undefined) return [{ label: 'Failed', text: failure, tone: 'bad' }];
  if (mean === undefined || !output || !timing) return [];
  const value = (amount: number): string => `${formatValue(amount)} ${timing.unit}`;
  const means = `${value(mean)} against ${value(timing.mean)}, mean of ${plural(timing.runs, 'run')}`;
  const tone = verdict === 'faster' ? 'good' : verdict === 'slower' ? 'bad' : undefined;
  return [
    { label: 'Time', text: `${speedText(measurement)}: ${means}.`, tone },
    { label: 'Output', text: outputText(output), tone: output.isSame ? undefined : 'bad' },
  ];
}

function speedText({ speedup, interval, verdict }: Measurement): string {
  if (speedup === undefined || !interval) return 'No ratio';
  if (verdict === 'faster') return `${speedup.toFixed(2)}× faster (${formatInterval(interval)})`;
  if (verdict !== 'slower') return `No clear difference (${formatInterval(interval)}× as fast)`;
  const turned = { low: 1 / interval.high, high: 1 / interval.low };
  return `${(1 / speedup).toFixed(2)}× slower (${formatInterval(turned)})`;
}

export function outputText({ linesCompared, difference, relativeError }: OutputComparison): string {
  if (!difference) {
    return linesCompared === 0
      ? 'Not checked: the program writes nothing that is the same from run to run.'
      : `Same output on this input (${plural(linesCompared, 'line')} compared).`;
  }
  const quoted = (line?: string): string => (line === undefined ? 'nothing' : `"${line.trim()}"`);
  const { file, original, candidate } = difference;
  const size =
    relativeError === undefined
      ? ''
      : ` Numbers differ by up to ${relativeError.toExponential(1)}, relatively.`;
  return `Differs, in ${file}: ${quoted(original)} became ${quoted(candidate)}.${size}`;
}

/** What became of a candidate that does not work. */
export function failureOf(
  { outcome, result, verdict, breaks }: CandidateResult,
  { title }: Trial,
): string {
  if (outcome === 'does-not-compile') return `does not compile${breaks ? '' : ':'} ${result}`;
  if (result === title) return 'no effect';
  return verdict ? `still ${result}` : result;
}
