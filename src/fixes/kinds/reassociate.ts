// Lets a floating-point sum be added in another order.
//
// Before:
//     cc -O3
// After:
//     cc -O3 -fassociative-math -fno-signed-zeros -fno-trapping-math
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';

const flags: FlagSpellings = {
  clang: '-fassociative-math -fno-signed-zeros -fno-trapping-math',
  gcc: '-fassociative-math -fno-signed-zeros -fno-trapping-math',
  flang: '-fassociative-math -fno-signed-zeros',
  unless: fastMath,
};

const promise =
  'No code that gets these flags needs its floating-point operations in the order written. Results round differently, and compensated sums break.';

export const reassociate: Fix = {
  name: 'reassociate',
  causes: ['float-order'],
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('rounding') }, toolchain),
};
