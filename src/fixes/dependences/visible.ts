// The vectorizer stops at its first obstacle, and so may never get to a recurrence that anyone can
// read off the source. This finds the plain ones. Finding none proves nothing.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  field,
  nodesIn,
  operatorOf,
  spelling,
  withoutParentheses,
} from '../syntax/nodes.js';
import { polynomialOf, strideOf, sum, type Names } from './polynomial.js';

interface Access {
  node: Node;
  /** The variable that it starts from. */
  root: string;
  /** The expression without its indices: `p[].x`. */
  shape: string;
  indices: (Node | 0)[];
}

/** Accesses further apart are usually meant to lie beyond the loop's last iteration. */
const mostDistance = 64;

const accessTypes = [
  'subscript_expression',
  'call_expression',
  'field_expression',
  'pointer_expression',
];

function accessOf(expression: Node): Access | undefined {
  const node = withoutParentheses(expression);
  if (/^(?:identifier|this)$/.test(node.type))
    return { node, root: node.text, shape: '', indices: [] };
  const inner =
    accessTypes.includes(node.type) && (field(node, 'argument') ?? field(node, 'function'));
  const base = inner ? accessOf(inner) : undefined;
  if (!base || operatorOf(node) === '&') return undefined;
  const member = field(node, 'field');
  const list = field(node, 'indices') ?? field(node, 'arguments');
  const isIndirect = operatorOf(node) !== '.';
  const own: Access['indices'] = list ? childrenOf(list) : isIndirect ? [0] : [];
  const shape = `${base.shape}${isIndirect ? '[]' : ''}${member ? `.${member.text}` : ''}`;
  return { node, root: base.root, shape, indices: [...base.indices, ...own] };
}

const accessesIn = (scope: Node): Access[] =>
  nodesIn(scope, ...accessTypes).flatMap((node) => accessOf(node) ?? []);

/** The variables that a loop reaches memory through. */
export const rootsIn = (loop: Node): Node[] =>
  accessesIn(loop).flatMap(({ node, root }) =>
    nodesIn(node, 'identifier')
      .slice(0, 1)
      .filter(({ text }) => text === root),
  );

function namesOf({ body, writes, varying }: ParsedLoop): Names {
  const definitions = [
    ...writes.map(({ node, target }) => ({ node, name: target.text, value: field(node, 'right') })),
    ...nodesIn(body, 'init_declarator').map((node) => ({
      node,
      name: field(node, 'declarator')?.text,
      value: field(node, 'value'),
    })),
  ];
  return {
    varies: (name) => varying.has(name),
    definitionOf: (name) => {
      const [only, ...others] = definitions.filter((definition) => definition.name === name);
      return others.length === 0 && /^=?$/.test(operatorOf(only?.node)) ? only?.value : undefined;
    },
  };
}

/** A sentence that shows one iteration to use what another writes, if the source shows that. */
export function visibleDependence(parsed: ParsedLoop): string | undefined {
  const { body, counter, writes, varying } = parsed;
  if (!counter) return undefined;
  const names = namesOf(parsed);
  const accesses = accessesIn(body);
  for (const { node, target } of writes) {
    const written = accessOf(target);
    if (!written?.indices.length || varying.has(written.root)) continue;
    for (const other of accesses) {
      if (other.root !== written.root || other.shape !== written.shape) continue;
      const distance = distanceBetween(written, other, counter.name, names);
      const [ours, theirs] = [spelling(target), spelling(other.node)];
      if (distance === 'every') {
        const isRead = operatorOf(node) !== '=' || !other.node.equals(target);
        if (isRead) return `Every iteration updates \`${ours}\`.`;
      } else if (
        distance &&
        Math.abs(distance) < mostDistance &&
        distance % (counter.step ?? NaN) === 0
      ) {
        return `One iteration's \`${theirs}\` is another's \`${ours}\`, which the loop writes.`;
      }
    }
  }
  return undefined;
}

/** By how much the counter must differ for two accesses to meet; `every` if they always do. */
function distanceBetween(
  a: Access,
  b: Access,
  counter: string,
  names: Names,
): number | 'every' | undefined {
  let distance: number | 'every' = 'every';
  if (a.indices.length !== b.indices.length) return undefined;
  for (const [dimension, index] of a.indices.entries()) {
    const [ours, theirs] = [index, b.indices[dimension]].map((each) =>
      each ? polynomialOf(each, names) : new Map<string, number>(),
    );
    const stride = ours && strideOf(ours, counter, names);
    if (!ours || !theirs || !stride) return undefined;
    const gap = sum(ours, theirs, -1);
    const [term, size] = [...stride][0] ?? [];
    const steps = term === undefined ? 0 : (gap.get(term) ?? 0) / (size ?? 1);
    if (sum(gap, stride, -steps).size > 0) return undefined;
    if (term === undefined) continue;
    if (distance !== 'every' && distance !== steps) return undefined;
    distance = steps;
  }
  return distance;
}

/** The writes whose place is read from memory, such as `h[bin[i]]`: two iterations may share one. */
export function scatteredWrites(parsed: ParsedLoop): string[] {
  const names = namesOf(parsed);
  const isLookedUp = (index: Node | 0): boolean =>
    index !== 0 &&
    [
      index,
      ...nodesIn(index, 'identifier').flatMap(({ text }) => names.definitionOf(text) ?? []),
    ].some((part) => nodesIn(part, 'subscript_expression').length > 0);
  return parsed.writes
    .filter(({ target }) => accessOf(target)?.indices.some(isLookedUp))
    .map(({ target }) => spelling(target));
}
