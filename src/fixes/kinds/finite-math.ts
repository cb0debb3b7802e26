// Lets a search for the largest or smallest value ignore NaN.
//
// Before:
//     clang -O3
// After:
//     clang -O3 -ffinite-math-only -fno-signed-zeros
import { isCarriedValue } from '../clues.js';
import { type FlagSpellings, addingFlags, fastMath } from '../flags.js';
import { type Fix, type Miss, type Remedy, uncheckable } from '../model.js';
import { scalarRoles } from '../syntax/scalars.js';
import type { Toolchain } from '../toolchain.js';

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
  const code = parsed?.body.text ?? '';
  const keepsValue =
    parsed !== undefined && scalarRoles(parsed).some(({ kind }) => kind === 'carried');
  return (
    isCarried && ((keepsValue && /[^-][<>]/.test(code)) || /\bf?(?:min|max)f?\s*\(/i.test(code))
  );
}

export const finiteMath: Fix = {
  name: 'finite-math',
  causes: [],
  alsoWhen: maySearchForExtreme,
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('finite-values') }, toolchain),
};

/** For an edit without a promise that leaves such a search behind. */
export function withFiniteMath(edit: Remedy, toolchain: Toolchain): Remedy {
  const added = addingFlags(flags, { promise, promises: uncheckable('finite-values') }, toolchain);
  if (!added?.flags) return edit;
  return { ...edit, ...added, title: `${edit.title}, with \`${added.flags.join(' ')}\`` };
}
