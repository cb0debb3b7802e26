// Gives a recurrence a loop of its own, so that the other statements can be vectorized.
//
// Before:
//     for (int i = 1; i < n; i++) {
//       a[i] += c[i];
//       b[i] = b[i - 1] + a[i];
//     }
// After:
//     for (int i = 1; i < n; i++) {
//       a[i] += c[i];
//     }
//     for (int i = 1; i < n; i++) {
//       b[i] = b[i - 1] + a[i];
//     }
import { isCarried, isOnScalar } from '../dependences/graph.js';
import { jumps } from '../dependences/nest.js';
import { edgesOf, groupsOf, isBackward, numberIn, type Edge } from '../rewrites/order.js';
import { rewriting } from '../rewrites/remedy.js';
import { areMovable, inPlaceOf, loopWith, statementsOf } from '../rewrites/text.js';
import { scalarRoles } from '../syntax/scalars.js';

export const splitLoop = rewriting('split-loop', (parsed, { dependences, accesses }) => {
  const { loop, draft } = parsed;
  const statements = statementsOf(loop, draft);
  const edges = edgesOf(statements, dependences);
  // A scalar holds one iteration's value, so all statements that use it stay in one loop.
  const ties = edges
    .filter(({ dependence }) => isOnScalar(dependence))
    .map(({ from, to }) => ({ from: to, to: from }));
  const temporaries = scalarRoles(parsed).filter(({ kind }) => kind === 'temporary');
  const carried = edges.filter(
    ({ dependence }) =>
      isCarried(dependence) && !temporaries.some(({ name }) => name === dependence.source.name),
  );
  const within = (group: number[]): Edge[] =>
    carried.filter(({ from, to }) => group.includes(from) && group.includes(to));
  const recurs = (group: number[]): boolean =>
    within(group).some((edge) => isBackward(edge) || isOnScalar(edge.dependence));
  // Even a forward dependence may stop a compiler, since a load would wait for half of a store.
  const canShare = (a: number[], b: number[]): boolean =>
    recurs(a) === recurs(b) &&
    (recurs(a) || within([...a, ...b]).length === within(a).length + within(b).length);

  const parts: number[][] = [];
  for (const group of groupsOf(statements.length, [...edges, ...ties], canShare)) {
    const last = parts.at(-1);
    if (last && canShare(last, group)) last.push(...group);
    else parts.push(group);
  }
  // A second pass through memory pays only for stores that go side by side. A sum alone is better
  // served by reassociation, since it takes as long in a loop of its own.
  const stores = accesses.filter(
    (access) =>
      access.isWrite && access.shape !== '' && !access.levels.some((level) => jumps(access, level)),
  );
  const standIns = parts.flatMap((part, number) => (recurs(part) ? [] : [number]));
  const isWorthALoop = (part: number[]): boolean =>
    stores.some((store) => part.includes(numberIn(statements, store)));
  if (parts.length < 2 || standIns.length === 0 || !parts.every(isWorthALoop)) return undefined;
  if (!areMovable(statements, draft)) return undefined;
  const loops = parts.map((part) =>
    loopWith(
      loop,
      statements.filter((_, number) => part.includes(number)),
      draft,
    ),
  );
  return {
    title:
      standIns.length < parts.length
        ? 'Split the loop around its recurrence'
        : `Split the loop into ${parts.length}`,
    edits: inPlaceOf(loop, loops, draft),
    standIns,
    ...(standIns.length < parts.length && {
      caveat:
        'The recurrence stays scalar, and may take as long as the whole loop did, so time it.',
    }),
  };
});
