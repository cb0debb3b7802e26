// Computes an index in 64 bits. An `unsigned` one may wrap around, so its elements need not be in a row.
//
// Before:
//     img[y * pitch + x] >>= 1;
// After:
//     img[y * (long)pitch + x] >>= 1;
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import { type Fix, type Remedy, uncheckable } from '../model.js';
import { insertion } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  field,
  nodesIn,
  operatorOf,
  usesIn,
  withoutParentheses,
} from '../syntax/nodes.js';
import { typeOf } from '../syntax/types.js';

export const wideIndex: Fix = {
  name: 'wide-index',
  causes: [...memoryCauses, 'dependence', 'unsupported', 'cost'],
  alsoWhen: isReasonVague,
  make: ({ parsed }) => parsed && edit(parsed),
};

const isNarrow = (node: Node): boolean =>
  /^(?:unsigned(?: int)?|uint|(?:std::)?uint32_t)$/.test(typeOf(node) ?? '');

/** The operands of a sum of products. */
function operandsOf(expression: Node): Node[] {
  const node = withoutParentheses(expression);
  const isArithmetic = node.type === 'binary_expression' && /^[-+*]$/.test(operatorOf(node));
  return isArithmetic ? childrenOf(node).flatMap(operandsOf) : [node];
}

function edit({ body, draft, varying }: ParsedLoop): Remedy | undefined {
  const narrow = nodesIn(body, 'subscript_expression')
    .flatMap((element) => childrenOf(field(element, 'indices')))
    .filter((index) => usesIn(index).some(({ text }) => varying.has(text)))
    .map(operandsOf)
    .filter((operands) => operands.length > 1)
    .flatMap((operands) => operands.filter((each) => each.type === 'identifier' && isNarrow(each)));
  if (narrow.length === 0) return undefined;
  const type = /\b(?:std::)?size_t\b/.exec(draft.code)?.[0] ?? 'long';
  return {
    title: `Widen ${codeList(unique(narrow.map(({ text }) => text)))} to \`${type}\` in the indices`,
    promise:
      'No index relies on wrapping around at 2³². One that does then reaches outside its array.',
    promises: uncheckable('index-range'),
    files: draft.with(narrow.map(({ startIndex }) => insertion(startIndex, `(${type})`))),
  };
}
