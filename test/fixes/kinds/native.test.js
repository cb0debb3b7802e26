import { copyLoop, describeFix } from './support.js';

describeFix('native', {
  edits: [['names this processor', copyLoop, copyLoop, { adds: ['-march=native'] }]],
  refusals: [['where the build names a processor', copyLoop, { flags: ['-march=haswell'] }]],
});
