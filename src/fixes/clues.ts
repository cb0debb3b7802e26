// Signs that a fix is worth a compile, although the compiler's reason does not call for it.
import { callsMath } from '../findings/advice/code.js';
import type { Cause } from '../findings/advice/index.js';
import type { Statement } from '../findings/model.js';
import type { Miss } from './model.js';

/** The causes that go away once the compiler knows more about a loop's pointers and bounds. */
export const memoryCauses: readonly Cause[] = ['array-bounds', 'aliasing', 'trip-count'];

export const hasCause = ({ finding }: Miss, cause: Cause): boolean =>
  finding.reasons.some((reason) => reason.cause === cause);

/** GCC's reasons often name only the last thing that it tried. */
export function isReasonVague({ finding, toolchain }: Miss): boolean {
  if (finding.topic === 'inlining') return false;
  return toolchain.family === 'gcc' || finding.reasons.every(({ cause }) => cause === undefined);
}

/** A math function may hide behind another reason. */
export function mayCallMath(miss: Miss): boolean {
  const mayBeCall =
    miss.toolchain.family === 'gcc' || hasCause(miss, 'call') || hasCause(miss, 'trip-count');
  return mayBeCall && callsMath(miss.parsed?.body.text ?? '');
}

export const isCarriedValue = ({ name }: Statement): boolean => name.startsWith('NonReduction');
