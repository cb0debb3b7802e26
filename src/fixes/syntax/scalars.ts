// What `omp simd` must be told about the outer variables that a loop assigns.
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import { namesFromOutside, type ParsedLoop } from './loop.js';
import { enclosing, contains, field, operatorOf, usesIn, withoutParentheses } from './nodes.js';
import type { Write } from './nodes.js';

export type Role =
  | { name: string; kind: 'reduction'; operator: string }
  /** Set anew in each iteration, before it is read. */
  | { name: string; kind: 'temporary' }
  /** May keep a value from one iteration to the next. */
  | { name: string; kind: 'carried' };

export function scalarRoles({ body, loop, writes }: ParsedLoop): Role[] {
  const targets = writes.map(({ target }) => target).filter(({ type }) => type === 'identifier');
  return namesFromOutside(targets, loop).map((name): Role => {
    const uses = usesIn(body).filter(({ text }) => text === name);
    const own = writes.filter(({ target }) => target.text === name);
    const operator = reductionOperator(own, uses);
    if (operator) return { name, kind: 'reduction', operator };
    return { name, kind: isTemporary(own, uses, body) ? 'temporary' : 'carried' };
  });
}

const combiners: Record<string, string> = {
  '+': '+',
  '-': '+',
  '*': '*',
  '&': '&',
  '|': '|',
  '^': '^',
};

function reductionOperator(writes: readonly Write[], uses: readonly Node[]): string | undefined {
  const operators = unique(
    writes.map(({ node, target }) => {
      if (node.parent?.type !== 'expression_statement') return undefined;
      const count = uses.filter((use) => contains(node, use)).length;
      if (operatorOf(node) !== '=')
        return count === 1 ? combiners[operatorOf(node).charAt(0)] : undefined;
      const right = field(node, 'right');
      const operator = combiners[operatorOf(right)];
      const isTerm = right && operator && termsOf(right, operator).includes(target.text);
      return count === 2 && isTerm ? operator : undefined;
    }),
  );
  const isReadElsewhere = uses.some((use) => !writes.some(({ node }) => contains(node, use)));
  return operators.length === 1 && !isReadElsewhere ? operators[0] : undefined;
}

/** The operands of a chain such as `a + b - c`, without those that are subtracted. */
function termsOf(expression: Node, operator: string): string[] {
  const node = withoutParentheses(expression);
  const [left, right] = [field(node, 'left'), field(node, 'right')];
  if (!left || !right || combiners[operatorOf(node)] !== operator) return [node.text];
  return [
    ...termsOf(left, operator),
    ...(operatorOf(node) === '-' ? [] : termsOf(right, operator)),
  ];
}

const alwaysRuns =
  /^(?:expression_statement|compound_statement|assignment_expression|comma_expression)$/;

function isTemporary([first]: readonly Write[], uses: readonly Node[], body: Node): boolean {
  if (!first || operatorOf(first.node) !== '=' || !uses[0]?.equals(first.target)) return false;
  if (uses[1] && contains(first.node, uses[1])) return false;
  const isSkipped = /\bcontinue\b/.test(
    body.text.slice(0, first.node.startIndex - body.startIndex),
  );
  const isInitializer = (outer: Node): boolean =>
    field(outer, 'initializer')?.equals(first.node) ?? false;
  return (
    !isSkipped &&
    enclosing(first.node)
      .filter((outer) => contains(body, outer))
      .every((outer) => alwaysRuns.test(outer.type) || isInitializer(outer))
  );
}
