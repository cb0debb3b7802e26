// An address does not tell which pointer it came from, so each access in the source says so itself.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declarationOf } from '../syntax/declarations.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  contains,
  enclosing,
  field,
  nodesIn,
  operatorOf,
  spelling,
  usesIn,
  writesIn,
} from '../syntax/nodes.js';
import { wrapping, type Probe } from './model.js';

const keyOf = (text: string): string => text.replace(/\s+/g, '');

/** The promised pointers get the first numbers. The runtime has 32, so the last is for all the rest. */
export function pointerProbe(promised: readonly string[], site: number, parsed: ParsedLoop): Probe {
  const names = promised.map(keyOf);
  const own = [...names];
  const types = ['subscript_expression', 'field_expression', 'pointer_expression', 'identifier'];
  const pieces = nodesIn(parsed.body, ...types).flatMap((node) => {
    const base = baseOf(node);
    const access = withMembers(node);
    const name = base && isPlainAccess(access) ? originOf(base, own, parsed.loop) : undefined;
    if (name === undefined) return [];
    if (!names.includes(name)) names.push(name);
    const plain = spelling(access);
    const call = `faros_through(${site}, ${Math.min(names.indexOf(name), 31)}, sizeof(${plain}), &(`;
    return wrapping(
      access.startIndex,
      access.endIndex,
      site,
      `(*(__typeof__(&(${plain})))${call}`,
      ')))',
    );
  });
  return { pieces, names };
}

/** The pointer or array that an expression reaches memory through, or the global that it is. */
function baseOf(node: Node): Node | undefined {
  const argument = field(node, 'argument');
  if (node.type === 'identifier') {
    const declaration = declarationOf(node.text, node);
    const isGlobal =
      declaration?.scope === 'global' &&
      declaration.shape !== 'array' &&
      !/\bconst(?:expr)?\b/.test(declaration.holder.text);
    const isValue = isGlobal || declaration?.shape === 'reference';
    return isValue && !declaration.name.equals(node) && node.parent?.type !== 'qualified_identifier'
      ? node
      : undefined;
  }
  if (node.type === 'subscript_expression')
    return argument?.type === 'subscript_expression' ? baseOf(argument) : argument;
  if (operatorOf(node) === '->') return argument;
  return operatorOf(node) === '*'
    ? argument?.type === 'field_expression'
      ? argument
      : usesIn(argument)[0]
    : undefined;
}

function withMembers(node: Node): Node {
  const { parent } = node;
  return parent?.type === 'field_expression' && operatorOf(parent) === '.'
    ? withMembers(parent)
    : node;
}

/** An array that is indexed further, a method and a mere address are no access. */
function isPlainAccess(access: Node): boolean {
  const { parent } = access;
  const isOperand = field(parent, 'argument')?.equals(access) === true;
  const isStepOnTheWay =
    isOperand &&
    (parent?.type === 'subscript_expression' || operatorOf(parent ?? undefined) === '&');
  const isUnevaluated = enclosing(access).some(({ type }) =>
    /^(?:sizeof_expression|decltype|template_argument_list)$/.test(type),
  );
  return !isStepOnTheWay && !isUnevaluated && !field(parent, 'function')?.equals(access);
}

/** A local pointer that was made from a promised one counts as that. Undefined if it may be several. */
function originOf(
  base: Node,
  promised: readonly string[],
  loop: Node,
  seen: readonly string[] = [],
): string | undefined {
  const name = keyOf(base.text);
  if (promised.includes(name)) return name;
  const use = base.type === 'field_expression' ? undefined : usesIn(base)[0];
  if (!use || promised.includes(use.text)) return use?.text ?? name;
  const declaration = declarationOf(use.text, use);
  const owner = enclosing(loop).find(({ type }) => type === 'function_definition');
  if (declaration?.scope !== 'local' || !owner) return use.text;
  if (declaration.shape === 'array') return contains(loop, declaration.name) ? undefined : use.text;
  const sources = [
    ...nodesIn(declaration.holder, 'init_declarator')
      .filter((each) => contains(each, declaration.name))
      .map((each) => field(each, 'value')),
    ...writesIn(owner)
      .filter(({ target }) => target.text === use.text)
      .map(({ node }) => field(node, 'right')),
  ].flatMap((value) => nodesIn(value, 'identifier', 'field_expression'));
  const origins = sources
    .filter(({ text }) => text !== use.text && !seen.includes(text))
    .map((each) => originOf(each, promised, loop, [...seen, use.text]));
  const [only, ...others] = new Set(
    origins.filter((each) => each === undefined || promised.includes(each)),
  );
  if (others.length > 0 || origins.includes(undefined)) return undefined;
  return only ?? use.text;
}
