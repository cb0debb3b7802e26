// Swaps a loop with the one around it, so that the inner one walks along rows. Other statements of the
// outer loop get loops of their own.
//
// Before:
//     for (int col = 0; col < n; col++)
//       for (int row = 1; row < m; row++)
//         a[row][col] += a[row - 1][col];
// After:
//     for (int row = 1; row < m; row++)
//       for (int col = 0; col < n; col++)
//         a[row][col] += a[row - 1][col];
import type { Node } from '@vscode/tree-sitter-wasm';
import { isCarried, isOnScalar, type Dependence } from '../dependences/graph.js';
import { jumps, type Access, type LoopLevel } from '../dependences/nest.js';

import { proofOf, type Proof } from '../dependences/proof.js';
import { isLoop } from '../dependences/variables.js';
import type { Fix, Remedy } from '../model.js';
import { swappedHeaders } from '../rewrites/headers.js';
import { edgesOf } from '../rewrites/order.js';
import { isDirected, remedyOf } from '../rewrites/remedy.js';
import { areMovable, inPlaceOf, loopWith, statementsOf } from '../rewrites/text.js';
import type { Statement } from '../rewrites/text.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { childrenOf, contains, enclosing, field, nodesIn } from '../syntax/nodes.js';
import { scalarRoles } from '../syntax/scalars.js';

export const interchange: Fix = {
  name: 'interchange',
  causes: [],
  alsoWhen: () => true,
  improvesVectorized: true,
  make: ({ parsed }) => parsed && edit(parsed),
};

interface Pair {
  outer: LoopLevel;
  inner: LoopLevel;
  /** An `if` that holds nothing but the inner loop. It moves inside both. */
  guard: Node | undefined;
}

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, draft } = parsed;
  const around = enclosing(loop).find(isLoop);
  const proof = around && !isDirected(around, parsed) ? proofOf(parsed, around) : undefined;
  const [outer, inner] = [around, loop].map((node) =>
    proof?.levels.find((level) => node?.equals(level.loop)),
  );
  if (!around || !proof || !outer || !inner || loopsIn(loop) > 1) return undefined;
  const statements = statementsOf(around, draft);
  const at = statements.findIndex(({ node }) => contains(node, loop));
  const own = statements[at];
  const guard = own && !own.node.equals(loop) ? own.node : undefined;
  if (!own || (guard && !isGuardOf(guard, loop))) return undefined;
  const pair = { outer, inner, guard };
  if (!gainsRows(pair, proof) || !keepsDependences(pair, parsed, proof)) return undefined;
  const edits = swappedHeaders(pair, proof, draft);
  if (!edits) return undefined;

  const names = [outer, inner].map(({ header }) => `\`${header?.counter.text}\``).join(' and ');
  if (statements.length === 1) {
    const swapped = { title: `Swap the loops over ${names}`, edits, standIns: [0] };
    return remedyOf(swapped, parsed, proof);
  }
  const parts = [statements.slice(0, at), [own], statements.slice(at + 1)];
  if (!canSplit(parts, proof) || !areMovable(statements, draft)) return undefined;
  const loops = parts
    .filter((part) => part.length > 0)
    .map((part) => loopWith(around, part, draft, part.includes(own) ? edits : []));
  const title = `Split the outer loop, and swap the loops over ${names}`;
  // What stood before the inner loop now has a loop of its own, which comes first.
  const standIns = [Number(at > 0)];
  return remedyOf({ title, edits: inPlaceOf(around, loops, draft), standIns }, parsed, proof);
}

const loopsIn = (node: Node): number => nodesIn(node, 'for_statement').length;

function isGuardOf(statement: Node, loop: Node): boolean {
  const branch = field(statement, 'consequence');
  const inside = branch?.type === 'compound_statement' ? childrenOf(branch) : [branch];
  const isPlain = statement.type === 'if_statement' && !field(statement, 'alternative');
  return isPlain && inside.length === 1 && inside[0]?.equals(loop) === true;
}

/** Whether fewer accesses jump through memory with the outer loop inside. A store counts twice. */
function gainsRows({ outer, inner }: Pair, { accesses }: Proof): boolean {
  const costOf = (level: LoopLevel): number =>
    accesses
      .filter((access) => access.levels.includes(inner) && jumps(access, level))
      .reduce((cost, { isWrite }) => cost + (isWrite ? 2 : 1), 0);
  return costOf(outer) < costOf(inner);
}

function keepsDependences(
  { outer, inner, guard }: Pair,
  parsed: ParsedLoop,
  proof: Proof,
): boolean {
  const { variables, dependences, accesses } = proof;
  const isInside = ({ levels }: Access): boolean => levels.includes(inner);
  const isRectangle = [inner.first, inner.last].every(
    (bound) => bound && !bound.has(outer.counter),
  );
  // In a rectangle the same iteration is the last either way, and so sets a temporary last.
  const temporaries = scalarRoles(parsed)
    .filter(({ kind }) => kind === 'temporary')
    .map(({ name }) => accesses.filter((access) => access.name === name))
    .filter((uses) => uses.every(isInside))
    .flatMap(([use]) => {
      const isFree = use && variables.isDeadAfter(variables.declarationOf(use.root), inner.loop);
      return use && (isFree || (isRectangle && !guard)) ? [use.name] : [];
    });
  const isReversed = (dependence: Dependence): boolean => {
    const { source, sink, directions } = dependence;
    const ends = [source, sink];
    if (!ends.every(({ node }) => contains(guard ?? inner.loop, node))) return false;
    // The guard is then tested in every iteration, so nothing may write what it reads.
    if (!ends.every(isInside)) return true;
    if (isOnScalar(dependence) && temporaries.includes(source.name)) return false;
    return isCarried(dependence) && directions[1] === '>';
  };
  const isGuardPure = !accesses.some(
    (access) => guard && access.isWrite && contains(guard, access.node) && !isInside(access),
  );
  const isCounterDead = ({ header, loop }: LoopLevel): boolean =>
    variables.isDeadAfter(header && variables.declarationOf(header.counter), loop);
  return isGuardPure && [outer, inner].every(isCounterDead) && !dependences.some(isReversed);
}

/** Whether each part can run all its iterations before the next part starts. */
function canSplit(parts: readonly Statement[][], { dependences }: Proof): boolean {
  const statements = parts.flat();
  const partOf = (number: number): number =>
    parts.findIndex((part) => part.some((each) => each === statements[number]));
  return edgesOf(statements, dependences).every(({ from, to, dependence }) =>
    isOnScalar(dependence) ? partOf(from) === partOf(to) : partOf(from) <= partOf(to),
  );
}
