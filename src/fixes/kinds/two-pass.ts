// Finds the largest or smallest value first, and then where it is.
//
// Before:
//     for (int k = 1; k < n; k++)
//       if (a[k] > top) top = a[k], who = k;
// After:
//     const float top_before = top;
//     for (int k = 1; k < n; k++)
//       if (a[k] > top) top = a[k];
//     if (top != top_before)
//       for (int k = 1; k < n; k++)
//         if (a[k] == top) { who = k; break; }
import type { Node } from '@vscode/tree-sitter-wasm';
import { isReasonVague } from '../clues.js';
import { type Fix, type Miss, noPromise, type Remedy } from '../model.js';
import { declarationOf } from '../syntax/declarations.js';
import { directivesOf } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  contains,
  field,
  nodesIn,
  operatorOf,
  plainStatementsOf,
  spelling,
  usesIn,
  withoutParentheses,
  writesIn,
} from '../syntax/nodes.js';
import { replacing, sourceOf, surround, unusedName } from '../syntax/surround.js';
import { isIntegerType, typeOf } from '../syntax/types.js';
import { withFiniteMath } from './finite-math.js';

export const twoPass: Fix = {
  name: 'two-pass',
  causes: ['dependence', 'control-flow', 'unsupported'],
  alsoWhen: isReasonVague,
  make: (miss) => miss.parsed && edit(miss, miss.parsed),
};

const isSame = (a: Node | undefined, b: Node): boolean =>
  a !== undefined && withoutParentheses(a).text.replace(/\s+/g, '') === b.text.replace(/\s+/g, '');

/** The element under an absolute value. Anything else might round differently in the second pass. */
function elementOf(value: Node): Node | undefined {
  const isAbsolute = /^(?:std::)?f?abs[fl]?$/i.test(field(value, 'function')?.text ?? '');
  const element = isAbsolute ? childrenOf(field(value, 'arguments'))[0] : value;
  const isPlain =
    element?.type === 'subscript_expression' && nodesIn(element, 'call_expression').length === 0;
  return isPlain ? element : undefined;
}

function edit({ toolchain }: Miss, parsed: ParsedLoop): Remedy | undefined {
  const { loop, body, draft, counter } = parsed;
  const [test, ...others] = body.type === 'compound_statement' ? childrenOf(body) : [body];
  const branch = field(test, 'consequence');
  const condition = field(field(test, 'condition'), 'value');
  const steps = branch && plainStatementsOf(branch);
  if (!counter || !branch || !steps || others.length > 0 || field(test, 'alternative'))
    return undefined;
  // The second pass stops early, which would show in a counter that outlives the loop.
  if (field(loop, 'initializer')?.type !== 'declaration' || directivesOf(loop, draft).length > 0)
    return undefined;
  const sides = [field(condition, 'left'), field(condition, 'right')].flatMap((side) =>
    side ? withoutParentheses(side) : [],
  );
  const [best, value] = sides[0]?.type === 'identifier' ? sides : sides.toReversed();
  const element = value && elementOf(value);
  if (!best || !element || !/^[<>]=?$/.test(operatorOf(condition))) return undefined;

  const keep = steps.find(
    (step) => isSame(field(step, 'left'), best) && isSame(field(step, 'right'), value),
  );
  const notes = steps.filter((step) => step !== keep);
  const set = steps.flatMap((step) => field(step, 'left') ?? []);
  const isOwnVariable = (node: Node): boolean => {
    const declaration = node.type === 'identifier' ? declarationOf(node.text, node) : undefined;
    return declaration?.shape === 'plain' && !contains(loop, declaration.name);
  };
  const read = [
    value,
    field(loop, 'initializer'),
    field(loop, 'condition'),
    field(loop, 'update'),
    ...notes.map((note) => field(note, 'right')),
  ];
  const isTangled = read.flatMap(usesIn).some((use) => set.some(({ text }) => text === use.text));
  const isPlain =
    steps.every((step) => operatorOf(step) === '=') &&
    writesIn(body).length === steps.length &&
    notes.every((note) => nodesIn(note, 'call_expression').length === 0);
  const type = typeOf(best);
  if (!keep || notes.length === 0 || !isPlain || isTangled || !set.every(isOwnVariable))
    return undefined;
  if (type === undefined || type !== typeOf(element)) return undefined;

  const indent = draft.indentOf(loop.startPosition.row);
  const unit = draft.indentOf(test?.startPosition.row ?? 0).slice(indent.length) || '  ';
  const header = draft.text.slice(loop.startIndex, body.previousSibling?.endIndex);
  const noted = notes.map((note) => `${sourceOf(note, draft)};`).join(' ');
  const found = `if (${spelling(value)} == ${best.text})`;
  const before = unusedName(`${best.text}_before`, draft);
  // With `>=` the last of equal values wins, and with `>` the first, if it beats the starting value.
  const lines = operatorOf(condition).endsWith('=')
    ? surround(loop, draft, [], [header, `${unit}${found} { ${noted} }`])
    : surround(
        loop,
        draft,
        [`const ${type} ${before} = ${best.text};`],
        [
          `if (${best.text} != ${before})`,
          unit + header,
          `${unit}${unit}${found} { ${noted} break; }`,
        ],
      );
  if (!lines) return undefined;
  const remedy: Remedy = {
    title: `Find \`${best.text}\` first, and its place in a second pass`,
    promise: noPromise,
    promises: [],
    files: draft.with([replacing(branch, `${sourceOf(keep, draft)};`), ...lines]),
  };
  return isIntegerType(type) ? remedy : withFiniteMath(remedy, toolchain);
}
