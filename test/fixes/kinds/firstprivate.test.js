import { copyLoop, copyLoopUnder, describeFix } from './support.js';

const openmp = { flags: ['-fopenmp'] };
const parallel = copyLoopUnder('#pragma omp parallel for');

describeFix('firstprivate', {
  edits: [
    [
      'takes an array parameter for the pointer that it is',
      parallel.replace('*a', 'a[]'),
      copyLoopUnder('#pragma omp parallel for firstprivate(a, b, n)').replace('*a', 'a[]'),
      openmp,
    ],
    [
      'lists the pointers and bounds',
      parallel,
      copyLoopUnder('#pragma omp parallel for firstprivate(a, b, n)'),
      openmp,
    ],
    [
      'takes them out of shared',
      copyLoopUnder('#pragma omp parallel for shared(a, x)'),
      copyLoopUnder('#pragma omp parallel for shared(x) firstprivate(a, b, n)'),
      openmp,
    ],
  ],
  refusals: [
    ['without OpenMP', parallel],
    ['outside a parallel region', copyLoop, openmp],
    ['twice', copyLoopUnder('#pragma omp parallel for firstprivate(a, b, n)'), openmp],
  ],
});
