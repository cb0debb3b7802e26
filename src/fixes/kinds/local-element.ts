// Keeps an element that an iteration stores several times in a local, and stores it once.
//
// Before:
//     p[i] = b[i] * e[i];
//     if (p[i] < least) p[i] = least;
// After:
//     float p_i = b[i] * e[i];
//     if (p_i < least) p_i = least;
//     p[i] = p_i;
import type { Node } from '@vscode/tree-sitter-wasm';
import { groupBy } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import type { Fix, Remedy } from '../model.js';
import { type Edit, insertion } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  contains,
  field,
  nodesIn,
  operatorOf,
  spelling,
  usesIn,
  type Write,
  writesIn,
} from '../syntax/nodes.js';
import { localNameFor, mayLeave, replacing } from '../syntax/surround.js';
import { typeForCopy } from '../syntax/types.js';

export const localElement: Fix = {
  name: 'local-element',
  causes: [...memoryCauses, 'control-flow', 'dependence', 'cost', 'unsupported'],
  alsoWhen: isReasonVague,
  prepares: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

const keyOf = (node: Node): string => node.text.replace(/\s+/g, '');

function arrayOf(element: Node): Node {
  const inner = element.type === 'subscript_expression' && field(element, 'argument');
  return inner ? arrayOf(inner) : element;
}

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, body, draft, writes } = parsed;
  const jumps = nodesIn(body, 'continue_statement', 'goto_statement');
  // What a directive of the preprocessor encloses may or may not be compiled.
  const isConditional = /^\s*#\s*(?:if|el)/m.test(draft.text.slice(body.startIndex, body.endIndex));
  if (body.type !== 'compound_statement' || mayLeave(loop) || jumps.length > 0 || isConditional)
    return undefined;
  const stores = writes.filter(({ target }) => target.type === 'subscript_expression');
  const names: string[] = [];
  const kept = [...groupBy(stores, ({ target }) => keyOf(target)).values()].flatMap((same) => {
    const element = same[0]?.target;
    if (!element || same.length < 2) return [];
    const name = localNameFor(element, draft, names);
    const edits = keepInLocal(element, same, name, parsed);
    names.push(name);
    return edits ? [{ element, edits }] : [];
  });
  if (kept.length === 0) return undefined;
  const pointers = kept.map(({ element }) => spelling(arrayOf(element)));
  const elements = codeList(kept.map(({ element }) => spelling(element)));
  // Two elements may be stored after the same statement, and a third declared there.
  const edits = kept.flatMap((each) => each.edits).reverse();
  return {
    title: `Keep ${elements} in a local, and store it once`,
    promise: `The loop reaches the memory of ${codeList(pointers)} in no other way. If it does, it reads an old value.`,
    promises: [{ kind: 'no-overlap', pointers }],
    files: draft.with(edits),
  };
}

function keepInLocal(
  element: Node,
  stores: readonly Write[],
  name: string,
  { body, draft, writes, toolchain }: ParsedLoop,
): Edit[] | undefined {
  const uses = nodesIn(body, 'subscript_expression').filter(
    (each) => keyOf(each) === keyOf(element),
  );
  const array = arrayOf(element);
  const mentions = nodesIn(body, array.type).filter((each) => keyOf(each) === keyOf(array));
  const statements = childrenOf(body).filter((each) => uses.some((use) => contains(each, use)));
  const [first, last] = [statements[0], statements.at(-1)];
  if (!first || !last || mentions.length !== uses.length) return undefined;
  const isWithin = ({ startIndex }: Node): boolean => startIndex >= first.startIndex;
  const changed = [
    ...writes.filter(({ node }) => isWithin(node)).map(({ target }) => arrayOf(target).text),
    ...nodesIn(body, 'init_declarator')
      .filter(isWithin)
      .map((each) => field(each, 'declarator')?.text),
  ];
  const isMoving = usesIn(element).some(
    (use) => !contains(array, use) && changed.includes(use.text),
  );
  const hasEffects = writesIn(element).length + nodesIn(element, 'call_expression').length > 0;
  const isAlwaysStored = stores.some(({ node }) =>
    statements.some((each) => node.parent?.equals(each) && each.type === 'expression_statement'),
  );
  const isAliased = uses.some(
    ({ parent }) =>
      parent?.type === 'pointer_expression' ||
      (parent?.type === 'init_declarator' && /&/.test(field(parent, 'declarator')?.text ?? '')),
  );
  if (isMoving || hasEffects || !isAlwaysStored || isAliased) return undefined;

  const type = typeForCopy(element, toolchain.language);
  const gap = draft.newline + draft.indentOf(first.startPosition.row);
  const opening = stores.find(({ node }) => node.parent?.equals(first) && operatorOf(node) === '=');
  // `auto` would take the type of the value, which need not be the element's.
  const declares =
    opening && type !== 'auto' && uses.filter((use) => contains(first, use)).length === 1;
  const rest = draft.lines[last.endPosition.row]?.slice(last.endPosition.column) ?? '';
  const lineEnd = draft.startOf(last.endPosition.row + 1) - draft.newline.length;
  return [
    ...(declares
      ? []
      : [insertion(first.startIndex, `${type} ${name} = ${spelling(element)};${gap}`)]),
    ...uses.map((use, index) => replacing(use, declares && index === 0 ? `${type} ${name}` : name)),
    insertion(
      rest.trim() === '' ? lineEnd : last.endIndex,
      `${gap}${spelling(element)} = ${name};`,
    ),
  ];
}
