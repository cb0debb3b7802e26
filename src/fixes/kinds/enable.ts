// Asks clang to vectorize, which overrules its cost estimate and lets it reorder sums.
//
// Before:
//     for (int i = 0; i < n; i++)
// After:
//     #pragma clang loop vectorize(enable)
//     for (int i = 0; i < n; i++)
import { hasCause, isReasonVague } from '../clues.js';
import { hasReduction, loopHint, reordering } from '../hints.js';
import { type Fix, type Miss, noPromise, type Remedy, uncheckable } from '../model.js';
import type { ParsedLoop } from '../syntax/loop.js';

export const enable: Fix = {
  name: 'enable',
  causes: ['float-order', 'early-exit', 'cost', 'code-size', 'disabled'],
  alsoWhen: isReasonVague,
  forces: true,
  make: (miss) => miss.parsed && edit(miss, miss.parsed),
};

function edit(miss: Miss, parsed: ParsedLoop): Remedy | undefined {
  const hint =
    parsed.toolchain.family === 'llvm' ? loopHint(parsed, 'vectorize', 'enable') : undefined;
  // With another reason than cost, the compiler may not have got as far as a sum that a call hides.
  const isExact = hasCause(miss, 'cost') && !hasReduction(parsed);
  if (isExact) return hint && { promise: noPromise, promises: [], ...hint };
  const promise = `The last digits of a sum in this loop do not matter. ${reordering}`;
  return hint && { promise, promises: uncheckable('rounding'), ...hint };
}
