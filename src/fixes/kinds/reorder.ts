import type { Node } from '@vscode/tree-sitter-wasm';
import { groupBy } from '../../support/collections.js';
import { isCarried, isOnScalar } from '../dependences/graph.js';
import type { Access } from '../dependences/nest.js';
import type { Proof } from '../dependences/proof.js';
import { edgesOf, groupsOf, isBackward, numberIn } from '../rewrites/order.js';
import { rewriting } from '../rewrites/remedy.js';
import { areMovable, statementsOf, textOf, type Span } from '../rewrites/text.js';

export const reorder = rewriting('reorder', ({ loop, draft }, proof) => {
  const statements = statementsOf(loop, draft);
  const { units, reused } = unitsOf(statements, loop, proof);
  // The iterations keep their order, so the result depends only on the edges within one.
  const edges = edgesOf(units, proof.dependences).filter(
    ({ dependence }) =>
      !isOnScalar(dependence) ||
      !(isCarried(dependence) || reused.includes(dependence.source.name)),
  );
  const backward = edges.filter(isBackward);
  if (backward.length === 0 || backward.some(({ from, to }) => from === to)) return undefined;
  const groups = groupsOf(units.length, edges);
  if (groups.length < units.length || !areMovable(statements, draft)) return undefined;
  const moved = groups.flat().flatMap((number) => units[number] ?? []);
  return {
    title: statements.length === 2 ? 'Swap the two statements' : 'Reorder the statements',
    edits: units.map(({ start, end }, number) => ({
      start,
      end,
      text: textOf(moved[number] ?? { start, end }, draft),
    })),
  };
});

/**
 * What moves as one. A temporary that is reused for several values would pin its statements in their
 * order. So the statements from each assignment to its last use are one unit, and need no other.
 */
function unitsOf(
  statements: readonly Span[],
  loop: Node,
  { accesses, variables }: Proof,
): { units: Span[]; reused: string[] } {
  const placeOf = (access: Access): number => numberIn(statements, access);
  const [reused, joined] = [[] as string[], new Set<number>()];
  const scalars = accesses.filter(
    ({ shape, name, root, isLocal }) => shape === '' && name === root.text && !isLocal,
  );
  for (const [name, uses] of groupBy(scalars, (access) => access.name)) {
    const isAlone = (use: Access): boolean =>
      uses.every((other) => other === use || placeOf(other) !== placeOf(use));
    const fresh = uses.filter((use) => use.isWrite && !use.isConditional && isAlone(use));
    const [first] = uses;
    if (!first || fresh.length < 2 || fresh[0] !== first) continue;
    if (!variables.isDeadAfter(variables.declarationOf(first.root), loop)) continue;
    reused.push(name);
    for (const use of uses) {
      const start = placeOf(fresh.findLast(({ order }) => order <= use.order) ?? first);
      for (let number = placeOf(use); number > start; number--) joined.add(number);
    }
  }
  const units: Span[] = [];
  for (const [number, { start, end }] of statements.entries())
    units.push({ start: joined.has(number) ? (units.pop()?.start ?? start) : start, end });
  return { units, reused };
}
