// Lets a search for the largest or smallest value ignore NaN.
//
// Before:
//     clang -O3
// After:
//     clang -O3 -ffinite-math-only -fno-signed-zeros
import { isCarriedValue } from '../clues.js';
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, type Miss, uncheckable } from '../model.js';

const flags: FlagSpellings = {
  clang: '-ffinite-math-only -fno-signed-zeros',
  gcc: '-ffinite-math-only -fno-signed-zeros -fno-trapping-math',
  flang: '-fno-honor-nans -fno-honor-infinities -fno-signed-zeros',
  unless: fastMath,
};

const promise =
  'No value in the code that gets these flags is NaN or infinite. If one is, results are undefined, and `isnan` says no.';

/** The compiler reports such a search as a value that is carried between iterations. */
function maySearchForExtreme({ finding, toolchain, parsed }: Miss): boolean {
  const isCarried = toolchain.family === 'gcc' || finding.reasons.some(isCarriedValue);
  return isCarried && /[^-][<>]|\bf?(?:min|max)f?\s*\(/.test(parsed?.body.text ?? '');
}

export const finiteMath: Fix = {
  name: 'finite-math',
  causes: [],
  alsoWhen: maySearchForExtreme,
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('finite-values') }, toolchain),
};
