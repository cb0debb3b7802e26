// A profile as the plain times that findings take.
import type { Times } from '../findings/time/model.js';
import { type Profile, shareError } from './model.js';

export function timesOf(profile: Profile): Times {
  const { sampler, samples, seconds, wallSeconds, threads, elsewhere } = profile;
  const unplaced = elsewhere.filter(({ kind }) => kind === 'no-lines' || kind === 'unknown');
  return {
    ...{ sampler, samples, seconds, wallSeconds, threads },
    elsewhere: elsewhere.map((other) => ({ ...other, isOpenMP: other.kind === 'openmp' })),
    loops: profile.loops.map((loop) => ({
      ...loop,
      calls: loop.calls ?? {},
      callSeconds: loop.callShare * seconds,
      error: shareError(loop.samples + loop.callSamples, profile),
    })),
    leastError: shareError(0, profile),
    unplacedShare: unplaced.reduce((sum, { share }) => sum + share, 0),
    hasStacks: profile.hasStacks,
  };
}
