import { copyLoop, copyLoopUnder, describeFix } from './support.js';

const distributed = copyLoopUnder('#pragma clang loop distribute(enable)');

describeFix('distribute', {
  edits: [['adds the pragma', copyLoop, distributed]],
  refusals: [
    ['twice', distributed],
    ['to GCC', copyLoop, { family: 'gcc' }],
  ],
});
