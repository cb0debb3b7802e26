import { copyLoop, describeFix } from './support.js';

describeFix('cost-model', {
  edits: [
    [
      'adds its flag for GCC at -O2',
      copyLoop,
      copyLoop,
      { family: 'gcc', flags: ['-O2'], adds: ['-fvect-cost-model=dynamic'] },
    ],
  ],
  refusals: [
    ['at -O3', copyLoop, { family: 'gcc', flags: ['-O3'] }],
    ['to clang', copyLoop, { flags: ['-O2'] }],
  ],
});
