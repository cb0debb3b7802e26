// GCC tries each vector size in turn, and reports why the last and smallest failed: most often "no
// vectype", which misleads. The real obstacle is the one that its log gives for the first size.
import type { LogFacts } from './log.js';
import { type Fields, type GccRecord, fieldsOf, listOf, recordOf } from './record.js';

/** LLVM's name for a reason where one fits, so that advice and comparisons hold for both. */
const names: readonly (readonly [RegExp, string])[] = [
  [/clobbers memory: (?:__asm__|__atomic|__sync)/, 'CantVectorizeInstruction'],
  [/clobbers memory|function is not vectorizable|contains function calls/, 'CantVectorizeLibcall'],
  [/nested loops|loop nest containing|inner.loop|outer.?loop/i, 'NotInnerMostLoop'],
  [/control flow in loop|multiple exits|latch block not empty|can throw/, 'ControlFlowInLoop'],
  // These are GCC's words for an exit that is no plain test, such as a `return` in a `switch`.
  [/Infinite loop detected|Unhandled loop exit/, 'ControlFlowInLoop'],
  [/number of iterations cannot be computed/, 'CantComputeNumberOfIterations'],
  [/unsupported use in stmt|unexpected pattern|relevant PHI/, 'NonReductionValueUsedOutsideLoop'],
  [/data dependence|dependence between data-refs|possible alias/, 'UnsafeDep'],
  [/versioning for alias|runtime alias check/, 'CantReorderMemOps'],
  [/would need to be peeled/, 'NeedsLeftoverLoop'],
  [/profitable|iteration count (?:smaller|too small)/, 'VectorizationNotBeneficial'],
  [/no reduc code|in-order (?:\w+ )?reduction/, 'CantReorderFPOps'],
  [/multiple types in double reduction/, 'MixedTypeReduction'],
  [/volatile type/, 'NonSimpleLoad'],
  [/no vectype|unsupported data-type/, 'CantVectorizeInstructionReturnType'],
  [/scatter|gather|access pattern|data ref analysis|bad data access/, 'IrregularAccess'],
  [/not supported|bad operation/, 'UnsupportedOperation'],
];

/** Complaints that GCC makes of code which it vectorizes if the loop has one exit and a count. */
const ofExits = new Set([
  'NotVectorized',
  'UnsafeDep',
  'NonReductionValueUsedOutsideLoop',
  'CantVectorizeInstructionReturnType',
  'IrregularAccess',
]);

export function reasonName({ text, writer }: GccRecord, facts: LogFacts): string {
  const worded = names.find(([pattern]) => pattern.test(text))?.[1];
  // GCC 15 no longer sums these up as "bad operation". Its checks of operations are `vectorizable_*`.
  const name =
    worded ?? (writer.startsWith('vectorizable_') ? 'UnsupportedOperation' : 'NotVectorized');
  const isOfExit = /early (?:break|exit)/.test(text) || (ofExits.has(name) && !isProven.test(text));
  if (isOfExit && facts.hasEarlyExit) return 'ControlFlowInLoop';
  return isOfExit && facts.isUncounted ? 'CantComputeNumberOfIterations' : name;
}

const isProven = /dependence distance|dependence between data-refs/;

/** Failures that GCC logs and then carries on from. */
const harmless = /misalign|unaligned|step unknown|Build SLP failed|^reduc op not supported/i;

/** Why the first vector size failed, if `log` shows that others were tried after it. */
export function firstReasonIn(log: Fields): GccRecord | undefined {
  const records = flatten(log);
  const first: GccRecord[] = [];
  let hasFailed = false;
  for (const record of records) {
    if (hasFailed && /^\*+ Re-trying/.test(record.text)) return reasonAmong(first);
    hasFailed ||= /^\*+ Analysis +failed/.test(record.text);
    if (!hasFailed) first.push(record);
  }
  return undefined;
}

function* flatten(fields: Fields): Generator<GccRecord> {
  yield recordOf(fields);
  for (const child of listOf(fields.children)) yield* flatten(fieldsOf(child));
}

/** From GCC 15 on, the summaries after the empty record at the fault may be empty too. */
function indexOfFault(attempt: readonly GccRecord[]): number {
  const failures = attempt.filter(({ kind }) => kind === 'failure');
  const lastWorded = failures.findLastIndex(({ text }) => text !== '');
  const fault = failures[lastWorded + 1] ?? failures.findLast(({ text }) => text === '');
  return fault ? attempt.indexOf(fault) : -1;
}

/** An attempt ends with a detail, an empty record at the statement at fault, and a summary. */
function reasonAmong(attempt: readonly GccRecord[]): GccRecord | undefined {
  const at = indexOfFault(attempt);
  const fault = attempt[at];
  if (!fault) return undefined;
  const isFailure = ({ kind, text }: GccRecord): boolean =>
    kind === 'failure' && text !== '' && !harmless.test(text);
  const summary = attempt.slice(at + 1).find(isFailure);
  const before = attempt.slice(0, at);
  const last = before.at(-1);
  const isOnDependence = /^dependence distance|early break|may trap/.test(last?.text ?? '');
  const isAboutChecks = ({ text }: GccRecord): boolean => text.startsWith('versioning for alias');
  // The need for a run-time check is the obstacle only if GCC names no other.
  const detail = summary?.text.includes('data dependence')
    ? isOnDependence && last
    : before.findLast((record) => isFailure(record) && !(summary && isAboutChecks(record)));
  const parts = [detail, summary].flatMap((part) => part || []);
  // Only a loop with an early exit needs aligned loads, which cannot run over the end of a page.
  if (!summary && last?.kind === 'failure' && /align/.test(last.text)) parts.splice(0, 1, last);
  const [first] = parts;
  if (!first) return undefined;
  const args = parts.flatMap((part, index) => [
    ...(index > 0 ? [{ key: 'String', value: ' ' }] : []),
    ...part.args,
  ]);
  return { ...fault, writer: first.writer, args, text: parts.map(({ text }) => text).join(' ') };
}
