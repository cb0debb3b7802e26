import assert from 'node:assert/strict';
import { compareBuilds } from '../../src/findings/compare.js';
import { isActionable } from '../../src/findings/model.js';
import { analysisOf, findingsIn, loopOn, noiseCase } from './support.js';

const toActOn = (findings) =>
  findings
    .filter(isActionable)
    .map(({ line, topic }) => `${topic} ${line}`)
    .sort();

const chores = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void step(float *a);
__attribute__((noinline)) void smooth(float *restrict a, int n) {
  for (int i = 0; i < n; i++) a[i] *= 2;
}
int options(int argc, char **argv) {
  int size = 0;
  for (int i = 1; i < argc; i++) if (!strcmp(argv[i], "-s")) size = atoi(argv[++i]);
  return size;
}
void repeat(float *a, int times) {
  for (int t = 0; t < times; t++) step(a);
}
void rows(float *a, int count, int n) {
  for (int r = 0; r < count; r++) smooth(a + r * n, n);
}
void checked(float *a, int n) {
  for (int i = 0; i < n; i++) {
    if (a[i] < 0) { fputs("negative", stderr); exit(1); }
    a[i] = a[i] * a[i];
  }
}
void traced(float *a, int n) {
  for (int i = 1; i < n; i++) {
#ifdef TRACE
    printf("%d", i);
#endif
    a[i] = a[i - 1] * a[i - 1];
  }
}
`;

const costly = `#include <stdlib.h>
#define FOUR(step) step step step step
float smooth(float x) {
  FOUR(FOUR(FOUR(x = x * x + 0.25f; x = x / (1 + x);)))
  return x;
}
void all(float *a, float *b, int n) {
  for (int i = 0; i < n; i++) {
    a[i] = smooth(a[i]);
    b[i] = smooth(b[i]);
    if (b[i] < 0) {
      b[0] = smooth(a[0]);
      exit(1);
    }
  }
}
`;

describe('what is quiet without a profile', () => {
  for (const [name, command] of [
    ['reads-a-file.c', 'gcc'],
    ['reads-a-file.c', 'clang-19'],
    ['writes-a-stream.cpp', 'g++'],
    ['writes-a-stream.cpp', 'clang++-19'],
  ]) {
    it(`is the loop of ${name}, with ${command}`, async () => {
      const findings = await findingsIn(name, noiseCase(name), command);
      assert.ok(
        findings.some(({ topic, level }) => topic === 'vectorization' && level === 'quiet'),
      );
      assert.deepEqual(toActOn(findings), []);
    });
  }

  for (const command of ['clang-19', 'gcc']) {
    it(`is a loop that parses, repeats or drives, but not a kernel that may print, with ${command}`, async () => {
      const lines = (await findingsIn('a.c', chores, command))
        .filter(isActionable)
        .map(({ line }) => line);
      assert.deepEqual(
        lines.map((line) => (line < 20 ? line : line < 25 ? 'checked' : 'traced')).sort(),
        ['checked', 'traced'],
      );
    });
  }

  it('is a loop that times other code', async () => {
    const text =
      'double my_wtime(void);\nvoid work(int);\nvoid f(double *t, int n) {\n  for (int i = 0; i < n; i++) { work(i); t[i] = 2 * my_wtime(); }\n}\n';
    const findings = await findingsIn('a.c', text, 'clang-19');
    assert.equal(loopOn(findings, 4).level, 'quiet');
  });

  it('is a Fortran loop that prints', async () => {
    const text =
      'subroutine show(a, n)\n  real a(n)\n  do i = 1, n\n    print *, a(i)\n  end do\nend\n';
    for (const command of ['gfortran', 'flang-new-19'])
      assert.equal(loopOn(await findingsIn('a.f90', text, command), 3).level, 'quiet');
  });

  it('is a call on the way to an exit, and a repeated refusal is one finding', async () => {
    const calls = (await findingsIn('a.c', costly, 'clang-19')).filter(
      ({ topic }) => topic === 'inlining',
    );
    assert.deepEqual(
      calls.map(({ level, line, count, repeats = [] }) => [
        level,
        line,
        count,
        repeats.map((call) => call.line),
      ]),
      [
        ['actionable', 9, 2, [10]],
        ['quiet', 12, 1, []],
      ],
    );
  });
});

describe('a finding', () => {
  it("has the whole name of GCC's callee", async () => {
    const findings = await findingsIn('a.cpp', noiseCase('callee-name.cpp'), 'g++', {
      minor: true,
    });
    const callees = new Set(findings.flatMap(({ callee }) => callee ?? []));
    assert.deepEqual([...callees].sort(), ['getchar', 'pick', 'printf', 'tiny']);
  });

  for (const command of ['clang-19', 'gcc']) {
    it(`stands on its own loop in spite of #line, with ${command}`, async () => {
      const findings = await findingsIn('a.c', noiseCase('line-directive.c'), command);
      assert.deepEqual(
        [3, 6].map((line) => loopOn(findings, line).verdict),
        ['missed', 'applied'],
      );
    });
  }

  it('says so where #line cannot be undone', async () => {
    const loop = '#line 9\n  for (int i = 1; i < n; i++) a[i] = a[i - 1] * a[i - 1];\n';
    const [{ caveats }] = await findingsIn(
      'a.c',
      `void f(float *a, int n) {\n${loop}${loop}}\n`,
      'clang-19',
    );
    assert.match(caveats[0], /#line/);
  });
});

describe('a build with OpenMP against one without', () => {
  async function changesIn(text, strictTopics) {
    const sides = [
      await analysisOf('a.c', text, 'clang-19'),
      await analysisOf('a.c', text, 'clang-19 -fopenmp'),
    ];
    const { changes } = await compareBuilds(...sides, strictTopics);
    return changes.map(({ change, topic }) => `${change} ${topic}`);
  }

  it('has lost nothing by a load that stays in an outer loop, unless hoisting is asked for', async () => {
    const text = noiseCase('hoisted-bound.c');
    assert.deepEqual(await changesIn(text), ['changed hoisting', 'changed hoisting']);
    assert.deepEqual(await changesIn(text, ['hoisting']), ['lost hoisting', 'lost hoisting']);
  });

  it('has lost nothing by a call outside loops, unless inlining is asked for', async () => {
    const text = `void g(int);
#ifdef _OPENMP
__attribute__((noinline))
#endif
int half(int n) { return n / 2; }
void f(int n) {
#pragma omp parallel
  g(n);
  g(half(n));
}
`;
    assert.deepEqual(await changesIn(text), ['changed inlining']);
    assert.deepEqual(await changesIn(text, ['inlining']), ['lost inlining']);
  });
});
