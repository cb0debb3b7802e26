import { copyLoop, describeFix } from './support.js';

describeFix('vector-math', {
  edits: [
    [
      'names the library for clang',
      copyLoop,
      copyLoop,
      { flags: ['-fno-math-errno'], adds: ['-fveclib=libmvec'] },
    ],
    ['needs -ffast-math with GCC', copyLoop, copyLoop, { family: 'gcc', adds: ['-ffast-math'] }],
  ],
  refusals: [['where another library is chosen', copyLoop, { flags: ['-fveclib=SVML'] }]],
});
