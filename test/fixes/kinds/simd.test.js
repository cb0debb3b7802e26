import { copyLoop, copyLoopUnder, describeFix } from './support.js';

const openmp = { flags: ['-fopenmp'] };
const sum = `float sum(float *a, int n) {
  float s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
`;

describeFix('simd', {
  edits: [
    [
      'adds the directive, and the flag that turns it on',
      copyLoop,
      copyLoopUnder('#pragma omp simd'),
      { adds: ['-fopenmp-simd'] },
    ],
    [
      "extends a loop's own directive",
      copyLoopUnder('#pragma omp parallel for'),
      copyLoopUnder('#pragma omp parallel for simd'),
      openmp,
    ],
    [
      'names a reduction',
      sum,
      sum.replace('  for', '  #pragma omp simd reduction(+:s)\n  for'),
      openmp,
    ],
  ],
  refusals: [
    ...['float &x : v', 'auto x = v.begin(); x != v.end(); ++x'].map((header) => [
      `with GCC to for (${header})`,
      `void f(std::vector<float> &v) {\n  for (${header}) use(x);\n}\n`,
      { ...openmp, family: 'gcc', path: 'a.cpp' },
    ]),
    ['to a loop that is left early', copyLoop.replace('a[i] = b[i]', 'if (a[i]) break'), openmp],
    ['to a loop with two conditions', copyLoop.replace('i < n', 'i < n && b[i]'), openmp],
    [
      'where a loop without iterations would lose a value that is read afterwards',
      'float f(float *a, int n, float t) {\n  for (int i = 0; i < n; i++) { t = a[i]; a[i] = t * t; }\n  return t;\n}\n',
      openmp,
    ],
    ['twice', copyLoopUnder('#pragma omp simd'), openmp],
    [
      'where a value is carried between iterations',
      sum.replace('s += a[i]', 's = s * s + a[i]'),
      openmp,
    ],
    ['under a macro that may hide a directive', copyLoopUnder('PARALLEL_FOR'), openmp],
  ],
});
