// Reads an element at the top of the body, before the store that the next iteration makes to it.
//
// Before:
//     a[i] = b[i] * c[i];
//     b[i] = a[i] * a[i + 1];
// After:
//     const float a_next = a[i + 1];
//     a[i] = b[i] * c[i];
//     b[i] = a[i] * a_next;
import { groupBy } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isCarried } from '../dependences/graph.js';
import type { Access } from '../dependences/nest.js';
import type { Proof } from '../dependences/proof.js';
import { layersOf, typeOf } from '../dependences/variables.js';
import { edgesOf, isBackward } from '../rewrites/order.js';
import { rewriting } from '../rewrites/remedy.js';
import { separatorOf, statementsOf } from '../rewrites/text.js';
import { insertion, type Edit } from '../syntax/draft.js';
import { contains, spelling } from '../syntax/nodes.js';
import { replacing, unusedName } from '../syntax/surround.js';

export const readEarly = rewriting('read-early', ({ loop, body, draft }, proof) => {
  const statements = statementsOf(loop, draft);
  const late = edgesOf(statements, proof.dependences)
    .filter(isBackward)
    .map(({ dependence }) => dependence.source);
  const [top] = statements;
  if (!top || body.type !== 'compound_statement' || late.length === 0) return undefined;
  if (!late.every((access) => canBeReadFirst(access, proof))) return undefined;
  if (late.some((a) => late.some((b) => a !== b && contains(a.node, b.node)))) return undefined;

  const edits: Edit[] = [];
  const [names, lines]: [string[], string[]] = [[], []];
  const elements = groupBy(new Set(late), ({ node }) => spelling(node));
  for (const [element, reads] of elements) {
    const [read] = reads;
    const type = read && elementTypeOf(read, proof);
    if (!read || !type) return undefined;
    const name = unusedName(`${read.root.text}_next`, draft, names);
    names.push(name);
    lines.push(`const ${type} ${name} = ${element};${separatorOf(statements, draft)}`);
    edits.push(...reads.map(({ node }) => replacing(node, name)));
  }
  return {
    title: `Read ${codeList([...elements.keys()])} before the stores`,
    edits: [insertion(top.start, lines.join('')), ...edits],
  };
});

/** It is always read, and nothing earlier in its iteration writes it or what its subscripts read. */
function canBeReadFirst(access: Access, { accesses, dependences }: Proof): boolean {
  const parts = accesses.filter(({ node }) => contains(access.node, node));
  if (access.isConditional || parts.some(({ isWrite, isLocal }) => isWrite || isLocal))
    return false;
  return !dependences.some((each) => !isCarried(each) && parts.includes(each.sink));
}

/** Spelled out, since `auto` would copy a proxy, as of `vector<bool>`, and not its value. */
function elementTypeOf(
  { root, name, shape, indices }: Access,
  { variables }: Proof,
): string | undefined {
  const declaration = variables.declarationOf(root);
  if (!declaration || name !== root.text || !/^(?:\[\])+$/.test(shape)) return undefined;
  const layers = layersOf(declaration).filter((layer) => layer !== 'reference').length;
  const type = typeOf(declaration);
  if (layers === indices.length) return /^auto$|\{/.test(type) ? undefined : type;
  const [, element] =
    /^(?:std::)?(?:vector|array|span|valarray)\s*<\s*([\w: ]+?)\s*[,>]/.exec(type) ?? [];
  return layers === 0 && indices.length === 1 ? element : undefined;
}
