import assert from 'node:assert/strict';
import { compareBuilds } from '../../src/findings/compare.js';
import { findingMatcher } from '../../src/findings/filter.js';
import { hotLoopsIn } from '../../src/findings/time/model.js';
import { slowdownOf } from '../../src/profile/slowdown.js';
import { timesOf } from '../../src/profile/times.js';
import { rowsOf, slowdownCaveat, slowdownSentence } from '../../src/reports/slowdown.js';
import { profileOf } from '../support/profiles.js';
import { scale, stencil, sum } from '../support/sources.js';
import { analysisOf, loopOn } from './support.js';

const waves = `double sin(double);
void waves(double *a, int n) {
  for (int i = 0; i < n; i++) a[i] = sin(a[i]);
}
`;
const kernels = `template <class F> void forall(int n, F f) {
  for (int i = 0; i < n; i++) f(i);
}
void run(float *__restrict a, float &__restrict s, int n) {
  forall(n, [&](int i) { s += a[i]; });
  forall(n, [=](int i) { a[i] *= 2; });
}
`;
const text = stencil + scale + sum + waves;
const [outer, inner, scaled, summed, waved] = ['3:3', '4:5', '12:3', '16:3', '22:3'];

async function timed(analysis, ...counts) {
  const { path } = analysis.sources().find(({ file }) => file === 'a.c');
  analysis.setTimes(timesOf(profileOf(path, ...counts)));
  return analysis.findings();
}

describe('findings with a profile', () => {
  let seq, omp;
  before(async () => {
    seq = await analysisOf('a.c', `\n\n${text}`, 'clang-19 -g');
    omp = await analysisOf('a.c', text, 'clang-19 -g -fopenmp');
  });

  it('come in the order of their time, whatever the compiler said or left unsaid', async () => {
    const findings = await timed(omp, { [scaled]: 500, [outer]: 300, [summed]: 196, [inner]: 4 });
    assert.deepEqual(
      findings.slice(0, 3).map(({ line, level, time }) => [line, level, time.share]),
      [
        [12, 'applied', 0.5],
        [3, 'hot', 0.3],
        [16, 'actionable', 0.196],
      ],
    );
    assert.deepEqual(hotLoopsIn(findings), findings.slice(0, 3));
    assert.deepEqual(findings.filter(findingMatcher({ minShare: 0.3 })), findings.slice(0, 2));
  });

  it('are quiet under half a percent, unless the samples are too few to tell', async () => {
    const levels = async (...counts) => {
      const findings = await timed(omp, ...counts);
      return [4, 16].map((line) => loopOn(findings, line).level);
    };
    assert.deepEqual(await levels({ [scaled]: 991, [inner]: 5, [summed]: 4 }), [
      'actionable',
      'quiet',
    ]);
    assert.deepEqual(await levels({ [scaled]: 1000 }), ['quiet', 'quiet']);
    assert.deepEqual(await levels({ [scaled]: 30 }), ['actionable', 'actionable']);
  });

  it("count a callee's time, and without stacks do not call its caller cold", async () => {
    const calling = { [scaled]: 300, [waved]: { samples: 3, calls: { libm: 697 } } };
    assert.equal((await timed(omp, calling, { libm: 697 }))[0].line, 22);
    const flat = await timed(
      omp,
      { [scaled]: 300, [waved]: 3 },
      { libm: 697 },
      { hasStacks: false },
    );
    assert.equal(loopOn(flat, 22).level, 'actionable');
  });

  it('say when a vectorized loop runs its scalar copy, given samples enough', async () => {
    const at = async (samples, vectorShare) =>
      loopOn(await timed(omp, { [scaled]: { samples, vectorShare }, [inner]: 500 }), 12);
    const { verdict, level, title, advice } = await at(500, 0.04);
    assert.deepEqual([verdict, level], ['applied', 'actionable']);
    assert.match(title, /^vectorized 8×4, but its time is in scalar code$/);
    assert.match(advice.meaning, /^96% of .* shorter than the 32 iterations/);
    for (const counts of [
      [500, 0.9],
      [500, undefined],
      [10, 0],
    ])
      assert.equal((await at(...counts)).level, 'applied');
  });

  it("meet a template's loop at its caller, and call no caller cold that may have its time", async () => {
    const calls = await analysisOf('a.cc', kernels, 'clang++-19 -g');
    const { path } = calls.sources().find(({ file }) => file === 'a.cc');
    const at = async (counts) => {
      calls.setTimes(timesOf(profileOf(path, counts)));
      const findings = await calls.findings();
      return [5, 6].map((line) => loopOn(findings, line)).map((f) => [f.level, f.time?.share]);
    };
    assert.deepEqual(await at({ '6:9': 1000 }), [
      ['quiet', 0],
      ['applied', 1],
    ]);
    assert.deepEqual(await at({ '2:3': 1000 }), [
      ['actionable', undefined],
      ['applied', undefined],
    ]);
  });

  it('are as before once the profile is taken away', async () => {
    await timed(omp, { [outer]: 1000 });
    omp.setTimes(undefined);
    const findings = await omp.findings();
    assert.equal(loopOn(findings, 16).level, 'actionable');
    assert.ok(findings.every(({ time, level }) => !time && level !== 'hot'));
  });

  describe('of two builds', () => {
    const explain = async (before, after) => {
      await timed(seq, ...before);
      await timed(omp, ...after);
      return slowdownOf([seq, omp], (await compareBuilds(seq, omp)).changes, ['seq', 'omp']);
    };

    it('put the slowdown on the loop that changed, across folders and edits', async () => {
      const slowdown = await explain(
        [{ '6:5': 300, '14:3': 400, '18:3': 298, '5:3': 2 }],
        [{ [inner]: 1300, [scaled]: 410, [summed]: 100 }, { 'the OpenMP runtime': 90 }],
      );
      assert.equal(
        slowdownSentence(slowdown),
        'omp takes 0.90 s more than seq: 1.00 s in a.c:4 (lost vectorization), 0.090 s in the OpenMP runtime. It takes 0.20 s less in a.c:16.',
      );
      assert.equal(slowdown.parts.find(({ loop }) => loop?.line === 12).isClear, false);
      const total = rowsOf(slowdown, 2).reduce((all, row) => all + row.difference.seconds, 0);
      assert.ok(Math.abs(total - 0.9) < 1e-9);
    });

    it('blame no loop for what sampling explains', async () => {
      const slowdown = await explain(
        [{ '6:5': 500, '14:3': 500 }],
        [{ [inner]: 520, [scaled]: 490 }],
      );
      assert.match(slowdownSentence(slowdown), /no loop differs by more than sampling error/);
    });

    it("give a callee's time to its loop, but not that of OpenMP's runtime", async () => {
      const runtime = { 'the OpenMP runtime': 200 };
      const slowdown = await explain(
        [{ '14:3': { samples: 0, calls: { libc: 500 } } }, { libc: 500 }],
        [{ [scaled]: { samples: 500, calls: runtime } }, runtime],
      );
      assert.equal(
        slowdownSentence(slowdown),
        'omp takes 0.20 s more than seq: 0.20 s in the OpenMP runtime.',
      );
    });

    it('say that the times of threads are added up', async () => {
      const slowdown = await explain(
        [{ '6:5': 1000 }, {}, { wallSeconds: 1 }],
        [{ [inner]: 2000 }, {}, { wallSeconds: 0.5, threads: 4 }],
      );
      assert.match(slowdownSentence(slowdown), /1.00 s more processor time/);
      assert.match(slowdownCaveat(slowdown), /omp ran for 0.50 s on 4 threads/);
    });
  });
});
