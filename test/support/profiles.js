// Profiles with chosen counts, for the tests of what is made of a profile. Sampling has its own.
import { readFileSync } from 'node:fs';
import { hashOfText } from '../../src/profile/store.js';

/**
 * `loops` is `{ 'line:column': samples }`, or with `{ samples, calls: { name: samples },
 * vectorShare }`. `elsewhere` is `{ name: samples }`. A sample stands for a millisecond.
 */
export function profileOf(source, loops, elsewhere = {}, more = {}) {
  const counted = Object.entries(loops).map(([at, given]) => {
    const [line, column] = at.split(':').map(Number);
    const counts = typeof given === 'number' ? { samples: given } : given;
    return { path: source, line, column, calls: {}, ...counts };
  });
  const others = Object.entries(elsewhere).map(([name, samples]) => ({ name, samples }));
  const all = [...counted, ...others].reduce((sum, { samples }) => sum + samples, 0);
  return {
    ...{ sampler: 'perf', takenAt: new Date(0).toISOString(), threads: 1, hasStacks: true },
    samples: all,
    seconds: all / 1000,
    loops: counted.map((given) => {
      const callSamples = Object.values(given.calls).reduce((sum, count) => sum + count, 0);
      const loop = { ...given, callSamples };
      const totalSamples = loop.samples + callSamples;
      const [share, callShare] = [loop.samples / all, loop.callSamples / all];
      const seconds = loop.samples / 1000;
      return { ...loop, share, callShare, seconds, totalSamples, totalShare: totalSamples / all };
    }),
    elsewhere: others.map((other) => ({
      kind: /OpenMP/.test(other.name) ? 'openmp' : 'library',
      ...other,
      share: other.samples / all,
    })),
    modules: [],
    sources: { [source]: hashOfText(readFileSync(source)) },
    ...more,
  };
}
