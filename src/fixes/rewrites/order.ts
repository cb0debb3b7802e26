// The dependences between the statements of a loop's body, and orders that keep them.
import { isCarried, isOnScalar, type Dependence } from '../dependences/graph.js';
import type { Access } from '../dependences/nest.js';

import type { Span } from './text.js';

/** From the statement that must run first, by their numbers. */
export interface Edge {
  from: number;
  to: number;
  dependence: Dependence;
}

export const numberIn = (statements: readonly Span[], access: Access): number =>
  statements.findIndex(
    ({ start, end }) => start <= access.node.startIndex && access.node.endIndex <= end,
  );

export function edgesOf(statements: readonly Span[], all: readonly Dependence[]): Edge[] {
  return all.map((dependence) => ({
    from: numberIn(statements, dependence.source),
    to: numberIn(statements, dependence.sink),
    dependence,
  }));
}

/**
 * Whether an array is used against the order of the text. Vector code runs each statement for several
 * iterations at once, and a statement reads before it writes, so only these stand in its way.
 */
export const isBackward = ({ dependence }: Edge): boolean =>
  isCarried(dependence) &&
  !isOnScalar(dependence) &&
  dependence.source.order > dependence.sink.order;

/**
 * The statements in groups that depend on each other in a circle, each group after those that it needs.
 * Of the groups that could be next, the earliest that `suits` the one before is taken, or else the earliest.
 */
export function groupsOf(
  count: number,
  edges: readonly Pick<Edge, 'from' | 'to'>[],
  suits: (group: number[], before: number[]) => boolean = () => true,
): number[][] {
  const all = Array.from({ length: count }, (_, number) => number);
  const reached = all.map((start) => {
    const found = new Set([start]);
    for (const each of found) for (const { from, to } of edges) if (from === each) found.add(to);
    return found;
  });
  const reaches = (from: number, to: number): boolean => reached[from]?.has(to) ?? false;
  const groups: number[][] = [];
  for (let left = all; left.length > 0;) {
    const ready = left
      .filter((ours) => left.every((other) => !reaches(other, ours) || reaches(ours, other)))
      .map((ours) => left.filter((other) => reaches(other, ours)));
    const before = groups.at(-1);
    const group = ready.find((each) => before && suits(each, before)) ?? ready[0] ?? left;
    groups.push(group);
    left = left.filter((number) => !group.includes(number));
  }
  return groups;
}
