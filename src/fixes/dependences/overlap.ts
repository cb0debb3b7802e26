// The dependence test compares accesses of one name. This tells what it takes for that to be all.
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique, uniqueBy } from '../../support/collections.js';
import { childrenOf, field, operatorOf, withoutParentheses } from '../syntax/nodes.js';
import type { Access, Nest } from './nest.js';
import { isPartOf, isSize, pathOf } from './paths.js';
import { hasWord, layersOf, typeOf, type Variables } from './variables.js';

/** What a proof about a nest rests on. With all three empty, it rests on the source alone. */
export interface Assumptions {
  /** Names that must not share memory. */
  apart: string[];
  /** Written arrays that are reached through row pointers, whose rows must not share memory. */
  rows: string[];
  /** Names whose declaration or type is not in sight, which must be plain variables or arrays. */
  unseen: string[];
}

/**
 * - private: a local that nothing points to
 * - own: an array or variable that is declared with its memory
 * - restricted: a `restrict` pointer
 * - given: any other pointer or reference parameter that is never set
 * - any: everything else
 */
type Storage = 'private' | 'own' | 'restricted' | 'given' | 'any';

const container = /^(?:std::)?(?:vector|array|valarray)\s*</;

/** Undefined if two names may share memory for a reason that the source shows. */
export function assumptionsOf({ accesses, variables }: Nest): Assumptions | undefined {
  const places = uniqueBy(
    accesses,
    ({ name, shape, isWrite }) => `${name} ${shape} ${isWrite}`,
  ).map((access) => ({
    access,
    storage: storageOf(access, variables),
    sources: sourcesOf(access.name, access.root, variables),
  }));
  const apart: string[] = [];
  for (const ours of places.filter(({ access }) => access.isWrite)) {
    for (const theirs of places) {
      const [a, b] = [ours.access, theirs.access];
      if (isSize(b) && a.shape !== '') continue;
      if (a.name === b.name && isComparable(a, b)) continue;
      if (isPartOf(a.name, b.name) || isPartOf(b.name, a.name)) return undefined;
      // Such as `::a` and `a`.
      if (a.name !== b.name && unqualified(a.name) === unqualified(b.name)) return undefined;
      const kinds = [ours.storage, theirs.storage];
      if (kinds.includes('private') || kinds.every((kind) => kind === 'own')) continue;
      if (ours.sources.some((source) => theirs.sources.includes(source))) return undefined;
      if (!kinds.includes('restricted') || kinds.includes('any')) apart.push(a.name, b.name);
    }
  }
  const namesWhere = (test: (access: Access) => boolean): string[] =>
    unique(accesses.filter(test).map(({ name }) => name));
  return {
    apart: namesWhere(({ name }) => apart.includes(name)),
    rows: namesWhere((access) => access.isWrite && hasRowPointers(access, variables)),
    unseen: namesWhere((access) => isUnseen(access, variables)),
  };
}

const unqualified = (name: string): string => name.replace(/^.*::/, '');

/** The `operator[]` of a class that we do not know may give one element for two subscripts. */
function isUnseen({ root, name, shape }: Access, variables: Variables): boolean {
  const declaration = variables.declarationOf(root);
  if (!declaration) return root.type !== 'this' || shape !== '';
  if (!shape.startsWith('[]')) return false;
  const isBuiltIn = layersOf(declaration).some((layer) => layer !== 'reference');
  return name !== root.text || !(isBuiltIn || container.test(typeOf(declaration)));
}

/** Members of one element count as the element, since they may be those of a union. */
const isComparable = (a: Access, b: Access): boolean =>
  a.shape.replace(/(?:\.\w+)+$/, '') === b.shape.replace(/(?:\.\w+)+$/, '');

function hasRowPointers({ root, name, shape, indices }: Access, variables: Variables): boolean {
  if (shape.includes('->')) return true;
  if (indices.length < 2) return false;
  const declaration = name === root.text ? variables.declarationOf(root) : undefined;
  const layers = declaration ? layersOf(declaration).filter((each) => each !== 'reference') : [];
  return layers.length < indices.length || layers.slice(1).includes('pointer');
}

function storageOf(access: Access, variables: Variables): Storage {
  const { root, name, shape, indices } = access;
  const declaration = variables.declarationOf(root);
  if (!declaration || name !== root.text || hasRowPointers(access, variables)) return 'any';
  const isParameter = declaration.scope === 'parameter';
  if (declaration.shape === 'reference') return isParameter ? 'given' : 'any';
  if (indices.length === 0 && shape === '') {
    if (hasWord(declaration, /^const(?:expr)?$/)) return 'private';
    return variables.escapes(declaration) ? 'own' : 'private';
  }
  if (declaration.shape === 'plain') return container.test(typeOf(declaration)) ? 'own' : 'any';
  if (declaration.shape === 'array' && !isParameter) return 'own';
  const qualifiers = childrenOf(declaration.name.parent ?? undefined);
  if (qualifiers.some(({ text }) => /^(?:__)?restrict(?:__)?$/.test(text))) return 'restricted';
  return isParameter && variables.valuesOf(root).length === 0 ? 'given' : 'any';
}

/** The name, and those that the function makes it point into. */
function sourcesOf(name: string, root: Node, variables: Variables, seen: string[] = []): string[] {
  if (seen.includes(name)) return [];
  const declaration = variables.declarationOf(root);
  const isNumber = declaration?.shape === 'plain' && variables.macros.isType(typeOf(declaration));
  const isPointerType = variables.macros
    .meaningsOf(declaration ? typeOf(declaration) : '')
    .some((type) => type.includes('*'));
  if (name !== root.text || (isNumber && !isPointerType)) return [name];
  const further = variables
    .valuesOf(root)
    .flatMap(basesOf)
    .flatMap((base) => sourcesOf(base.name, base.root, variables, [...seen, name]));
  return [name, ...further];
}

/** What an address is computed from. */
function basesOf(expression: Node | undefined): { name: string; root: Node }[] {
  const node = expression && withoutParentheses(expression);
  if (!node) return [];
  if (node.type === 'conditional_expression')
    return [field(node, 'consequence'), field(node, 'alternative')].flatMap(basesOf);
  if (node.type === 'binary_expression') return basesOf(field(node, 'left'));
  if (node.type === 'cast_expression') return basesOf(field(node, 'value'));
  if (operatorOf(node) === '&') return basesOf(field(node, 'argument'));
  const path = pathOf(node);
  if (!path) return [];
  if (!path.shape.includes('()')) return [path];
  const [, owner] = /^(.*)(?:\.|->)(?:data|begin)$/.exec(path.name) ?? [];
  return owner ? [{ name: owner, root: path.root }] : [];
}
