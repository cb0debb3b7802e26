// What makes a profile useless, or less than it seems.
import path from 'node:path';
import type { Context } from '../process/context.js';
import { Failure } from '../support/errors.js';
import { plural } from '../support/text.js';
import type { Attribution } from './attribute.js';
import { shareError } from './model.js';
import { isLibrary } from './places/rest.js';
import type { Recording } from './samplers/recording.js';

const [FEWEST_SAMPLES, FEW_SAMPLES] = [20, 200];
const LEAST_UNSEEN_SECONDS = 0.2;
/** A smaller part of the samples is not worth a warning, or a second build. */
export const NOTICEABLE = 0.02;

export function requireSamples(
  { tally, sampler, wallSeconds = 0 }: Recording,
  label: string,
): void {
  if (tally.samples >= FEWEST_SAMPLES) return;
  const unseen =
    sampler === 'timer'
      ? 'a static executable that a script starts, or a process that clears its environment'
      : 'the kernel, or a process that a daemon starts';
  const advice =
    wallSeconds < 1
      ? 'Give it an input that runs for a second or more.'
      : `It ran for ${wallSeconds.toFixed(1)} s, so it waited, or worked where the sampler does not see: ${unseen}.`;
  throw new Failure(
    `${label} gave ${plural(tally.samples, 'sample')}, which is too few for a profile. ${advice}`,
  );
}

/** Throws if the program's own code cannot be placed at all, and warns of lesser faults. */
export function judge(
  { profile, lineless, missing }: Attribution,
  { lost, sampler, seconds, cpuSeconds = 0 }: Recording,
  label: string,
  context: Context,
): void {
  const percent = (samples: number): string => `${Math.round((100 * samples) / profile.samples)}%`;
  const isNoticeable = (samples: number): boolean => samples >= NOTICEABLE * profile.samples;
  for (const [binary, samples] of lineless) {
    // A static executable holds libc and libm, which have no lines.
    const isExpected = !binary.hasLoader && !isLibrary(binary);
    if (!isNoticeable(samples) || (isExpected && profile.loops.length > 0)) continue;
    const name = path.basename(binary.path);
    const fault = binary.isStripped
      ? `${name} is stripped, so ${percent(samples)} of the samples cannot be placed. Compile it with -g, link it without -s, and do not strip it.`
      : `${percent(samples)} of the samples lie in code of ${name} that has no line tables, and are named by function only. If it is your code, compile it with -g, which does not change it.`;
    if (binary.isStripped && profile.loops.length === 0) throw new Failure(`${label}: ${fault}`);
    context.warn(`${label}: ${fault}`);
  }
  const [[file] = []] = [...missing].sort((a, b) => b[1] - a[1]);
  const unfound = [...missing.values()].reduce((sum, samples) => sum + samples, 0);
  if (isNoticeable(unfound)) {
    context.warn(
      `${label}: ${percent(unfound)} of the samples lie in sources that were not found, such as ${file}. --source-root says where they are.`,
    );
  }
  if (profile.samples < FEW_SAMPLES) {
    const points = Math.round(100 * shareError(profile.samples / 2, profile));
    context.warn(
      `${label} gave only ${profile.samples} samples, so a share may be off by ${points} points. A longer run gives more.`,
    );
  }
  if (cpuSeconds - seconds > Math.max(LEAST_UNSEEN_SECONDS, cpuSeconds / 3)) {
    const where =
      sampler === 'perf' ? 'in the kernel' : 'in processes that did not load the sampler';
    context.warn(
      `${label} used ${cpuSeconds.toFixed(2)} s of processor time, and the samples cover ${seconds.toFixed(2)} s. The rest was spent ${where}, or in threads that ended before their first sample.`,
    );
  }
  if (isNoticeable(lost))
    context.warn(`${label}: perf lost ${plural(lost, 'sample')}. A lower --rate loses fewer.`);
}
