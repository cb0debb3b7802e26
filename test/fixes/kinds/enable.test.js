import { copyLoop, copyLoopUnder, describeFix } from './support.js';

const enabled = copyLoopUnder('#pragma clang loop vectorize(enable)');

describeFix('enable', {
  edits: [
    ['adds the pragma', copyLoop, enabled],
    [
      'replaces a pragma that disables',
      copyLoopUnder('#pragma clang loop vectorize(disable)'),
      enabled,
    ],
  ],
  refusals: [
    ['twice', enabled],
    ['over a stronger pragma', copyLoopUnder('#pragma clang loop vectorize(assume_safety)')],
    ['to GCC', copyLoop, { family: 'gcc' }],
  ],
});
