// Keeps an element that every iteration updates in a local, and stores it after the loop.
//
// Before:
//     for (int k = 0; k < n; k++) y[j] += a[k];
// After:
//     float y_j = 0 < n ? y[j] : 0;
//     for (int k = 0; k < n; k++) y_j += a[k];
//     if (0 < n) y[j] = y_j;
import type { Node } from '@vscode/tree-sitter-wasm';
import { callsMath } from '../../findings/advice/code.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import type { Fix, Remedy } from '../model.js';
import { directivesOf } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  field,
  nodesIn,
  operatorOf,
  spelling,
  usesIn,
  writesIn,
} from '../syntax/nodes.js';
import { localNameFor, mayLeave, replacing, surround } from '../syntax/surround.js';
import { typeForCopy } from '../syntax/types.js';

export const localSum: Fix = {
  name: 'local-sum',
  causes: [...memoryCauses, 'dependence', 'unsupported'],
  alsoWhen: isReasonVague,
  prepares: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

function pointerOf(element: Node): Node {
  const inner = field(element, 'argument');
  return inner?.type === 'subscript_expression' ? pointerOf(inner) : (inner ?? element);
}

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, body, draft, writes, varying, workSharing, toolchain } = parsed;
  const statements = body.type === 'compound_statement' ? childrenOf(body) : [body];
  const element = writes.find(
    ({ node, target }) =>
      /^(?:subscript|pointer)_expression$/.test(target.type) &&
      statements.some(
        (each) => each.type === 'expression_statement' && node.parent?.equals(each),
      ) &&
      !usesIn(target).some(({ text }) => varying.has(text)),
  )?.target;
  const test = firstTestOf(parsed);
  if (!element || test === undefined || workSharing || directivesOf(loop, draft).length > 0)
    return undefined;
  const pointer = pointerOf(element);
  const likeOf = (node: Node, scope: Node): Node[] =>
    nodesIn(scope, node.type).filter((each) => spelling(each) === spelling(node));
  const uses = likeOf(element, body);
  // A function might read the element, and an index that is read from memory might change.
  const hasCall = nodesIn(body, 'call_expression').some(
    (call) => !callsMath(`${field(call, 'function')?.text}(`),
  );
  const isLookedUp = nodesIn(element, 'subscript_argument_list').some((index) =>
    /[[(*>]/.test(index.text.slice(1).replace(/\w\s*\*/g, '')),
  );
  const isAliased = uses.some(({ parent }) => parent?.type === 'pointer_expression');
  const isSkipped =
    mayLeave(loop) || nodesIn(body, 'continue_statement', 'goto_statement').length > 0;
  if (
    likeOf(pointer, loop).length !== uses.length ||
    hasCall ||
    isLookedUp ||
    isAliased ||
    isSkipped
  )
    return undefined;

  const [name, place] = [localNameFor(element, draft), spelling(element)];
  const start = `${typeForCopy(element, toolchain.language)} ${name} = ${test ? `${test} ? ${place} : 0` : place};`;
  const lines = surround(loop, draft, [start], [`${test && `if (${test}) `}${place} = ${name};`]);
  return (
    lines && {
      title: `Keep \`${place}\` in a local, and store it after the loop`,
      promise: `The loop reaches \`${place}\` in no other way. If it does, it reads an old value.`,
      promises: [{ kind: 'no-overlap', pointers: [spelling(pointer)] }],
      files: draft.with([...uses.map((use) => replacing(use, name)), ...lines]),
    }
  );
}

/** Whether the loop has an iteration, as code: without one, the element may not exist. Empty between constants. */
function firstTestOf({ loop, counter, varying }: ParsedLoop): string | undefined {
  const [initializer, condition] = [field(loop, 'initializer'), field(loop, 'condition')];
  const setting = field(initializer, 'declarator') ?? initializer;
  const [start, bound] = [
    field(setting, 'value') ?? field(setting, 'right'),
    field(condition, 'right'),
  ];
  const names = [field(setting, 'declarator') ?? field(setting, 'left'), field(condition, 'left')];
  if (!counter || !start || !bound || names.some((each) => each?.text !== counter.name))
    return undefined;
  const isSteady = [start, bound].every(
    (each) =>
      writesIn(each).length === 0 &&
      !/\w\s*\((?!\))|\?/.test(each.text) &&
      !usesIn(each).some(({ text }) => varying.has(text)),
  );
  if (!isSteady || !/^(?:[<>]=?|!=)$/.test(operatorOf(condition))) return undefined;
  const isConstant = [start, bound].every(({ text }) => /^[A-Z\d_]+$/.test(text));
  return isConstant ? '' : `${spelling(start)} ${operatorOf(condition)} ${spelling(bound)}`;
}
