// Allows all the vector instructions of this processor.
//
// Before:
//     cc -O3
// After:
//     cc -O3 -march=native
import { type FlagSpellings, addingFlags } from '../flags.js';
import { type Fix, uncheckable } from '../model.js';

const flags: FlagSpellings = {
  ...(process.arch === 'x64' && {
    clang: '-march=native',
    gcc: '-march=native',
    flang: '-march=native',
  }),
  unless: /^-m(?:arch|cpu)=/,
};

const promise =
  'The program runs only on processors with all the instructions of this one, and fused multiply-adds may round differently.';

export const native: Fix = {
  name: 'native',
  causes: ['cost', 'unsupported'],
  make: ({ toolchain }) =>
    addingFlags(flags, { promise, promises: uncheckable('processor') }, toolchain),
};
