// The words for a finding's time, the same in every view.
import { plural } from '../../support/text.js';
import { type FindingTime, type Times, hotShare, weightOf } from './model.js';

/** `34%`, `3.4%`, `<0.1%`. */
export function percent(share: number): string {
  if (share === 0) return '0%';
  return share < 0.001 ? '<0.1%' : `${(share * 100).toFixed(share < 0.0995 ? 1 : 0)}%`;
}

/** `12.3 s`, `1.10 s`, `0.032 s`. */
export function secondsText(seconds: number): string {
  const size = Math.abs(seconds);
  return `${seconds.toFixed(size >= 10 ? 1 : size >= 0.095 || size === 0 ? 2 : 3)} s`;
}

/** `±1.2`, in points of a percentage. */
export const errorText = (error: number): string => `±${(error * 100).toFixed(1)}`;

/** `34% of the time`. Empty without a profile. */
export function shareText({ time }: { time?: FindingTime }): string {
  if (!time) return '';
  const share = `${percent(weightOf(time))} of the time`;
  return time.aroundLine === undefined ? share : `in a loop with ${share}`;
}

/** `34%, 0.41 s`. Between two builds, a share alone would hide a slowdown. */
export function costText(time: FindingTime): string {
  return `${percent(weightOf(time))}, ${secondsText(time.seconds + time.callSeconds)}`;
}

/** The share of a finding's loop, with its error and its parts, as sentences. */
export function timeText(time: FindingTime): string {
  const { share, callShare, totalShare, vectorShare, seconds, samples, error } = time;
  const loop = time.aroundLine === undefined ? 'loop' : `loop at line ${time.aroundLine}`;
  if (totalShare === 0) return `No sample of the profile fell in the ${loop}.`;
  const own = `${secondsText(seconds)} in ${plural(samples, 'sample')}`;
  const parts = [
    `The ${loop} takes ${percent(weightOf(time))} of the time (${errorText(error)} points)`,
    callShare >= hotShare
      ? `: ${percent(callShare)} in what it calls, and ${percent(share)} itself, ${own}.`
      : `, ${own}.`,
    totalShare - weightOf(time) >= hotShare && ` With inner loops, ${percent(totalShare)}.`,
    Boolean(vectorShare) && ` ${percent(vectorShare ?? 0)} of its samples are in vector code.`,
  ];
  return parts.filter(Boolean).join('');
}

/** `7,012 samples by perf, 1.75 s of processor time on 4 threads`. */
export function profileText({ samples, sampler, seconds, threads }: Times): string {
  const by = sampler === 'timer' ? 'the timer' : sampler;
  const team = threads > 1 ? ` on ${threads} threads` : '';
  return `${plural(samples, 'sample')} by ${by}, ${secondsText(seconds)} of processor time${team}`;
}
