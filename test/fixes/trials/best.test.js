// Which candidate comes first, on the smallest forms of loops from real programs.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { factsOf, worksIn } from '../../../src/reports/trial/sentences.js';
import { faros, folderWith, root } from '../../support/cli.js';
import { applyPatch, outcomesOf, trialIn } from './support.js';

const optimized = ['-O3', '-march=haswell'];

async function trialAt(place, compile, names, text) {
  const [file] = place.split(':');
  const source = text ?? readFileSync(path.join(root, 'test', 'fixtures', 'fixes', file));
  const folder = folderWith({ [file]: source });
  const command = [...compile.split(' '), ...optimized];
  return { folder, command, trial: await trialIn(folder, place, command, names) };
}

function outputOf(folder, [compiler, ...flags], file) {
  execFileSync(compiler, [...flags, file, '-lm', '-o', 'run'], { cwd: folder });
  return execFileSync(path.join(folder, 'run'), { encoding: 'utf8' });
}

const columns = `subroutine sweep(a, n)
  real :: a(n, n)
  do i = 1, n
    do j = 2, n
      a(i, j) = a(i, j - 1) * 2
    end do
  end do
end subroutine
`;
const gather = `subroutine gather(a, b, n, k)
  real :: a(*), b(*)
  do i = 1, n
    a(i) = a(i + k) * b(i)
  end do
end subroutine
`;

describe('the best candidate', () => {
  // The place, the compile, the winner, its rivals, and whether the source is a whole program.
  for (const [place, compile, best, rivals = '', isProgram] of [
    ['argmax.c:5', 'clang-19', 'two-pass', 'finite-math', true],
    ['guarded-sum.c:5', 'clang-19', 'select-sum,enable', '', true],
    ['guarded-sum.c:5', 'gcc', 'select-sum,reassociate'],
    ['stored-again.c:3', 'clang-19 -fopenmp', 'local-element,simd'],
    ['wrapped-root.cpp:5', 'clang++-19 -fopenmp', 'no-math-errno', 'finite-math'],
    ['array-parameter.c:3', 'clang-19 -fopenmp', 'firstprivate'],
    ['byte-member.cpp:10', 'clang++-19', 'local-copies', 'simd'],
    ['byte-member.cpp:10', 'g++', 'local-copies'],
    ['unsigned-index.c:2', 'gcc', 'wide-index'],
    ['complex-product.cpp:6', 'g++', 'limited-range'],
    ['float-condition.c:5', 'gcc', 'no-trapping-math', 'finite-math', true],
    ['float-condition.c:9', 'gcc', 'no-trapping-math', 'finite-math'],
  ]) {
    it(`for ${place} with ${compile} is ${best}`, async () => {
      const { folder, command, trial } = await trialAt(
        place,
        compile,
        `${best},${rivals}`.split(','),
      );
      const [{ names, patch, flags }] = worksIn(trial);
      assert.equal(names.join(), best);
      if (!isProgram) return;
      const [file] = place.split(':');
      const before = outputOf(folder, command, file);
      if (patch) applyPatch(folder, patch);
      assert.equal(outputOf(folder, [...command, ...flags], file), before);
    });
  }

  it('is not one that still calls a function for each element', async () => {
    const { trial } = await trialAt('scalar-sine.c:6', 'clang-19');
    assert.deepEqual(outcomesOf(trial), { 'vector-math': 'works', 'no-math-errno': 'no-effect' });
    assert.equal(trial.candidates[1].result, 'calls sinf for each element');
  });

  it('says that it overrules the cost model, and promises nothing about sums that are not there', async () => {
    const { trial } = await trialAt('forced-slower.c:6', 'clang-19', ['enable']);
    const facts = factsOf(worksIn(trial)[0], trial, String)
      .map(({ text }) => text)
      .join(' ');
    assert.match(facts, /overrules the compiler's estimate.*Time it/);
    assert.doesNotMatch(facts, /sum/);
  });

  it("is sought in vain for clang's complex product, whose hidden call is named", async () => {
    const { folder, command } = await trialAt('complex-product.cpp:6', 'clang++-19', []);
    const { stdout } = faros(['compile', 'complex-product.cpp', '--', ...command], { cwd: folder });
    assert.match(stdout, /not vectorized: complex arithmetic[^]*__mulsc3/);
  });

  it('swaps Fortran loops', async () => {
    const { trial } = await trialAt('a.f90:4', 'gfortran', ['interchange'], columns);
    assert.deepEqual(outcomesOf(trial), { interchange: 'works' });
  });

  it("may be one of Fortran's directives", async () => {
    const compile = 'gfortran --param=vect-max-version-for-alias-checks=0';
    const { trial } = await trialAt('a.f90:3', compile, ['assume-safety', 'simd'], gather);
    assert.deepEqual(outcomesOf(trial), { 'assume-safety': 'works', simd: 'works' });
  });
});
