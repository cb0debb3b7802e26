// Multiplies and divides complex numbers by the plain formulas, without the call that rescues a NaN.
//
// Before:
//     g++ -O3
// After:
//     g++ -O3 -fcx-limited-range
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';
import { nearbyCode } from '../syntax/types.js';

const flags: FlagSpellings = {
  clang: '-fcx-limited-range',
  gcc: '-fcx-limited-range',
  unless: fastMath,
};

const promise =
  'No complex product or quotient involves an infinity, or overflows on the way. The call of `__mulsc3` or its like, which mends such a result, is left out, so it stays NaN.';

export const limitedRange: Fix = {
  name: 'limited-range',
  causes: [],
  alsoWhen: (miss) =>
    /[*/]/.test(miss.parsed?.body.text ?? '*') && /\b_?complex\b/i.test(nearbyCode(miss)),
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('complex-range') }, toolchain),
};
