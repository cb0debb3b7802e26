// The calls that tell the runtime where a C or C++ loop and its iterations begin and end.
import type { Node } from '@vscode/tree-sitter-wasm';
import { constructOf, directivesOf, workSharingOf } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  enclosing,
  field,
  nodesIn,
  spelling,
  usesIn,
  writesIn,
} from '../syntax/nodes.js';
import { leadRowOf } from '../syntax/surround.js';
import { wrapping, type Checkable, type Piece, type Probe } from './model.js';
import { pointerProbe } from './pointers.js';
import { variablesOf } from './variables.js';

/** The labels give the functions their C names in C++ too. */
export const C_PRELUDE = [
  'void faros_enter(int, int)',
  'int faros_iterate(int, int, unsigned, void *)',
  'void faros_leave(int *)',
  'void faros_variable(int, const volatile void *, __SIZE_TYPE__, int)',
  'void *faros_through(int, int, __SIZE_TYPE__, const volatile void *)',
  'void *faros_same(const volatile void *)',
  'void faros_value(int, int, const volatile void *, __SIZE_TYPE__)',
]
  .map((declaration) => `${declaration} __asm__("${/faros_\w+/.exec(declaration)?.[0]}");`)
  .join(' ');

const kinds = ['independence', 'no-overlap', 'unchanged'];

export function cProbe(promised: Checkable, site: number, parsed: ParsedLoop): Probe {
  const { loop, body, workSharing } = parsed;
  const isOverlap = promised.kind === 'no-overlap';
  const scope = scopeOf(parsed, isOverlap ? (promised.loopsAround ?? 0) : 0);
  const pointers = isOverlap ? pointerProbe(promised.pointers, site, parsed) : undefined;
  const values =
    promised.kind === 'unchanged' ? [...promised.values] : isOverlap ? [] : boundOf(parsed);
  const checks = values.map((value, index) => valueCheck(value, site, index, parsed)).join('');
  const variables = variablesOf(site, parsed);
  const mask = isOverlap ? 2 ** Math.min(promised.pointers.length, 31) - 1 : 0;
  const start = `faros_iterate(${site}, ${kinds.indexOf(promised.kind)}, ${mask}, __builtin_frame_address(0))`;
  const opening = ` { int faros_${site} __attribute__((cleanup(faros_leave))) = ${start}; ${variables.calls}${checks}`;
  // A `continue` passes through the update, which OpenMP wants left as it is.
  const update = workSharing || checks === '' ? undefined : field(loop, 'update');
  const headerEnd = body.previousSibling?.endIndex ?? body.startIndex;
  return {
    names: pointers?.names ?? values,
    pieces: [
      ...entryOf(scope, site, parsed),
      ...wrapping(headerEnd, body.endIndex, site, opening, ` ${update ? '' : checks}}`),
      ...(update ? [{ at: update.endIndex, text: `, ({ ${checks} })`, rank: 0 }] : []),
      ...(pointers?.pieces ?? []),
      ...variables.pieces,
      ...keptOutOfLine(loop),
    ],
  };
}

/** The loop whose runs are told apart. Nothing may stand between loops that OpenMP collapses. */
function scopeOf({ loop, draft }: ParsedLoop, loopsAround: number): Node {
  const nest = [loop, ...enclosing(loop).filter(({ type }) => /^(?:for|while|do)_/.test(type))];
  const scope = nest[loopsAround] ?? loop;
  const sharing = workSharingOf(scope, draft);
  return (
    nest.find((each) => directivesOf(each, draft).some(({ start }) => start === sharing?.start)) ??
    scope
  );
}

function entryOf(scope: Node, site: number, { draft, workSharing }: ParsedLoop): Piece[] {
  const directives = directivesOf(scope, draft);
  // A macro may hide a directive, and a loop further in may start the team.
  const startsTeam = [...directives, ...(workSharing ? [workSharing] : [])].some(
    (each) => !each.text.includes('#') || /parallel|taskloop|teams/.test(constructOf(each)),
  );
  const enter = `{ faros_enter(${site}, ${Number(startsTeam)}); `;
  if (directives.length === 0) return wrapping(scope.startIndex, scope.endIndex, site, enter, ' }');
  return wrapping(draft.startOf(leadRowOf(scope, draft)), scope.endIndex, site, `${enter}\n`, ' }');
}

/** The header runs outside the iterations, so a store to the bound shows only in its value. */
function boundOf({ loop, counter, varying }: ParsedLoop): string[] {
  const condition = field(loop, 'condition');
  const sides = [field(condition, 'left'), field(condition, 'right')];
  if (!counter || !sides.some((side) => side?.text === counter.name)) return [];
  return sides.flatMap((side) => {
    const hasEffects =
      writesIn(side).length > 0 ||
      nodesIn(side, 'call_expression').some(({ text }) => !/\bsize\(\)$/.test(text));
    return side && !hasEffects && !usesIn(side).some(({ text }) => varying.has(text))
      ? [spelling(side)]
      : [];
  });
}

function valueCheck(value: string, site: number, index: number, { toolchain }: ParsedLoop): string {
  const declared =
    toolchain.language === 'c++' ? `const __typeof__(${value}) &` : `__typeof__((0, ${value})) `;
  return `{ ${declared}faros_v = (${value}); faros_value(${site}, ${index}, &faros_v, sizeof faros_v); } `;
}

/** Inlined, the function would share its frame with its caller's arrays. */
function keptOutOfLine(loop: Node): Piece[] {
  const owner = enclosing(loop).find(({ type }) => type === 'function_definition');
  const first = childrenOf(owner).find(({ type }) => type !== 'attribute_declaration');
  if (
    !owner ||
    !first ||
    /always_inline|_INLINE|INLINE_/.test(owner.text.slice(0, owner.text.indexOf('{')))
  )
    return [];
  return [{ at: first.startIndex, text: '__attribute__((noinline)) ', rank: 0 }];
}
