// Signs that a fix is worth a compile, although the compiler's reason does not call for it.
import { callsMath } from '../findings/advice/code.js';
import type { Cause } from '../findings/advice/index.js';
import type { Statement } from '../findings/model.js';
import { CallFinder } from '../source/call-text.js';
import { SourceText } from '../source/text.js';
import type { Miss } from './model.js';
import { nodesIn } from './syntax/nodes.js';
import { scalarRoles } from './syntax/scalars.js';
import { nearbyCode } from './syntax/types.js';

/** The causes that go away once the compiler knows more about a loop's pointers and bounds. */
export const memoryCauses: readonly Cause[] = ['array-bounds', 'aliasing', 'trip-count'];

export const hasCause = ({ finding }: Miss, cause: Cause): boolean =>
  finding.reasons.some((reason) => reason.cause === cause);

/** GCC's reasons often name only the last thing that it tried. */
export function isReasonVague({ finding, toolchain }: Miss): boolean {
  if (finding.topic === 'inlining') return false;
  return toolchain.family === 'gcc' || finding.reasons.every(({ cause }) => cause === undefined);
}

/** A math function may hide behind another reason, and behind a function of the user's own. */
export function mayCallMath(miss: Miss): boolean {
  const mayBeCall =
    miss.toolchain.family === 'gcc' || hasCause(miss, 'call') || hasCause(miss, 'trip-count');
  // The body that a template runs may be written anywhere near its call.
  if (mayBeCall && miss.finding.template)
    return !hasCause(miss, 'float-order') && mayCall(miss) && callsMath(nearbyCode(miss));
  const body = miss.parsed?.body;
  if (!mayBeCall || nodesIn(body, 'call_expression').length === 0) return false;
  return callsMath(body?.text ?? '') || callsMath(nearbyCode(miss));
}

/** False if a template's body is a lambda that stands in the call, and calls nothing. */
function mayCall({ finding: { path, loop }, read }: Miss): boolean {
  const bytes = path === undefined ? undefined : read(path);
  const body =
    bytes && loop && new CallFinder(new SourceText(bytes)).between(loop.headerEnd, loop.end);
  return !body || /\w\s*\(/.test(body);
}

export const isCarriedValue = ({ name }: Statement): boolean => name.startsWith('NonReduction');

/** Whether the value that the compiler could not place can only be a sum, which is no dependence. */
export function hasOnlySums({ finding, parsed }: Miss): boolean {
  const kinds = parsed ? scalarRoles(parsed).map(({ kind }) => kind) : [];
  const reported = finding.reasons.filter(({ cause }) => cause === 'dependence');
  return (
    reported.every(isCarriedValue) && kinds.includes('reduction') && !kinds.includes('carried')
  );
}
