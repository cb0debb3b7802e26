// Lets a math function such as `sqrt` become an instruction, since it need not set `errno`.
//
// Before:
//     cc -O3
// After:
//     cc -O3 -fno-math-errno
import { mayCallMath } from '../clues.js';
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';

const flags: FlagSpellings = {
  clang: '-fno-math-errno',
  gcc: '-fno-math-errno',
  unless: fastMath,
};

const promise = 'Nothing reads `errno` after a math function. Code that does will miss the error.';

export const noMathErrno: Fix = {
  name: 'no-math-errno',
  causes: ['math-call'],
  alsoWhen: mayCallMath,
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('errno') }, toolchain),
};
