// Small questions about a C or C++ syntax tree.
import type { Node } from '@vscode/tree-sitter-wasm';

const present = (nodes: (Node | null)[] | undefined): Node[] =>
  (nodes ?? []).filter((node) => node !== null);

export const field = (node: Node | null | undefined, name: string): Node | undefined =>
  node?.childForFieldName(name) ?? undefined;

export const fields = (node: Node, name: string): Node[] =>
  present(node.childrenForFieldName(name));

export const childrenOf = (node: Node | undefined): Node[] => present(node?.namedChildren);

/** In source order, the node itself included. */
export const nodesIn = (node: Node | undefined, ...types: string[]): Node[] =>
  present(node?.descendantsOfType(types));

/** The nearest first. */
export function enclosing(node: Node): Node[] {
  const { parent } = node;
  return parent ? [parent, ...enclosing(parent)] : [];
}

export const contains = (outer: Node, inner: Node): boolean =>
  outer.startIndex <= inner.startIndex && inner.endIndex <= outer.endIndex;

export const operatorOf = (node: Node | undefined): string => field(node, 'operator')?.text ?? '';

export function withoutParentheses(node: Node): Node {
  const inner = node.type === 'parenthesized_expression' ? node.firstNamedChild : undefined;
  return inner ? withoutParentheses(inner) : node;
}

/** The code on one line. */
export const spelling = (node: Node): string => node.text.replace(/\s+/g, ' ');

export interface Write {
  /** The assignment, or the `++` or `--`. */
  node: Node;
  target: Node;
}

export function writesIn(scope: Node | undefined): Write[] {
  return nodesIn(scope, 'assignment_expression', 'update_expression').flatMap((node) => {
    const target = field(node, 'left') ?? field(node, 'argument');
    return target ? [{ node, target: withoutParentheses(target) }] : [];
  });
}

/** The uses of variables: names that are not the function of a call. */
export const usesIn = (scope: Node | undefined): Node[] =>
  nodesIn(scope, 'identifier').filter((name) => !field(name.parent, 'function')?.equals(name));

/** The expressions of a statement or block that holds nothing else, with comma lists taken apart. */
export function plainStatementsOf(statement: Node): Node[] | undefined {
  const parts = (node: Node): Node[] =>
    node.type === 'comma_expression' ? childrenOf(node).flatMap(parts) : [node];
  const all = statement.type === 'compound_statement' ? childrenOf(statement) : [statement];
  const isPlain = all.every(({ type }) => type === 'expression_statement');
  return isPlain ? all.flatMap(childrenOf).flatMap(parts) : undefined;
}
