// Adds a term or nothing in every iteration, so that the compiler sees a plain sum.
//
// Before:
//     if (delta[k] > 0) total += delta[k];
// After:
//     total += delta[k] > 0 ? delta[k] : 0;
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isReasonVague } from '../clues.js';
import { type Fix, noPromise, type Remedy } from '../model.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { field, nodesIn, operatorOf, plainStatementsOf, writesIn } from '../syntax/nodes.js';
import { scalarRoles } from '../syntax/scalars.js';
import { replacing, sourceOf } from '../syntax/surround.js';

export const selectSum: Fix = {
  name: 'select-sum',
  causes: ['dependence', 'control-flow'],
  alsoWhen: isReasonVague,
  prepares: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

/** The target, operator and term of `s += x`, `s = s + x` or `s++`. */
function partsOf(step: Node): { sum: string; operator: string; term?: Node } | undefined {
  const [left, right] = [field(step, 'left') ?? field(step, 'argument'), field(step, 'right')];
  const operator = operatorOf(step);
  if (!left) return undefined;
  if (/^(?:[-+*]=|\+\+|--)$/.test(operator))
    return { sum: left.text, operator: operator.charAt(0), term: right };
  const isSpelledOut =
    operator === '=' &&
    /^[-+*]$/.test(operatorOf(right)) &&
    field(right, 'left')?.text === left.text;
  return isSpelledOut
    ? { sum: left.text, operator: operatorOf(right), term: field(right, 'right') }
    : undefined;
}

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { body, draft } = parsed;
  const sums = scalarRoles(parsed)
    .filter(({ kind }) => kind === 'reduction')
    .map(({ name }) => name);
  const operand = (node: Node): string =>
    /^(?:assignment|comma|conditional)_/.test(node.type)
      ? `(${sourceOf(node, draft)})`
      : sourceOf(node, draft);
  const changed: string[] = [];
  const edits = nodesIn(body, 'if_statement').flatMap((test) => {
    const [clause, branch] = [field(test, 'condition'), field(test, 'consequence')];
    const condition = field(clause, 'value');
    const steps = (branch && plainStatementsOf(branch)) ?? [];
    const parts = steps
      .flatMap((step) => partsOf(step) ?? [])
      .filter(({ sum }) => sums.includes(sum));
    if (!condition || clause?.namedChildCount !== 1 || field(test, 'alternative')) return [];
    if (
      parts.length === 0 ||
      parts.length !== steps.length ||
      writesIn(test).length !== steps.length
    )
      return [];
    const isRepeatable =
      test.parent?.type === 'compound_statement' && nodesIn(test, 'call_expression').length === 0;
    if ((parts.length > 1 && !isRepeatable) || /^\s*#/m.test(sourceOf(test, draft))) return [];
    changed.push(...parts.map(({ sum }) => sum));
    const lines = [
      ...(sourceOf(test, draft).match(/\/\/.*|\/\*[^]*?\*\//g) ?? []),
      ...parts.map(
        ({ sum, operator, term }) =>
          `${sum} ${operator}= ${operand(condition)} ? ${term ? operand(term) : 1} : ${operator === '*' ? 1 : 0};`,
      ),
    ];
    return [replacing(test, lines.join(draft.newline + draft.indentOf(test.startPosition.row)))];
  });
  if (edits.length === 0) return undefined;
  return {
    title: `Update ${codeList(unique(changed))} in every iteration, with \`?:\``,
    promise: noPromise,
    promises: [],
    files: draft.with(edits),
  };
}
