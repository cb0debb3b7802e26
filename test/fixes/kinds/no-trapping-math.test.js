import { copyLoop, describeFix } from './support.js';

describeFix('no-trapping-math', {
  edits: [
    ['adds that flag alone', copyLoop, copyLoop, { family: 'gcc', adds: ['-fno-trapping-math'] }],
  ],
  refusals: [['under -ffast-math', copyLoop, { family: 'gcc', flags: ['-ffast-math'] }]],
});
