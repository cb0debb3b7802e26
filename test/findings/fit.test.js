import assert from 'node:assert/strict';
import { stencil } from '../support/sources.js';
import { findingsIn, loopOn, noiseCase } from './support.js';

const caseOn = async (name, line, command) =>
  loopOn(await findingsIn(name, noiseCase(name), command), line);
const tipsOf = ({ advice }) => advice.suggestions.map(({ text }) => text).join('\n');

describe('advice that fits its loop', () => {
  it('says that the source has no dependence where load elimination made one, and its tip works', async () => {
    const found = await caseOn('no-dependence.c', 3, 'clang-19');
    assert.equal(found.title, 'not vectorized: load reused across iterations');
    assert.match(found.reasons[0].message, /could not be identified as reduction/);
    assert.match(found.advice.meaning, /^The source has no such dependence/);
    const [, flags] = /`(.*?)`/.exec(tipsOf(found));
    assert.equal((await caseOn('no-dependence.c', 3, `clang-19 ${flags}`)).verdict, 'applied');
  });

  it('names the shared element of a loop whose bound is constant', async () => {
    const found = await caseOn('constant-bound.c', 5, 'clang-19');
    assert.match(found.advice.meaning, /the bound is constant.* obstacle is `stock\[k \+ 1\]`/);
    assert.doesNotMatch(tipsOf(found), /bound|stops|size_t/);
  });

  it('speaks of a minimum or maximum only where the loop compares', async () => {
    const hash = await caseOn('constant-bound.c', 3, 'clang-19');
    assert.equal(hash.title, 'not vectorized: value carried between iterations');
    assert.doesNotMatch(tipsOf(hash), /minimum|Split/);
    const text =
      'float top(float *a, int n) {\n  float m = 0;\n  for (int i = 0; i < n; i++) if (a[i] > m) m = a[i];\n  return m;\n}\n';
    assert.match(tipsOf(loopOn(await findingsIn('a.c', text, 'clang-19'), 3)), /minimum/);
  });

  for (const compiler of ['clang-14', 'clang-19', 'clang-22']) {
    it(`puts firstprivate first, and speaks of no call where there is none, with ${compiler}`, async () => {
      const found = await caseOn('no-call.c', 4, `${compiler} -fopenmp`);
      assert.match(found.advice.suggestions[0].text, /firstprivate/);
      assert.doesNotMatch(tipsOf(found), /call|math|exit/);
    });
  }

  it('has firstprivate only for a parallel region', async () => {
    assert.match(
      tipsOf(loopOn(await findingsIn('a.c', stencil, 'clang-19 -fopenmp'), 4)),
      /^Add `firstprivate/,
    );
    const serial = stencil.replaceAll('restrict ', '');
    assert.doesNotMatch(
      tipsOf(loopOn(await findingsIn('a.c', serial, 'clang-19'), 4)),
      /firstprivate/,
    );
  });

  it('does not advise declaring iterations independent against what the source shows', async () => {
    const gather = (read) =>
      `void f(float *a, const float *b, const int *w, int n) {\n  for (int i = 1; i < n; i++)\n    a[i] = a[${read}] + b[w[i]];\n}\n`;
    const tipsFor = async (read) =>
      tipsOf(loopOn(await findingsIn('a.c', gather(read), 'clang-19'), 2));
    assert.match(await tipsFor('i'), /assume_safety/);
    assert.doesNotMatch(await tipsFor('i - 1'), /assume_safety/);
  });

  it("advises simd on a loop that OpenMP shares out, where GCC's own pragma does not compile", async () => {
    const gather = (directive) =>
      `void f(float *a, const float *b, const int *w, int n) {\n#pragma omp ${directive}\n  for (int i = 0; i < n; i++)\n    a[i] = b[w[i]];\n}\n`;
    const loopWith = async (directive) =>
      loopOn(await findingsIn('a.c', gather(directive), 'gcc -fopenmp -march=haswell'), 3);
    const tips = tipsOf(await loopWith('parallel for'));
    assert.match(tips, /as in `for simd`/);
    assert.doesNotMatch(tips, /ivdep/);
    assert.equal((await loopWith('parallel for simd')).verdict, 'applied');
  });

  it('speaks of pointer and target only where Fortran has one', async () => {
    const rain = (attribute) =>
      `subroutine rain(q, dq, n)\n  real, ${attribute} :: q(:), dq(:)\n  do k = 1, n\n    if (dq(k) > 0.0) q(k) = q(k) + dq(k)\n  end do\nend\n`;
    const tipsFor = async (attribute) =>
      tipsOf(loopOn(await findingsIn('a.f90', rain(attribute), 'flang-new-19'), 3));
    assert.match(await tipsFor('pointer'), /`pointer`/);
    assert.doesNotMatch(await tipsFor('allocatable'), /pointer/);
  });

  it('speaks of a switch only where the loop has one', async () => {
    const text =
      'struct S { ~S(); };\nfloat g(float);\nvoid f(float *a, int n) {\n  S s;\n  for (int i = 0; i < n; i++) a[i] = g(a[i]);\n}\n';
    const found = loopOn(await findingsIn('a.cpp', text, 'clang++-19'), 5);
    assert.match(tipsOf(found), /^Let the compiler see the called function[^\n]*$/);
  });

  it('states a promise with a tip that reorders statements', async () => {
    const text =
      'void f(float *a, float *b, int n) {\n  for (int i = 1; i < n; i++) {\n    a[i] = a[i - 1] * a[i - 1];\n    b[i] = 1;\n  }\n}\n';
    const { advice } = loopOn(await findingsIn('a.c', text, 'clang-19'), 2);
    assert.match(
      advice.suggestions.find((tip) => tip.text.startsWith('Split')).promise,
      /results change/,
    );
  });
});
