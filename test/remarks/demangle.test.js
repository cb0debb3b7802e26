import assert from 'node:assert/strict';
import { readableName } from '../../src/remarks/demangle.js';

describe('the readable name of a function', () => {
  it("is the source's, for gfortran's procedures and their clones", () => {
    assert.equal(readableName('__grid_MOD_step'), 'grid::step');
    assert.equal(readableName('__grid_MOD_step.constprop.0'), 'grid::step');
    assert.equal(readableName('__grid_MOD_step._omp_fn.0'), 'parallel region in grid::step');
    assert.equal(readableName('MAIN__'), 'main program');
    assert.equal(readableName('total_.isra.0', 'k.f'), 'total');
    assert.equal(readableName('total_._omp_fn.1', 'k.f90'), 'parallel region in total');
    assert.equal(readableName('inner.0', 'k.f90'), 'inner');
  });

  it('keeps a last underscore outside Fortran', () => {
    assert.equal(readableName('solve_', 'solve.c'), 'solve_');
    assert.equal(readableName('solve_'), 'solve_');
  });

  it("has the type and not the trait, for a method of Rust's", () => {
    assert.equal(
      readableName('_RNvYjNtNtCsgEmfK2I1SDS_4core3cmp3Ord3minCsh537bOAIRKx_3lib'),
      'usize::min',
    );
  });
});
