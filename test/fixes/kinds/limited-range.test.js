import { copyLoop, describeFix } from './support.js';

describeFix('limited-range', {
  edits: [
    ['adds that flag alone', copyLoop, copyLoop, { family: 'gcc', adds: ['-fcx-limited-range'] }],
  ],
  refusals: [['under -ffast-math', copyLoop, { family: 'gcc', flags: ['-ffast-math'] }]],
});
