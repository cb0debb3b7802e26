// The types of variables and elements, as far as a source and the headers beside it spell them.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Node } from '@vscode/tree-sitter-wasm';
import { withoutComments } from '../../source/loops/lines.js';
import { realPath } from '../../support/walk.js';
import type { Miss } from '../model.js';
import { declarationOf } from './declarations.js';
import { childrenOf, field, nodesIn, operatorOf, spelling, withoutParentheses } from './nodes.js';

/** The code of the miss's source, and of the headers that it includes by a path from its folder. */
export function nearbyCode({ finding, read }: Miss): string {
  const texts = new Map<string, string>();
  const visit = (file: string): void => {
    if (texts.has(file) || texts.size > 30) return;
    const text = withoutComments(read(file)?.toString('latin1') ?? '').join('\n');
    texts.set(file, text);
    for (const [, name = ''] of text.matchAll(/^\s*#\s*include\s*"([^"]+)"/gm)) {
      const header = path.resolve(path.dirname(file), name);
      if (existsSync(header)) visit(realPath(header));
    }
  };
  if (finding.path !== undefined) visit(finding.path);
  return [...texts.values()].join('\n');
}

/**
 * The type of a variable, a member or an element, such as `float` for `a[i]` of `float *a`. `depth`
 * asks for that many further indices. `const` is left out unless `keepsConst`.
 */
export function typeOf(expression: Node, depth = 0, keepsConst = false): string | undefined {
  const node = withoutParentheses(expression);
  const argument = field(node, 'argument');
  const isElement = node.type === 'subscript_expression' || operatorOf(node) === '*';
  if (argument && isElement) return typeOf(argument, depth + 1, keepsConst);
  const name = node.type === 'identifier' ? declarationOf(node.text, node)?.name : memberOf(node);
  let holder = name?.parent;
  let levels = 0;
  for (; holder?.type.endsWith('_declarator'); holder = holder.parent) {
    if (/^(?:pointer|array)_/.test(holder.type)) levels++;
  }
  const type = field(holder, 'type');
  const qualifiers = childrenOf(holder ?? undefined)
    .filter((each) => each.type === 'type_qualifier')
    .map(({ text }) => text);
  if (!type || levels !== depth || /\bauto\b|\{/.test(type.text) || qualifiers.includes('volatile'))
    return undefined;
  return `${keepsConst && qualifiers.includes('const') ? 'const ' : ''}${spelling(type)}`;
}

/** Where a member is declared, if its structure is defined in this source. */
function memberOf(node: Node): Node | undefined {
  const owner = node.type === 'field_expression' ? field(node, 'argument') : undefined;
  const tag = owner && typeOf(owner, Number(operatorOf(node) === '->'))?.replace(/^struct /, '');
  return (
    tag === undefined ? [] : nodesIn(node.tree.rootNode, 'struct_specifier', 'class_specifier')
  )
    .filter((each) =>
      [
        field(each, 'name')?.text,
        each.parent?.type === 'type_definition' && field(each.parent, 'declarator')?.text,
      ].includes(tag),
    )
    .flatMap((each) =>
      childrenOf(field(each, 'body')).filter(({ type }) => type === 'field_declaration'),
    )
    .flatMap((each) => nodesIn(each, 'field_identifier'))
    .find(({ text }) => text === field(node, 'field')?.text);
}

export const isIntegerType = (type: string): boolean =>
  /^(?:(?:std::)?(?:unsigned|signed|char|short|int|long|bool|s?size_t|ptrdiff_t|u?int\d+_t) ?)+$/.test(
    type,
  );

/** What to declare a copy of an expression with. */
export const typeForCopy = (node: Node, language: string): string =>
  typeOf(node) ?? (language === 'c++' ? 'auto' : `__typeof__(${spelling(node)})`);
