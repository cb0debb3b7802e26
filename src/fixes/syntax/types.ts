// The types of variables and elements, as far as a source and the headers beside it spell them.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Node } from '@vscode/tree-sitter-wasm';
import { withoutComments } from '../../source/loops/lines.js';
import { realPath } from '../../support/walk.js';
import type { Miss } from '../model.js';
import { declarationOf } from './declarations.js';
import { field, operatorOf, spelling, withoutParentheses } from './nodes.js';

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

/** The type of a variable or of one of its elements, such as `float` for `a[i]` of `float *a`. */
export function typeOf(expression: Node, depth = 0): string | undefined {
  const node = withoutParentheses(expression);
  const argument = field(node, 'argument');
  const isElement = node.type === 'subscript_expression' || operatorOf(node) === '*';
  if (argument && isElement) return typeOf(argument, depth + 1);
  const declaration = node.type === 'identifier' ? declarationOf(node.text, node) : undefined;
  const type = field(declaration?.holder, 'type');
  if (
    !declaration ||
    !type ||
    /\b(?:auto|volatile)\b|\{/.test(declaration.holder.text.replace(/=.*/s, ''))
  )
    return undefined;
  let levels = 0;
  for (let at = declaration.name.parent; at?.type.endsWith('_declarator'); at = at.parent) {
    if (/^(?:pointer|array)_/.test(at.type)) levels++;
  }
  return levels === depth ? spelling(type) : undefined;
}

export const isIntegerType = (type: string): boolean =>
  /^(?:(?:std::)?(?:unsigned|signed|char|short|int|long|bool|s?size_t|ptrdiff_t|u?int\d+_t) ?)+$/.test(
    type,
  );

/** What to declare a copy of an expression with. */
export const typeForCopy = (node: Node, language: string): string =>
  typeOf(node) ?? (language === 'c++' ? 'auto' : `__typeof__(${spelling(node)})`);
