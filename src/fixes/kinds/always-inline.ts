// Forces the inlining of a function whose call keeps a loop from being vectorized.
//
// Before:
//     float smooth(float x) {
// After:
//     __attribute__((always_inline)) float smooth(float x) {
import type { Node } from '@vscode/tree-sitter-wasm';
import type { Finding } from '../../findings/model.js';
import { withSyntaxTree } from '../../source/loops/syntax.js';
import { codeList } from '../../support/prose.js';
import { type Fix, type Miss, type Remedy, noPromise } from '../model.js';
import { Draft, type Edit, insertion } from '../syntax/draft.js';
import { childrenOf, field, nodesIn } from '../syntax/nodes.js';
import type { Toolchain } from '../toolchain.js';

export const alwaysInline: Fix = {
  name: 'always-inline',
  causes: ['call'],
  alsoWhen: ({ finding, toolchain }) => finding.topic === 'inlining' || toolchain.family === 'gcc',
  make: markCallees,
};

/** The call that was missed, or else the calls in the missed loop that were not inlined. */
function refusedCallsOf({ finding, neighbours, toolchain }: Miss): Finding[] {
  const { loop } = finding;
  if (finding.topic === 'inlining') return [finding];
  if (!loop || toolchain.language === 'fortran') return [];
  return neighbours.filter(
    ({ topic, verdict, line = 0 }) =>
      topic === 'inlining' && verdict === 'missed' && loop.line <= line && line <= loop.end.line,
  );
}

async function markCallees(miss: Miss): Promise<Remedy | undefined> {
  const { toolchain, read } = miss;
  const files = new Map<string, Buffer>();
  const names: string[] = [];
  for (const { callee = '', outcomes, path: caller } of refusedCallsOf(miss)) {
    const place = outcomes.flatMap(({ statement }) => statement.related)[0];
    const path = place?.path ?? caller;
    const bytes = path === undefined ? undefined : (files.get(path) ?? read(path));
    if (path === undefined || !bytes) continue;
    const draft = new Draft(path, bytes);
    const edit = await withSyntaxTree('cpp', draft.code, (root) => {
      const definition = definitionOf(root, callee, place?.line);
      return definition && markOf(definition, toolchain);
    });
    for (const [file, edited] of edit ? draft.with([edit]) : []) files.set(file, edited);
    if (edit) names.push(callee);
  }
  if (names.length === 0) return undefined;
  const title = `Add \`always_inline\` to ${codeList(names)}`;
  return { title, promise: noPromise, promises: [], files };
}

/** By the line where the compiler gives one, since a name may be overloaded. */
function definitionOf(root: Node, callee: string, line: number | undefined): Node | undefined {
  const [name] = /[\w~]+$/.exec(callee.replace(/\(.*|\/\d+$/s, '')) ?? [];
  return nodesIn(root, 'function_definition').findLast((definition) => {
    const declarator = field(definition, 'declarator');
    if (!declarator) return false;
    if (line === undefined) return /[\w~]+(?=\s*\()/.exec(declarator.text)?.[0] === name;
    return definition.startPosition.row < line && line <= declarator.endPosition.row + 1;
  });
}

function markOf(definition: Node, { family }: Toolchain): Edit | undefined {
  const head = definition.text.slice(0, definition.text.indexOf('{'));
  // A function that its author keeps from being inlined is left so.
  if (/always_inline|noinline/i.test(head)) return undefined;
  // GCC warns of the attribute on a function that is not `inline`.
  const needsInline = family === 'gcc' && /\bstatic\b/.test(head) && !/inline/.test(head);
  const first = childrenOf(definition).find(({ type }) => type !== 'attribute_declaration');
  const text = `__attribute__((always_inline)) ${needsInline ? 'inline ' : ''}`;
  return insertion((first ?? definition).startIndex, text);
}
