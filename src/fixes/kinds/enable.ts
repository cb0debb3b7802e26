// Asks clang to vectorize, which overrules its cost estimate and lets it reorder sums.
//
// Before:
//     for (int i = 0; i < n; i++)
// After:
//     #pragma clang loop vectorize(enable)
//     for (int i = 0; i < n; i++)
import { isReasonVague } from '../clues.js';
import { loopHint, reordering } from '../hints.js';
import { type Fix, type Remedy, uncheckable } from '../model.js';
import type { ParsedLoop } from '../syntax/loop.js';

export const enable: Fix = {
  name: 'enable',
  causes: ['float-order', 'early-exit', 'cost', 'code-size', 'disabled'],
  alsoWhen: isReasonVague,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit(parsed: ParsedLoop): Remedy | undefined {
  const hint =
    parsed.toolchain.family === 'llvm' ? loopHint(parsed, 'vectorize', 'enable') : undefined;
  const promise = `The last digits of a sum in this loop do not matter. ${reordering}`;
  return hint && { promise, promises: uncheckable('rounding'), ...hint };
}
