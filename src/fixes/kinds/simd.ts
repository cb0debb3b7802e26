// Tells any compiler, with OpenMP's `simd`, that no iteration depends on another.
//
// Before:
//     for (int i = 0; i < n; i++) s += a[i];
// After:
//     #pragma omp simd reduction(+:s)
//     for (int i = 0; i < n; i++) s += a[i];
import type { Node } from '@vscode/tree-sitter-wasm';
import { groupBy } from '../../support/collections.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import { implies } from '../dependences/constraints.js';
import { nestOf } from '../dependences/nest.js';
import { minus, scaled } from '../dependences/polynomial.js';
import { independence } from '../hints.js';
import type { Fix, Remedy } from '../model.js';
import { declarationOf } from '../syntax/declarations.js';
import {
  appended,
  constructOf,
  directivesOf,
  listedIn,
  pragmaBefore,
} from '../syntax/directives.js';
import { type Edit, insertion } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { field, operatorOf } from '../syntax/nodes.js';
import { type Role, scalarRoles } from '../syntax/scalars.js';
import { mayLeave } from '../syntax/surround.js';

export const simd: Fix = {
  name: 'simd',
  causes: [
    ...memoryCauses,
    'float-order',
    'control-flow',
    'cost',
    'code-size',
    'early-exit',
    'disabled',
  ],
  alsoWhen: isReasonVague,
  assertsIndependence: true,
  forces: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, draft, toolchain, workSharing } = parsed;
  const listed = workSharing ? listedIn(workSharing, '(?:last)?private|reduction|linear') : [];
  const roles = scalarRoles(parsed).filter(({ name }) => !listed.includes(name));
  if (toolchain.family === 'gcc' && mayUseIterators(loop)) return undefined;
  if (!isCanonical(parsed) || roles.some(({ kind }) => kind === 'carried')) return undefined;
  if (!workSharing && losesValue(parsed, roles)) return undefined;
  const clauses = clausesFor(roles);
  const hasSimd = toolchain.hasOpenMP || toolchain.flags.includes('-fopenmp-simd');
  const flags = hasSimd ? [] : ['-fopenmp-simd'];
  let edits: Edit[];
  let title: string;
  if (workSharing) {
    const construct = constructOf(workSharing);
    const word = construct.endsWith('simd') ? '' : ' simd';
    if (/\bloop$/.test(construct) || (word + clauses === '' && hasSimd)) return undefined;
    edits = [appended(workSharing, clauses), insertion(workSharing.start + construct.length, word)];
    title = word + clauses && `Add \`${(word + clauses).trim()}\` to the loop's OpenMP directive`;
  } else {
    // A macro before the loop may hide a directive, which a second one must not be put between.
    if (directivesOf(loop, draft).some(({ text }) => !text.includes('#'))) return undefined;
    edits = [pragmaBefore(loop, `#pragma omp simd${clauses}`, draft, true)];
    const shown = clausesFor(roles.filter(({ kind }) => kind === 'reduction'));
    title = `Add \`#pragma omp simd${shown}\``;
  }
  if (!hasSimd) title = title ? `${title}, with \`-fopenmp-simd\`` : 'Compile with `-fopenmp-simd`';
  const files = edits.some(({ text }) => text !== '')
    ? draft.with(edits)
    : new Map<string, Buffer>();
  return { title, ...independence(parsed, true), files, flags };
}

/** OpenMP takes only a loop that holds its counter against a bound, and that is not left early. */
function isCanonical({ loop, counter, writes }: ParsedLoop): boolean {
  if (mayLeave(loop)) return false;
  if (loop.type === 'for_range_loop') return true;
  const condition = field(loop, 'condition');
  const isCounter = (node: Node | undefined): boolean =>
    node !== undefined && node.text === counter?.name;
  return (
    field(loop, 'initializer') !== undefined &&
    /^(?:[<>]=?|!=)$/.test(operatorOf(condition)) &&
    [field(condition, 'left'), field(condition, 'right')].some(isCounter) &&
    !writes.some(({ target }) => isCounter(target))
  );
}

/** If the loop has no iteration, OpenMP leaves its counter and its `lastprivate` variables undefined. */
function losesValue(parsed: ParsedLoop, roles: readonly Role[]): boolean {
  const { loop } = parsed;
  const { levels, values, variables } = nestOf(parsed, loop, 'values');
  const { first, last, step = 1, header } = levels[0] ?? {};
  if (first && last && implies(values.facts, scaled(minus(last, first), step))) return false;
  const temporaries = parsed.writes
    .map(({ target }) => target)
    .filter(({ text }) => roles.some(({ kind, name }) => kind === 'temporary' && name === text));
  return [...temporaries, ...(header ? [header.counter] : [])].some(
    (use) => !variables.isDeadAfter(variables.declarationOf(use), loop),
  );
}

/** GCC refuses `simd` on a loop whose counter is an object. */
function mayUseIterators(loop: Node): boolean {
  const range = field(loop, 'right');
  if (range) return declarationOf(range.text, loop)?.shape !== 'array';
  return /begin\s*\(|iterator\b/.test(field(loop, 'initializer')?.text ?? '');
}

function clausesFor(roles: readonly Role[]): string {
  const openingOf = (role: Role): string =>
    role.kind === 'reduction' ? `reduction(${role.operator}:` : 'lastprivate(';
  return [...groupBy(roles, openingOf)]
    .map(([opening, same]) => ` ${opening}${same.map(({ name }) => name).join(', ')})`)
    .join('');
}
