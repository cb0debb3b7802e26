// Asks clang to split a loop, so that the part without a dependence can be vectorized.
//
// Before:
//     for (int i = 0; i < n; i++)
// After:
//     #pragma clang loop distribute(enable)
//     for (int i = 0; i < n; i++)
import { loopHint } from '../hints.js';
import { type Fix, type Remedy, noPromise } from '../model.js';
import type { ParsedLoop } from '../syntax/loop.js';

export const distribute: Fix = {
  name: 'distribute',
  causes: ['dependence'],
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit(parsed: ParsedLoop): Remedy | undefined {
  const hint =
    parsed.toolchain.family === 'llvm' ? loopHint(parsed, 'distribute', 'enable') : undefined;
  return hint && { promise: noPromise, promises: [], ...hint };
}
