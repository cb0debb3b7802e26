// Lets a math function such as `sin` become a call of glibc's vector version.
//
// Before:
//     clang -O3
// After:
//     clang -O3 -fno-math-errno -fveclib=libmvec
import { mayCallMath } from '../clues.js';
import { type FlagSpellings, addingFlags } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';

const flags: FlagSpellings = {
  clang: '-fno-math-errno -fveclib=libmvec',
  gcc: '-ffast-math',
  unless: /^-fveclib=/,
};

const promise =
  "Nothing reads `errno` after a math function, and the last digits do not matter: glibc's vector functions are a little less exact.";

/** GCC uses the vector functions only under `-ffast-math`, which asks for more. */
const promiseToGcc = `${promise} No value is NaN or infinite, and no code needs its floating-point operations in the order written.`;

export const vectorMath: Fix = {
  name: 'vector-math',
  causes: ['math-call'],
  alsoWhen: mayCallMath,
  make: ({ toolchain }) =>
    addingFlags(
      flags,
      toolchain.family === 'gcc'
        ? { promise: promiseToGcc, promises: uncheckable('errno', 'rounding', 'finite-values') }
        : { promise, promises: uncheckable('errno', 'rounding') },
      toolchain,
    ),
};
