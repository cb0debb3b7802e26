// Lets GCC compute both sides of a floating-point condition, as clang does by default.
//
// Before:
//     gcc -O3
// After:
//     gcc -O3 -fno-trapping-math
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';

const flags: FlagSpellings = { gcc: '-fno-trapping-math', unless: fastMath };

const promise =
  'Nothing traps on floating-point exceptions or tests their flags. Values, NaN among them, stay as they are.';

export const noTrappingMath: Fix = {
  name: 'no-trapping-math',
  causes: ['control-flow'],
  alsoWhen: ({ parsed, toolchain }) =>
    toolchain.language === 'fortran' ||
    /\b(?:if|min|max|floor|ceil|trunc|round)f?\b|\?/.test(parsed?.body.text ?? ''),
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('traps') }, toolchain),
};
