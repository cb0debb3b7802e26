import { copyLoop, copyLoopUnder, describeFix } from './support.js';

const forClang = copyLoopUnder('#pragma clang loop vectorize(assume_safety)');
const forGcc = copyLoopUnder('#pragma GCC ivdep');

describeFix('assume-safety', {
  edits: [
    ["adds clang's pragma", copyLoop, forClang],
    ["adds GCC's pragma", copyLoop, forGcc, { family: 'gcc' }],
  ],
  refusals: [
    ['twice with clang', forClang],
    ['twice with GCC', forGcc, { family: 'gcc' }],
    [
      'with GCC to a loop that OpenMP shares out',
      copyLoopUnder('#pragma omp parallel for'),
      { family: 'gcc' },
    ],
  ],
});
