// What the fixes that put a pragma on a loop have in common.
import { unique } from '../support/collections.js';
import { codeList } from '../support/prose.js';
import { isIndependenceProven } from './dependences/proof.js';
import { scatteredWrites } from './dependences/visible.js';
import { type Remedy, noPromise, uncheckable } from './model.js';
import { directivesOf, pragmaBefore } from './syntax/directives.js';
import type { ParsedLoop } from './syntax/loop.js';
import { scalarRoles } from './syntax/scalars.js';
import { isIntegerType, typeOf } from './syntax/types.js';

export const reordering =
  'Floating-point sums may be added in another order, which rounds differently.';

export const independentIterations = (example: string): string =>
  `No iteration reads or writes memory that another writes${example}. If one does, the results are wrong, with no warning.`;

export const hasReduction = (parsed: ParsedLoop): boolean =>
  scalarRoles(parsed).some(({ kind, name }) => {
    const variable = parsed.writes.find(({ target }) => target.text === name)?.target;
    return kind === 'reduction' && !isIntegerType((variable && typeOf(variable)) ?? '');
  });

/** The promise of a pragma that declares the iterations independent. */
export function independence(
  parsed: ParsedLoop,
  mayReorder: boolean,
): Pick<Remedy, 'promise' | 'promises'> {
  const scattered = unique(scatteredWrites(parsed));
  const example =
    scattered.length > 0 ? `: no two of them reach the same ${codeList(scattered)}` : '';
  const isProven =
    isIndependenceProven(parsed) && scalarRoles(parsed).every(({ kind }) => kind !== 'carried');
  const promise = isProven ? noPromise : independentIterations(example);
  const promises = isProven ? [] : [{ kind: 'independence' } as const];
  if (!mayReorder || !hasReduction(parsed)) return { promise, promises };
  return {
    promise: isProven ? reordering : `${promise} ${reordering}`,
    promises: [...promises, ...uncheckable('rounding')],
  };
}

/** Adds a `#pragma clang loop`. Clang refuses two hints of one name, so an earlier one is replaced. */
export function loopHint(
  parsed: ParsedLoop,
  hint: string,
  value: string,
): Pick<Remedy, 'title' | 'files'> | undefined {
  const { loop, draft } = parsed;
  const text = `${hint}(${value})`;
  let edit = pragmaBefore(loop, `#pragma clang loop ${text}`, draft);
  for (const directive of directivesOf(loop, draft)) {
    const earlier = new RegExp(`\\b${hint}\\s*\\(\\s*(\\w+)\\s*\\)`).exec(directive.text);
    if (!earlier) continue;
    if (earlier[1] === value || earlier[1] === 'assume_safety') return undefined;
    const start = directive.start + earlier.index;
    edit = { start, end: start + earlier[0].length, text };
  }
  return { title: `Add \`#pragma clang loop ${text}\``, files: draft.with([edit]) };
}
