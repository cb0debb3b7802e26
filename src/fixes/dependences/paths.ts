// An expression that names a place in memory, taken apart.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declarationOf } from '../syntax/declarations.js';
import { childrenOf, field, operatorOf, withoutParentheses } from '../syntax/nodes.js';

export interface Path {
  node: Node;
  /** The variable that it starts from. */
  root: Node;
  /** All before the first subscript: `grid->cells`. */
  name: string;
  /** The rest, without its subscripts: `[][].x`. An accessor such as `at(i)` counts as `()`. */
  shape: string;
  /** `*p` has the subscript 0. */
  indices: (Node | 0)[];
}

export function pathOf(expression: Node): Path | undefined {
  const node = withoutParentheses(expression);
  if (/^(?:identifier|qualified_identifier|this)$/.test(node.type))
    return { node, root: node, name: node.text, shape: '', indices: [] };
  const inner = field(node, 'argument') ?? field(node, 'function');
  if (!inner) return undefined;
  const indexed = (base: Node | undefined, mark: string, own: (Node | 0)[]): Path | undefined => {
    const path = base && pathOf(base);
    return path && { ...path, node, shape: path.shape + mark, indices: [...path.indices, ...own] };
  };
  switch (node.type) {
    case 'subscript_expression':
      return indexed(inner, '[]', childrenOf(field(node, 'indices')));
    case 'call_expression':
      return indexed(inner, '()', childrenOf(field(node, 'arguments')));
    case 'pointer_expression': {
      if (operatorOf(node) !== '*') return undefined;
      const address = withoutParentheses(inner);
      const offset = operatorOf(address) === '+' ? field(address, 'right') : undefined;
      return offset ? indexed(field(address, 'left'), '[]', [offset]) : indexed(inner, '[]', [0]);
    }
    case 'field_expression': {
      const [base, member] = [pathOf(inner), field(node, 'field')?.text ?? ''];
      const step = operatorOf(node) + member;
      if (!base) return undefined;
      if (base.shape !== '') return { ...base, node, shape: base.shape + step };
      const isOwn = base.name === 'this' && !declarationOf(member, node);
      return { ...base, node, name: isOwn ? member : base.name + step };
    }
    default:
      return undefined;
  }
}

/** Such as `v.size()`, which no store to an element changes. */
export const isSize = ({ name, shape, indices }: Path): boolean =>
  shape === '()' && indices.length === 0 && /(?:\.|->)size$/.test(name);

/** Whether `inner` is `outer`, or one of its members. */
export const isPartOf = (inner: string, outer: string): boolean =>
  inner === outer || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}->`);
