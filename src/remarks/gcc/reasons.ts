// GCC tries each vector size in turn, and reports why the last and smallest failed: most often "no
// vectype", which misleads. The real obstacle is the one that its log gives for the first size.
import { type Fields, type GccRecord, fieldsOf, listOf, recordOf } from './record.js';

/** LLVM's name for a reason where one fits, so that advice and comparisons hold for both. */
const names: readonly (readonly [RegExp, string])[] = [
  [/clobbers memory: (?:__asm__|__atomic|__sync)/, 'CantVectorizeInstruction'],
  [/clobbers memory|function is not vectorizable|contains function calls/, 'CantVectorizeLibcall'],
  [/nested loops|loop nest containing|inner.loop|outer.?loop/i, 'NotInnerMostLoop'],
  [/control flow in loop|multiple exits|latch block not empty|can throw/, 'ControlFlowInLoop'],
  [/number of iterations cannot be computed/, 'CantComputeNumberOfIterations'],
  [/unsupported use in stmt|unexpected pattern/, 'NonReductionValueUsedOutsideLoop'],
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

export const reasonName = ({ text }: GccRecord): string =>
  names.find(([pattern]) => pattern.test(text))?.[1] ?? 'NotVectorized';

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

/** An attempt ends with a detail, an empty record at the statement at fault, and a summary. */
function reasonAmong(attempt: readonly GccRecord[]): GccRecord | undefined {
  const at = attempt.findLastIndex(({ kind, text }) => kind === 'failure' && text === '');
  const fault = attempt[at];
  if (!fault) return undefined;
  const isFailure = ({ kind, text }: GccRecord): boolean =>
    kind === 'failure' && text !== '' && !harmless.test(text);
  const summary = attempt.slice(at + 1).find(isFailure);
  const before = attempt.slice(0, at);
  const distance = before.at(-1)?.text.startsWith('dependence distance')
    ? before.at(-1)
    : undefined;
  const isAboutChecks = ({ text }: GccRecord): boolean => text.startsWith('versioning for alias');
  // The need for a run-time check is the obstacle only if GCC names no other.
  const detail = summary?.text.includes('data dependence')
    ? distance
    : before.findLast((record) => isFailure(record) && !(summary && isAboutChecks(record)));
  const parts = [detail, summary].flatMap((part) => part ?? []);
  if (parts.length === 0) return undefined;
  const args = parts.flatMap((part, index) => [
    ...(index > 0 ? [{ key: 'String', value: ' ' }] : []),
    ...part.args,
  ]);
  return { ...fault, args, text: parts.map(({ text }) => text).join(' ') };
}
