import { copyLoop, describeFix } from './support.js';

describeFix('no-math-errno', {
  edits: [['adds its flag', copyLoop, copyLoop, { adds: ['-fno-math-errno'] }]],
  refusals: [
    ['where the build has the flag', copyLoop, { flags: ['-fno-math-errno'] }],
    ['under -ffast-math', copyLoop, { flags: ['-ffast-math'] }],
    ['to flang', copyLoop, { language: 'fortran' }],
  ],
});
