import { copyLoop, describeFix } from './support.js';

describeFix('finite-math', {
  edits: [
    [
      'spells its flags for clang',
      copyLoop,
      copyLoop,
      { adds: ['-ffinite-math-only', '-fno-signed-zeros'] },
    ],
    [
      'spells them for flang',
      copyLoop,
      copyLoop,
      {
        language: 'fortran',
        adds: ['-fno-honor-nans', '-fno-honor-infinities', '-fno-signed-zeros'],
      },
    ],
  ],
  refusals: [['under -ffast-math', copyLoop, { flags: ['-ffast-math'] }]],
});
