// Gives each thread its own copy of the lambda or functor that a template runs, so that what it
// captured can stay in registers.
//
// Before:
//     template <class Body> void for_all(long n, const Body& body) {
//     #pragma omp parallel for
// After:
//     template <class Body> void for_all(long n, Body body) {
//     #pragma omp parallel for firstprivate(body)
import type { Node } from '@vscode/tree-sitter-wasm';
import { withSyntaxTree } from '../../source/loops/syntax.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import type { Fix, Miss, Remedy } from '../model.js';
import { type Declaration, outerDeclarations } from '../syntax/declarations.js';
import { appended, listedIn, regionOf, unshared } from '../syntax/directives.js';
import { Draft, type Edit } from '../syntax/draft.js';
import { enclosing, field, nodesIn } from '../syntax/nodes.js';

export const privateBody: Fix = {
  name: 'firstprivate',
  causes: memoryCauses,
  alsoWhen: isReasonVague,
  make: edit,
};

async function edit({ finding, toolchain, read }: Miss): Promise<Remedy | undefined> {
  const { path, line = 0, column = 0 } = finding.template ?? {};
  const bytes = path !== undefined && toolchain.hasOpenMP ? read(path) : undefined;
  if (path === undefined || !bytes) return undefined;
  const draft = new Draft(path, bytes);
  return withSyntaxTree('cpp', draft.code, (root) => {
    const start = draft.offsetOf({ line, column });
    const loop = root.descendantForIndex(start, start + 1)?.parent;
    const region = loop && regionOf(loop, draft);
    if (!region) return undefined;
    const { node, directive } = region;
    // A directive inside the region may have made the body private already.
    const text = draft.lines.join('\n').slice(directive.start, node.endIndex);
    const taken = listedIn({ ...directive, text }, '(?:first|last)?private|reduction');
    const called = nodesIn(loop, 'call_expression').flatMap(
      (call) => field(call, 'function') ?? [],
    );
    const bodies = outerDeclarations(called, node).filter(
      (each) => isCallableParameter(each) && !taken.includes(each.name.text),
    );
    if (bodies.length === 0) return undefined;
    const names = bodies.map(({ name }) => name.text);
    const clause = `firstprivate(${names.join(', ')})`;
    const copies = bodies.flatMap((body) => byValue(body, root));
    return {
      title: `In the template, ${copies.length > 0 ? 'take the body by value and ' : ''}add \`${clause}\``,
      promise:
        'No body that this template runs keeps state in itself between calls, or owns data that is costly to copy. Each thread gets a copy, so a change would be lost.',
      promises: [{ kind: 'unchanged', values: names }],
      files: draft.with([
        ...copies,
        appended(directive, ` ${clause}`),
        ...unshared(directive, names),
      ]),
    };
  });
}

/** A pointer to a function has nothing to copy. */
const isCallableParameter = ({ scope, shape }: Declaration): boolean =>
  scope === 'parameter' && (shape === 'plain' || shape === 'reference');

/** Drops the reference, and its `const`, from the definition and from earlier declarations. */
function byValue({ holder, name, shape }: Declaration, root: Node): Edit[] {
  const type = field(holder, 'type');
  const declarator = enclosing(holder).find((each) => each.type === 'function_declarator');
  if (shape !== 'reference' || !type || !declarator) return [];
  return nodesIn(root, 'function_declarator')
    .filter(
      (each) =>
        each.equals(declarator) ||
        (each.text === declarator.text && each.parent?.type === 'declaration'),
    )
    .map(({ startIndex }) => {
      const start = startIndex + holder.startIndex - declarator.startIndex;
      return { start, end: start + holder.text.length, text: `${type.text} ${name.text}` };
    });
}
