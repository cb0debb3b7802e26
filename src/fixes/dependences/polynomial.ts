// Index expressions in a normal form, so that `(i - 1) * n + j` can be held against `i * n + j`.
import type { Node } from '@vscode/tree-sitter-wasm';
import { field, operatorOf, usesIn, withoutParentheses } from '../syntax/nodes.js';

/** From a product of factors, sorted and joined by a line break, to its coefficient. */
export type Polynomial = Map<string, number>;

export interface Names {
  /** What a variable stands for, if it is a mere abbreviation. */
  definitionOf(name: string): Node | undefined;
  varies(name: string): boolean;
}

/** Starts a factor that differs between iterations in a way that we cannot follow. */
const unknown = '?';

const factorsOf = (term: string): string[] => (term === '' ? [] : term.split('\n'));

export function polynomialOf(expression: Node, names: Names, depth = 0): Polynomial {
  const node = withoutParentheses(expression);
  const inner = (part: Node): Polynomial => polynomialOf(part, names, depth + 1);
  const [left, right] = [field(node, 'left'), field(node, 'right')];
  const definition = node.type === 'identifier' ? names.definitionOf(node.text) : undefined;
  const same = definition ?? (node.type === 'cast_expression' ? field(node, 'value') : undefined);
  if (/^-?\d+[ul]*$/i.test(node.text)) return sum(new Map([['', parseInt(node.text)]]), new Map());
  if (same && depth < 12) return inner(same);
  if (node.type === 'binary_expression' && left && right) {
    if (operatorOf(node) === '+') return sum(inner(left), inner(right));
    if (operatorOf(node) === '-') return sum(inner(left), inner(right), -1);
    if (operatorOf(node) === '*') return product(inner(left), inner(right));
  }
  const isUnknown =
    node.type !== 'identifier' && usesIn(node).some(({ text }) => names.varies(text));
  return new Map([[(isUnknown ? unknown : '') + node.text.replace(/\s+/g, ''), 1]]);
}

/** `a + times × b`. */
export function sum(a: Polynomial, b: Polynomial, times = 1): Polynomial {
  const result = new Map(a);
  for (const [term, value] of b) result.set(term, (result.get(term) ?? 0) + times * value);
  return new Map([...result].filter(([, value]) => value !== 0));
}

function product(a: Polynomial, b: Polynomial): Polynomial {
  let result: Polynomial = new Map();
  for (const [ours, value] of a) {
    const termOf = (theirs: string): string =>
      [...factorsOf(ours), ...factorsOf(theirs)].sort().join('\n');
    result = sum(result, new Map([...b].map(([term, by]) => [termOf(term), by])), value);
  }
  return result;
}

/** How much an index grows when the counter grows by 1. Undefined if that is not the same each time. */
export function strideOf(index: Polynomial, counter: string, names: Names): Polynomial | undefined {
  const stride: Polynomial = new Map();
  for (const [term, value] of index) {
    const factors = factorsOf(term);
    const rest = factors.filter((factor) => factor !== counter);
    if (rest.some((factor) => factor.startsWith(unknown) || names.varies(factor))) return undefined;
    if (rest.length < factors.length - 1) return undefined;
    if (rest.length < factors.length) stride.set(rest.join('\n'), value);
  }
  return stride;
}
