import { copyLoop, describeFix } from './support.js';

describeFix('restrict', {
  edits: [
    [
      'marks the pointers in C',
      copyLoop,
      copyLoop.replace('*a, float *b', '*restrict a, float *restrict b'),
    ],
    [
      'uses the spelling of C++',
      copyLoop,
      copyLoop.replace('*a, float *b', '*__restrict a, float *__restrict b'),
      { path: 'a.cpp' },
    ],
    [
      'marks array parameters',
      copyLoop.replace('*a, float *b', 'a[], float b[8]'),
      copyLoop.replace('*a, float *b', 'a[restrict], float b[restrict 8]'),
    ],
  ],
  refusals: [
    [
      'to pointers whose addresses are passed on',
      copyLoop.replace('  for', '  swap(&a, &b);\n  for'),
    ],
    ['twice', copyLoop.replace('*a, float *b', '*restrict a, float *restrict b')],
    ['to globals', `float *a, *b;\n${copyLoop.replace('float *a, float *b, ', '')}`],
  ],
});
