// Tells the compiler that a loop's pointers do not overlap.
//
// Before:
//     void add(float *a, float *b, int n)
// After:
//     void add(float *restrict a, float *restrict b, int n)
import type { Node } from '@vscode/tree-sitter-wasm';
import { codeList } from '../../support/prose.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import { rootsIn } from '../dependences/visible.js';
import type { Fix, Remedy } from '../model.js';
import { type Declaration, outerDeclarations } from '../syntax/declarations.js';
import { type Edit, insertion } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { enclosing, field, nodesIn, operatorOf } from '../syntax/nodes.js';

export const restrict: Fix = {
  name: 'restrict',
  causes: [...memoryCauses, 'code-size'],
  alsoWhen: isReasonVague,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit({ loop, draft, toolchain }: ParsedLoop): Remedy | undefined {
  const isC89 = toolchain.flags.some((flag) => /^-ansi$|^-std=\w+(?:89|90)$/.test(flag));
  // A header may also be read as C++, which has no `restrict`.
  const word =
    toolchain.language === 'c' && !isC89 && draft.path.endsWith('.c') ? 'restrict' : '__restrict';
  const editFor = ({ name, shape, scope }: Declaration): Edit | undefined => {
    const { parent, startIndex, nextSibling: bracket } = name;
    if (scope === 'global' || !parent || /restrict/i.test(parent.text)) return undefined;
    if (isHandedOn(name)) return undefined;
    if (shape === 'pointer') return insertion(startIndex, `${word} `);
    if (shape !== 'array' || scope !== 'parameter' || word !== 'restrict' || !bracket)
      return undefined;
    return insertion(bracket.endIndex, field(parent, 'size') ? `${word} ` : word);
  };
  const pointers = outerDeclarations(rootsIn(loop), loop).filter(editFor);
  if (pointers.length === 0) return undefined;
  const names = codeList(pointers.map(({ name }) => name.text));
  const each = pointers.length === 1 ? names : `any of ${names}`;
  return {
    title: `Add \`${word}\` to ${names}`,
    promise: `Memory that is reached through ${each}, and written, is reached in no other way while the function runs. If arrays overlap in some call, the results are wrong, with no warning.`,
    promises: [{ kind: 'no-overlap', pointers: pointers.map(({ name }) => name.text) }],
    files: draft.with(pointers.flatMap((pointer) => editFor(pointer) ?? [])),
  };
}

/** The address of a `restrict` pointer has another type, which `&p` or `std::swap` would not fit. */
function isHandedOn(name: Node): boolean {
  const scope = enclosing(name).find(({ type }) => type === 'function_definition');
  return nodesIn(scope, 'identifier').some(({ text, parent }) => {
    if (text !== name.text || !parent) return false;
    const isSwapped = /\bswap$/.test(field(parent.parent, 'function')?.text ?? '');
    return isSwapped || (parent.type === 'pointer_expression' && operatorOf(parent) === '&');
  });
}
