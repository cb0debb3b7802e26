// The header of a counted loop, taken apart.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declaredBy } from '../syntax/declarations.js';
import { field, operatorOf, withoutParentheses, writesIn } from '../syntax/nodes.js';
import { initializerOf } from './variables.js';

export interface Header {
  /** The counter, where the header steps it. */
  counter: Node;
  /** The step is `sign` times `stride`, which is absent for `++` and `--`. */
  sign: 1 | -1;
  stride: Node | undefined;
  /** The counter's first value, if the header sets that and nothing else. */
  start: Node | undefined;
  /** If the condition is just a comparison of the counter, on the side that it moves to. */
  end: { bound: Node; isInclusive: boolean; condition: Node } | undefined;
}

/** Undefined unless the header steps one variable, which the body leaves alone. */
export function headerOf(loop: Node): Header | undefined {
  const update = field(loop, 'update');
  const [write, ...others] = writesIn(update);
  if (write?.target.type !== 'identifier' || others.length > 0 || !update?.equals(write.node))
    return undefined;
  const { node, target: counter } = write;
  const isCounter = (each: Node | undefined): boolean => each?.text === counter.text;
  const elsewhere = [...writesIn(field(loop, 'body')), ...writesIn(field(loop, 'condition'))];
  if (elsewhere.some(({ target }) => isCounter(target))) return undefined;
  const right = field(node, 'right');
  const isSpelledOut = operatorOf(node) === '=' && isCounter(field(right, 'left'));
  const operator = isSpelledOut ? `${operatorOf(right)}=` : operatorOf(node);
  if (!/^(?:\+\+|--|[+-]=)$/.test(operator)) return undefined;
  const sign = operator.startsWith('+') ? 1 : -1;
  const stride = isSpelledOut ? field(right, 'right') : right;
  return { counter, sign, stride, start: startOf(loop, counter), end: endOf(loop, counter, sign) };
}

function startOf(loop: Node, counter: Node): Node | undefined {
  const initializer = field(loop, 'initializer');
  if (initializer?.type === 'declaration') {
    const [only, ...others] = declaredBy(initializer, 'local');
    const value = only?.name.text === counter.text ? initializerOf(only) : undefined;
    return others.length === 0 && !value?.type.endsWith('_list') ? value : undefined;
  }
  const isSet =
    operatorOf(initializer) === '=' && field(initializer, 'left')?.text === counter.text;
  return isSet ? field(initializer, 'right') : undefined;
}

function endOf(loop: Node, counter: Node, sign: number): Header['end'] {
  const whole = field(loop, 'condition');
  const condition = whole && withoutParentheses(whole);
  const [left, right] = [field(condition, 'left'), field(condition, 'right')];
  const operator = operatorOf(condition);
  if (!condition || !left || !right || !/^[<>]=?$/.test(operator)) return undefined;
  const isLeft = left.text === counter.text;
  const isRising = operator.startsWith('<') === isLeft;
  if ((!isLeft && right.text !== counter.text) || isRising !== sign > 0) return undefined;
  return { bound: isLeft ? right : left, isInclusive: operator.endsWith('='), condition };
}
