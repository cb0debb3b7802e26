// Gives GCC at `-O2` the cost model of `-O3`, which allows overlap checks and leftover loops.
//
// Before:
//     gcc -O2
// After:
//     gcc -O2 -fvect-cost-model=dynamic
import { isReasonVague } from '../clues.js';
import { type FlagSpellings, addingFlags } from '../flags.js';
import type { Fix } from '../model.js';

const flags: FlagSpellings = {
  gcc: '-fvect-cost-model=dynamic',
  unless: /^-O(?:3|fast)$/,
};

const promise = 'Nothing about the results. The code may grow.';

export const costModel: Fix = {
  name: 'cost-model',
  causes: ['cost'],
  alsoWhen: isReasonVague,
  make: ({ toolchain }) => addingFlags(flags, { promise, promises: [] }, toolchain),
};
