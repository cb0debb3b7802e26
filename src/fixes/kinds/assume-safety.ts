// Tells the compiler, with its own pragma, that no iteration depends on another.
//
// Before:
//     for (int i = 0; i < n; i++)
// After:
//     #pragma clang loop vectorize(assume_safety)     (with GCC: #pragma GCC ivdep)
//     for (int i = 0; i < n; i++)
import { isReasonVague, memoryCauses } from '../clues.js';
import { independence, loopHint } from '../hints.js';
import type { Fix, Remedy } from '../model.js';
import { directivesOf, pragmaBefore } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { field } from '../syntax/nodes.js';

export const assumeSafety: Fix = {
  name: 'assume-safety',
  causes: [...memoryCauses, 'control-flow'],
  alsoWhen: isReasonVague,
  assertsIndependence: true,
  forces: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, draft, toolchain, workSharing } = parsed;
  const isClang = toolchain.family === 'llvm';
  const promised = independence(parsed, isClang);
  if (isClang) {
    const hint = loopHint(parsed, 'vectorize', 'assume_safety');
    return hint && { ...promised, ...hint };
  }
  // GCC refuses the pragma on a loop without a condition.
  if (loop.type === 'for_statement' && !field(loop, 'condition')) return undefined;
  if (workSharing || directivesOf(loop, draft).some(({ text }) => /ivdep/.test(text)))
    return undefined;
  const files = draft.with([pragmaBefore(loop, '#pragma GCC ivdep', draft)]);
  return { ...promised, title: 'Add `#pragma GCC ivdep`', files };
}
