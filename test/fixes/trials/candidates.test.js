import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { bytesOfPatch } from '../../../src/fixes/patch.js';
import { fixNames } from '../../../src/fixes/list.js';
import { folderWith } from '../../support/cli.js';
import { stencil } from '../../support/sources.js';
import { applyPatch, clang, fixture, gcc, outcomesOf, stateOf, trialIn } from './support.js';

const omp = [...clang, '-fopenmp'];

const sharedBound = `void bump(long *cells, long rows, long cols) {
#pragma omp parallel for shared(cells, rows, cols)
  for (long i = 0; i < rows; i++)
    for (long j = 0; j < cols; j++)
      cells[i * cols + j] += 1;
}
`;
const halfRecurrence = `void both(float *a, float *b, const float *c, int n) {
  for (int i = 0; i < n; i++) {
    a[i + 1] = a[i] * c[i];
    b[i] = c[i] * c[i] + 2;
  }
}
`;
const longCall = `#define FOUR(step) step step step step
float smooth(float x) {
  FOUR(FOUR(FOUR(x = x * x + 0.25f; x = x / (1 + x);)))
  return x;
}
void all(float *a, int n) {
  for (int i = 0; i < n; i++)
    a[i] = smooth(a[i]);
}
`;
const sharedSum = `float dot(const float *a, const float *b, int n) {
  float total = 0;
#pragma omp parallel for \\
    reduction(+:total) // of all threads
  for (int i = 0; i < n; i++)
    total += a[i] * b[i];
  return total;
}
`;
const larger = `void larger(long *restrict a, const long *restrict b, int n) {
  for (int i = 0; i < n; i++)
    a[i] = a[i] > b[i] ? a[i] : b[i];
}
`;
const scale = `void scale(float *a, const float *b, int n) {
  for (int i = 0; i < n; i++)
    a[i] = 2 * b[i];
}
`;
const nest = `void gather(float *out, const float *in, const int *where, int rows, int n) {
  for (int r = 0; r < rows; r++)
    for (int i = 0; i < n; i++)
      out[r * n + i] = in[where[i]] * in[i] + in[i + 1] * in[i + 2];
}
`;
const [scatter, sum] = [fixture('array-bounds.c'), fixture('float-order.c')];

/** The fix, the compile, the source and its loop's line, and what the source or the flags gain. */
// prettier-ignore
const cases = [
  ['always-inline', clang, longCall, 7, '__attribute__((always_inline)) float smooth'],
  ['distribute', clang, halfRecurrence, 2, '  #pragma clang loop distribute(enable)\n  for'],
  ['local-bound', clang, fixture('trip-count.c'), 4, 'int i = 0, i_end = g->n; i < i_end;'],
  ['firstprivate', omp, sharedBound, 4, 'for shared(rows) firstprivate(cells, cols)\n'],
  ['enable', clang, fixture('cost.c'), 2, '#pragma clang loop vectorize(enable)'],
  ['restrict', clang, scatter, 2, 'float *restrict out, const float *restrict in'],
  ['assume-safety', omp, stencil, 4, '#pragma clang loop vectorize(assume_safety)\n    for (int j'],
  ['simd', clang, sum, 3, '#pragma omp simd reduction(+:s)\n'],
  ['simd', omp, sharedSum, 5, '#pragma omp parallel for simd \\\n    reduction(+:total) //'],
  ['simd', omp, sharedBound, 4, '#pragma omp simd\n    for (long j'],
  ['no-math-errno', clang, fixture('math-call.c'), 4, '-fno-math-errno'],
  ['vector-math', clang, fixture('sine.c'), 4, '-fveclib=libmvec'],
  ['reassociate', clang, sum, 3, '-fassociative-math'],
  ['finite-math', clang, fixture('float-max.c'), 3, '-ffinite-math-only'],
  ['assume-safety', gcc, nest, 3, '    #pragma GCC ivdep\n    for (int i'],
  ['simd', gcc, nest, 3, '    #pragma omp simd\n    for (int i'],
  ['cost-model', ['gcc', '-O2'], scale, 2, '-fvect-cost-model=dynamic'],
  ['native', gcc, larger, 2, '-march=native'],
];

/** Asks the compiler itself, with none of our readers between. */
function isVectorized(folder, [compiler, ...flags], source = 'a.c') {
  const ask = compiler === 'gcc' ? '-fopt-info-vec' : '-Rpass=loop-vectorize';
  const words = [...flags, ask, '-Wall', '-c', source, '-o', 'proof.o'];
  const { status, stderr } = spawnSync(compiler, words, { cwd: folder, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return /vectorized loop|loop vectorized/.test(stderr);
}

describe('each kind of fix', () => {
  it('has tests of whole texts', () => {
    const folder = path.join(import.meta.dirname, '..', 'kinds');
    const tests = readdirSync(folder, { recursive: true }).filter((name) =>
      name.endsWith('.test.js'),
    );
    const text = tests.map((name) => readFileSync(path.join(folder, name), 'utf8')).join('');
    assert.deepEqual(
      fixNames.filter((name) => !text.includes(`describeFix('${name}'`)),
      [],
    );
  });

  for (const [name, command, source, line, gained] of cases) {
    it(`${name} with ${command[0]}: ${JSON.stringify(gained)}`, async () => {
      const folder = folderWith({ 'a.c': source });
      const before = stateOf(folder);
      const trial = await trialIn(folder, `a.c:${line}`, command, [name]);
      assert.deepEqual(stateOf(folder), before);
      assert.equal(trial.verdict, 'missed');
      assert.deepEqual(outcomesOf(trial), { [name]: 'works' });
      const [{ patch, flags, promise, title }] = trial.candidates;
      assert.match(promise, /^\S.{20,}\.$/);
      assert.doesNotMatch(`${title} ${promise}`, /\bsafe\b/i);
      if (patch) applyPatch(folder, patch);
      const result = readFileSync(path.join(folder, 'a.c'), 'utf8') + flags.join(' ');
      assert.ok(result.includes(gained), result);
      assert.ok(isVectorized(folder, [...command, ...flags]));
      // The build without OpenMP must survive the edit.
      if (command === omp) isVectorized(folder, [...clang, '-Werror=pass-failed']);
    });
  }
});

describe('a true recurrence', () => {
  const behindGather = `void f(float *a, const float *b, const int *w, int n) {
  for (int i = 1; i < n; i++)
    a[i] = a[i - 1] + b[w[i]];
}
`;
  const behindBound = `struct grid { int n; }; void f(struct grid *g, int *a, int x) {
  for (int i = 0; i < g->n; i++)
    a[i] = x = x * x + 1;
}
`;
  // The macro keeps the source from showing it, so that only the compiler can tell.
  const recurrence = `#define BACK(i) (i - 1)\n${fixture('backward-dependence.c').replace('i - 1', 'BACK(i)').replace('\n', ' ')}`;
  for (const [what, command, source, evidence] of [
    ['that clang 19 reports', clang, recurrence, /Backward loop carried data dependence/],
    ['that clang 14 reports', clang.with(0, 'clang-14'), recurrence, /The compiler says/],
    ['that GCC reports', gcc, recurrence, /dependence/],
    ['behind an obstacle that the compiler meets first', clang, behindGather, /`a\[i - 1\]`/],
    ['in a variable, behind an unknown bound', clang, behindBound, /identified as reduction/],
  ]) {
    it(`${what} gets nothing that asserts independence`, async () => {
      const trial = await trialIn(folderWith({ 'a.c': source }), 'a.c:2', command);
      assert.match(trial.dependence, evidence);
      assert.ok(trial.candidates.length > 0);
      for (const { patch, outcome } of trial.candidates) {
        assert.doesNotMatch(patch, /assume_safety|omp simd|ivdep/);
        assert.equal(outcome, 'no-effect');
      }
    });
  }
});

describe('a trial', () => {
  it('lists what did nothing, after what works and its width', async () => {
    const trial = await trialIn(folderWith({ 'a.c': stencil }), 'a.c:4', omp);
    assert.deepEqual(
      trial.candidates.map(({ names, outcome, width }) => [names.join(), outcome, width]),
      [
        ['assume-safety', 'works', '8'],
        ['simd', 'works', '8'],
        ['local-bound', 'no-effect', undefined],
        ['firstprivate', 'no-effect', undefined],
      ],
    );
  });

  it('leaves out of firstprivate what a directive inside the region makes private', async () => {
    const source = sharedBound.replace(
      /for shared.*/,
      '\n{\n#pragma omp for firstprivate(rows, cols)',
    );
    const folder = folderWith({ 'a.c': `${source.replace('+= 1', '+= cells[j * j]')}}\n` });
    const [{ title, outcome }] = (await trialIn(folder, 'a.c:6', omp, ['firstprivate'])).candidates;
    assert.deepEqual([title, outcome], ['Add `firstprivate(cells)`', 'no-effect']);
  });

  it('tries flags that flang knows on Fortran', async () => {
    const source =
      'subroutine s(a, n, t)\nreal a(n)\nu = 0\ndo i = 1, n\nu = u + a(i)\nend do\nt = u\nend\n';
    const trial = await trialIn(folderWith({ 'a.f90': source }), 'a.f90:4', [
      'flang-new-19',
      '-O3',
    ]);
    assert.equal(outcomesOf(trial).reassociate, 'works');
  });

  it('stacks a second fix where the first uncovers another obstacle', async () => {
    const names = ['restrict', 'cost-model'];
    const trial = await trialIn(folderWith({ 'a.c': scatter }), 'a.c:2', ['gcc', '-O2'], names);
    assert.equal(outcomesOf(trial)['restrict,cost-model'], 'works');
    assert.equal(outcomesOf(trial).restrict, 'no-effect');
  });

  it('tells of other loops that a fix vectorizes', async () => {
    const folder = folderWith({ 'a.c': sum + sum.replace('sum', 'again') });
    const [{ better, worse }] = (await trialIn(folder, 'a.c:3', clang, ['reassociate'])).candidates;
    assert.deepEqual([better.map(({ line }) => line), worse], [[9], []]);
  });

  it('tells of another loop that a fix makes worse', async () => {
    const source = `${sum}void fill(float *a, int n) {
  for (int i = 1; i < n; i++)
#if __FINITE_MATH_ONLY__
    a[i] = a[i - 1] * a[i - 1];
#else
    a[i] = i;
#endif
}
${fixture('float-max.c')}`;
    const trial = await trialIn(folderWith({ 'a.c': source }), 'a.c:17', clang, ['finite-math']);
    const [{ outcome, worse }] = trial.candidates;
    assert.equal(outcome, 'works');
    assert.deepEqual(
      worse.map(({ line }) => line),
      [8],
    );
    assert.match(`${worse[0].before}|${worse[0].after}`, /^vectorized.*\|not vectorized/);
  });

  it('refuses an edit that would break the build without OpenMP', async () => {
    const strict = [...omp, '-Werror', '-Wsource-uses-openmp'];
    const trial = await trialIn(folderWith({ 'a.c': scatter }), 'a.c:2', strict, ['simd']);
    assert.deepEqual(outcomesOf(trial), { simd: 'does-not-compile' });
    assert.match(trial.candidates[0].result, /^without OpenMP: .*#pragma omp/);
  });

  it('edits a template in a header, through a source that includes it', async () => {
    const folder = folderWith({
      'my lib/k.h': `template <class T> ${scatter.replaceAll('float', 'T')}`,
      'a.cpp': '#include "k.h"\ntemplate void scatter(float *, const float *, const int *, int);\n',
    });
    const command = [...clang.with(0, 'clang++-19'), '-I', 'my lib'];
    const trial = await trialIn(folder, 'my lib/k.h:2', [...command, 'a.cpp'], ['restrict']);
    assert.equal(isVectorized(folder, command, 'a.cpp'), false);
    applyPatch(folder, trial.candidates[0].patch);
    assert.match(readFileSync(path.join(folder, 'my lib/k.h'), 'utf8'), /T \*__restrict out/);
    assert.equal(isVectorized(folder, command, 'a.cpp'), true);
  });

  for (const [what, encode] of [
    ['a byte-order mark and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ]) {
    it(`keeps ${what}`, async () => {
      const source = `// Größe\n${scatter}`;
      const folder = folderWith({ 'a.c': encode(source) });
      const trial = await trialIn(folder, 'a.c:3', clang, ['assume-safety']);
      applyPatch(folder, bytesOfPatch(trial.candidates[0]));
      const edited = source.replace('  for', '  #pragma clang loop vectorize(assume_safety)\n$&');
      assert.deepEqual(readFileSync(path.join(folder, 'a.c')), encode(edited));
    });
  }

  it('takes an outer loop or a line of the body for the missed loop', async () => {
    const folder = folderWith({ 'a.c': stencil });
    for (const line of [2, 6])
      assert.equal((await trialIn(folder, `a.c:${line}`, omp, [])).line, 4);
  });
});
