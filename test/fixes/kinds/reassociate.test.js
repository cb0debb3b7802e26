import { copyLoop, describeFix } from './support.js';

describeFix('reassociate', {
  edits: [
    [
      'adds the flags that the build lacks',
      copyLoop,
      copyLoop,
      { flags: ['-fno-trapping-math'], adds: ['-fassociative-math', '-fno-signed-zeros'] },
    ],
  ],
  refusals: [['under -Ofast', copyLoop, { flags: ['-Ofast'] }]],
});
