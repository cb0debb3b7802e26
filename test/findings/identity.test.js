import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { compareBuilds } from '../../src/findings/compare.js';
import { unmetExpectations } from '../../src/findings/expectations.js';
import { outcomesOf, trialIn } from '../fixes/trials/support.js';
import { folderWith, root } from '../support/cli.js';
import { analysisOf, findingsIn, loopOn, noiseCase } from './support.js';

const textOf = (name) => readFileSync(path.join(root, 'test/fixtures/identity', name), 'utf8');
const findingsOf = (name, command) => findingsIn(name, textOf(name), command);
const isOnLoop = ({ topic }) => ['vectorization', 'idiom', 'deletion'].includes(topic);
const listed = (findings) =>
  findings
    .filter(isOnLoop)
    .toSorted((a, b) => a.line - b.line)
    .map(({ line, title }) => `${line}: ${title}`);

async function changesIn(name, command, flag = '-fopenmp', text = textOf(name)) {
  const before = await analysisOf(name, text, command);
  const { changes } = await compareBuilds(
    before,
    await analysisOf(name, text, `${command} ${flag}`),
  );
  return changes;
}
const lossesIn = async (...args) =>
  (await changesIn(...args)).filter(({ change }) => change === 'lost').map(({ line }) => line);

describe("GCC's loops", () => {
  it('gives one verdict to the nest that fills an allocated array', async () => {
    const text =
      'subroutine f\n  real, allocatable :: a(:, :)\n  allocate(a(512, 512), source=1.0)\n  call g(a)\nend\n';
    assert.deepEqual(listed(await findingsIn('a.f90', text, 'gfortran')), [
      '3: vectorized with 32-byte vectors',
    ]);
  });

  for (const name of ['outer-failure.c', 'reduction.c']) {
    it(`are the same with OpenMP in ${name}`, async () => {
      assert.deepEqual(await changesIn(name, 'gcc'), []);
    });
  }

  it("have an OpenMP loop's failure on its own for", async () => {
    assert.deepEqual(listed(await findingsOf('outer-failure.c', 'gcc -fopenmp -g')), [
      '3: not vectorized: contains another loop',
      '4: vectorized with 32-byte vectors',
      '6: vectorized with 32-byte vectors',
    ]);
  });

  it('say that a vector loop is for arrays that do not overlap', async () => {
    const meaningWith = async (command) =>
      loopOn(await findingsOf('outer-failure.c', command), 4).advice.meaning;
    assert.match(await meaningWith('gcc -fopenmp'), /do not overlap/);
    assert.doesNotMatch(await meaningWith('gcc'), /overlap/);
  });

  it('change, and lose nothing, when an inner loop becomes a memcpy', async () => {
    const changes = await changesIn('became-memcpy.c', 'gcc');
    assert.deepEqual(
      changes.map(({ line, change, after }) => [line, change, after.title]),
      [[6, 'changed', 'replaced by memcpy']],
    );
  });

  it('can be vectorized through their outer loop', async () => {
    assert.deepEqual(listed(await findingsOf('outer-vectorized.c', 'gcc')), [
      '5: not vectorized: contains another loop',
      '6: vectorized with 32-byte vectors',
      '7: vectorized through its outer loop',
    ]);
  });

  it('are only partly vectorized when a sum is added in order', async () => {
    const sum = loopOn(await findingsOf('reduction.c', 'gcc'), 4);
    assert.deepEqual(
      [sum.title, sum.level, sum.reasons[0].cause],
      ['partly vectorized: sum added in order', 'actionable', 'float-order'],
    );
    assert.match(sum.reasons[0].message, /fold-left/);
    assert.equal(loopOn(await findingsOf('reduction.c', 'gcc -ffast-math'), 4).verdict, 'applied');
  });

  it('have reassociation as the fix of such a sum', async () => {
    const folder = folderWith({ 'a.c': textOf('reduction.c') });
    const trial = await trialIn(folder, 'a.c:4', ['gcc', '-O3'], ['reassociate']);
    assert.deepEqual(outcomesOf(trial), { reassociate: 'works' });
  });

  it("are lost at the user's for when a header's check stops them", async () => {
    assert.deepEqual(await lossesIn('checked-index.cpp', 'g++', '-D_GLIBCXX_ASSERTIONS'), [4]);
  });

  it('stand on the for when they have several exits', async () => {
    const findings = await findingsIn('a.c', noiseCase('reads-a-file.c'), 'gcc');
    assert.deepEqual(
      findings.filter(isOnLoop).map(({ line, column, level }) => [line, column, level]),
      [[5, 3, 'quiet']],
    );
  });

  it('are lost to an atomic update, and keep a loop that a macro hides apart', async () => {
    const text = `#define EACH(i, n) for (int i = 0; i < n; i++)
void add(int n, float *restrict a, const float *restrict b) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
#pragma omp atomic
    a[i] += b[i];
  }
}
void rows(int n, float *restrict a) {
#pragma omp parallel for schedule(dynamic)
  for (int j = 0; j < n; j++) {
    EACH(i, n) {
      a[j * n + i] *= 3;
    }
  }
}
`;
    const changes = await changesIn('a.c', 'gcc', '-fopenmp', text);
    assert.deepEqual(
      changes.map(({ line, change, obstacle }) => [line, change, obstacle]),
      [[4, 'lost', 'volatile or atomic access']],
    );
  });
});

describe("GCC's refusal of a costly call", () => {
  const body = Array.from(
    { length: 40 },
    (_, k) => `  a[${k}] = a[${k + 1}] / a[${k + 2}] + x;`,
  ).join('\n');
  const sourceWith = (more) =>
    `static void large(float *a, float x);\nvoid f(float *a, int n) {\n  for (int i = 0; i < n; i++) large(a + i, i);\n}\nstatic void large(float *a, float x) {\n${body}\n}\n${more}`;
  const verdictWith = async (more) =>
    (await findingsIn('a.c', sourceWith(more), 'gcc', { minor: true }))
      .filter(({ topic, line }) => topic === 'inlining' && line === 3)
      .map(({ verdict }) => verdict);

  it("stands, unless the call is the function's only one and is inlined after all", async () => {
    assert.deepEqual(await verdictWith('void g(float *a, float x) { large(a, x); }\n'), ['missed']);
    assert.deepEqual(await verdictWith(''), ['applied']);
  });
});

describe("Fortran's loops", () => {
  it("have gfortran's verdict on the copy that does the work", async () => {
    const findings = await findingsOf('arrays.f90', 'gfortran');
    assert.deepEqual(listed(findings), [
      '8: vectorized with 32-byte vectors, where the arrays are contiguous',
      '17: not vectorized: branch or early exit',
      '25: partly vectorized: sum added in order',
      '34: vectorized with 32-byte vectors',
    ]);
    assert.match(loopOn(findings, 8).advice.suggestions[0].text, /`contiguous`/);
  });

  it("leave out the loops that gfortran adds for a simd reduction's lanes", async () => {
    const text = `subroutine total(n, b, s)
  real(8) :: b(n), s
  !$omp parallel do simd schedule(dynamic) reduction(+:s)
  do i = 1, n
    s = s + 3 * b(i)
  end do
end subroutine
`;
    assert.deepEqual(listed(await findingsIn('a.f90', text, 'gfortran -fopenmp')), [
      '4: vectorized with 32-byte vectors',
    ]);
  });

  it("have flang's miss of a sum on its statement", async () => {
    const findings = await findingsOf('arrays.f90', 'flang-new-19');
    assert.equal(loopOn(findings, 25).title, 'partly vectorized: floating-point order matters');
    assert.deepEqual(
      findings.filter(({ line }) => line === undefined),
      [],
    );
  });

  it('stand on their do under a simd directive', async () => {
    const findings = await findingsOf('simd-line.f90', 'flang-new-19 -fopenmp');
    assert.deepEqual(listed(findings), ['7: vectorized 4×2']);
  });

  it('are told apart in two parallel regions of one procedure, to which flang gives no position', async () => {
    const text = `subroutine both(n, a, b, s)
  integer :: n, i
  real :: a(n), b(n), s
  !$omp parallel do schedule(dynamic, 64)
  do i = 1, &
      n
    a(i) = 2 * b(i)
  end do
  !$omp parallel do schedule(dynamic, 64) reduction(+:s)
  do i = 1, n
    s = s + a(i)
  end do
end subroutine
`;
    const findings = await findingsIn('a.f90', text, 'flang-new-19 -fopenmp');
    assert.deepEqual(
      [5, 10].map((line) => loopOn(findings, line)?.verdict),
      ['applied', 'missed'],
    );
  });
});

describe("flang's simd loop over arrays that may be strided", () => {
  const flang = 'flang-new-19';
  const textWith = (statement, attribute = '') => `subroutine copy(n, a, b)
  real${attribute} :: a(:), b(:)
  !$omp simd
  do i = 1, n
    ${statement}
  end do
end subroutine
`;
  const [copy, scale] = ['a(i) = b(i)', 'a(i) = b(i) / 3'];
  const told = async (text, command = flang) =>
    (await changesIn('a.f90', command, '-fopenmp', text))
      .filter(({ change }) => change !== 'changed')
      .map(({ line, change, obstacle }) => [line, change, obstacle]);

  it('is lost if it only copies, since each element is then moved alone', async () => {
    assert.deepEqual(await told(textWith(copy)), [[4, 'lost', 'elements copied one by one']]);
  });

  it('is not lost if it computes, or if the arrays are contiguous', async () => {
    assert.deepEqual(await told(textWith(scale)), []);
    assert.deepEqual(await told(textWith(copy, ', contiguous')), []);
  });

  it('is neither lost nor gained against a build with no version for contiguous arrays', async () => {
    for (const target of ['haswell', 'skylake-avx512']) {
      const command = `${flang} -fno-version-loops-for-stride -march=${target}`;
      assert.deepEqual(await told(textWith(copy), command), []);
    }
  });
});

describe("LLVM's copy of a loop for an empty inner loop", () => {
  it('does not pass for the loop, nor meet its expectation', async () => {
    const name = 'empty-copy-vectorized.c';
    const analysis = await analysisOf(name, textOf(name), 'clang-19');
    const findings = await analysis.findings();
    const outer = loopOn(findings, 3);
    assert.deepEqual(
      [outer.title, outer.level],
      ['not vectorized: contains another loop', 'quiet'],
    );
    assert.match(outer.caveats[0], /copy of this loop/);
    const { text, loops } = await analysis.compiled(analysis.source(outer.path));
    assert.deepEqual(
      unmetExpectations(text, loops, findings).map(({ line }) => line),
      [3],
    );
  });

  for (const name of ['empty-copy-lost.c', 'empty-copy-unrolled.c']) {
    it(`is no loss in ${name}`, async () => {
      assert.deepEqual(await lossesIn(name, 'clang-19'), []);
    });
  }

  it('is not told as a removed loop', async () => {
    const name = 'empty-copy-removed.c';
    const findings = await findingsIn(name, textOf(name), 'clang-19', { minor: true });
    assert.deepEqual(listed(findings), ['4: vectorized 4×4']);
  });

  it('is told when the inner loop was inlined, and a loop around an unrolled one is left alone', async () => {
    const text = `#include <numeric>
static double add(const double *row, int n) {
  double t = 1;
  for (int c = 0; c < n; c++) t += row[c];
  return t;
}
static double twice(const double *row, int n) { return 2 * add(row, n); }
void helper(int rows, int n, const double *__restrict m, double *__restrict out) {
  for (int r = 0; r < rows; r++) out[r] = twice(m + (long)r * n, n);
}
void library(int rows, long n, const double *__restrict m, double *__restrict out) {
  for (int r = 0; r < rows; r++)
    out[r] = std::accumulate(m + r * n, m + r * n + n, 1.0);
}
void unrolled(int rows, const double *__restrict m, double *__restrict out) {
  for (int r = 0; r < rows; r++) out[r] = twice(m + r * 2L, 2);
}
`;
    const findings = await findingsIn('a.cpp', text, 'clang++-19');
    assert.deepEqual(
      [9, 12, 16].map((line) => loopOn(findings, line)?.verdict),
      ['missed', 'missed', 'applied'],
    );
  });
});

describe('a loop that both builds unroll fully', () => {
  it('is no loss, although the vectorizer names it in one', async () => {
    const text = `subroutine f(l, m, n, a, b, c, e, at)
  integer :: l, m, n, at(*), i, j, k
  real(8), dimension(n, m, l) :: a, b, c
  real(8) :: e(m, *)
  !$omp parallel do schedule(guided) collapse(2)
  do k = 1, l
    do j = 1, m
      do i = 1, 3
        a(i, j, k) = b(at(i), j, k) / c(i, j, k)
      end do
      e(j, k) = b(1, j, k) * 2
    end do
  end do
end subroutine
`;
    const withOpenMP = await findingsIn('a.f90', text, 'flang-new-19 -fopenmp');
    const verdicts = withOpenMP.filter(({ line }) => line === 8).map(({ verdict }) => verdict);
    assert.deepEqual(verdicts.sort(), ['applied', 'missed']);
    assert.ok(!(await lossesIn('a.f90', 'flang-new-19', '-fopenmp', text)).includes(8));
  });
});
