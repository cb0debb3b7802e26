import type { Node } from '@vscode/tree-sitter-wasm';
import { uniqueBy } from '../../support/collections.js';
import { enclosing, childrenOf, contains, field, fields, nodesIn } from './nodes.js';

export interface Declaration {
  /** The declared identifier. */
  name: Node;
  /** The declaration or parameter that holds it. */
  holder: Node;
  shape: 'pointer' | 'array' | 'reference' | 'plain';
  scope: 'parameter' | 'local' | 'global';
}

const shapes: Record<string, Declaration['shape']> = {
  pointer_declarator: 'pointer',
  array_declarator: 'array',
  reference_declarator: 'reference',
};

/** The declaration that a name means at a place. Members and what headers declare are not seen. */
export function declarationOf(name: string, at: Node): Declaration | undefined {
  for (const outer of enclosing(at)) {
    const found = declarationsOf(outer).findLast(
      (declaration) =>
        declaration.name.startIndex <= at.startIndex && declaration.name.text === name,
    );
    if (found) return found;
  }
  return undefined;
}

function declarationsOf(outer: Node): Declaration[] {
  if (outer.type === 'function_definition' || outer.type === 'lambda_expression') {
    const [list] = nodesIn(field(outer, 'declarator'), 'parameter_list');
    return childrenOf(list).flatMap((holder) => declaredBy(holder, 'parameter'));
  }
  if (outer.type === 'for_range_loop') return declaredBy(outer, 'local');
  const isGlobal = outer.type === 'translation_unit' || outer.type === 'declaration_list';
  return childrenOf(outer)
    .filter(({ type }) => type === 'declaration')
    .flatMap((holder) => declaredBy(holder, isGlobal ? 'global' : 'local'));
}

export function declaredBy(holder: Node, scope: Declaration['scope']): Declaration[] {
  return fields(holder, 'declarator').flatMap((declarator) => {
    const name = nameIn(declarator);
    const shape = shapes[name?.parent?.type ?? ''] ?? 'plain';
    return name ? [{ name, holder, shape, scope }] : [];
  });
}

function nameIn(declarator: Node | null | undefined): Node | undefined {
  if (!declarator || declarator.type === 'function_declarator') return undefined;
  if (declarator.type === 'identifier') return declarator;
  return nameIn(field(declarator, 'declarator') ?? declarator.lastNamedChild);
}

/** The declarations outside `scope` that some uses mean, each once. */
export function outerDeclarations(uses: readonly Node[], scope: Node): Declaration[] {
  const declarations = uses.flatMap((use) => declarationOf(use.text, use) ?? []);
  return uniqueBy(declarations, ({ name }) => name.startIndex)
    .filter(({ name }) => !contains(scope, name))
    .sort((a, b) => a.name.startIndex - b.name.startIndex);
}
