// The copies that a compiler made of one source loop, and what each is for.
import type { Loop } from '../../source/loops/model.js';
import { groupBy, unique } from '../../support/collections.js';
import { reachableFrom } from './blocks.js';
import { instructionSets, isVectorFunction } from './instruction-sets.js';
import { instructionsOf, machineLoopsOf, ownBlocksOf } from './loops.js';
import type { Frame, Instruction, MachineFunction, MachineLoop } from './model.js';
import { ownersOf, type SourceLoops } from './owners.js';

/**
 * A `remainder` does the iterations that a wider copy leaves over. A `fallback` is scalar, and runs
 * in place of the vector copy when a check fails. Clang uses one scalar copy for both: a `remainder`.
 */
export type Role = 'main' | 'remainder' | 'fallback';

export interface LoopCopy {
  function: MachineFunction;
  loop: MachineLoop;
  role: Role;
  /** The size of its widest vector register, or 0 for a scalar copy. SVE counts as 128. */
  vectorBits: number;
  /** The calls through which its function was inlined, innermost first. */
  callers: readonly Frame[];
  /** With those of its inner loops, in the order of their addresses. */
  instructions: Instruction[];
}

/** A loop around others has vector code of its own to prepare for them, which is far less than this. */
const OUTER_VECTOR_SHARE = 0.4;

/** The copies of a source loop. There are none if it was unrolled whole, removed or made a call. */
export function copiesOf(
  functions: readonly MachineFunction[],
  source: SourceLoops,
  loop: Loop,
): LoopCopy[] {
  return functions.flatMap((code) => copiesIn(code, source).get(loop) ?? []);
}

/** The copies in one function of all loops of a source file. */
export function copiesIn(code: MachineFunction, source: SourceLoops): Map<Loop, LoopCopy[]> {
  const files = unique(code.instructions.flatMap(({ frames }) => frames.map(({ file }) => file)));
  const own = new Set(files.filter((file) => source.isFile(file)));
  if (own.size === 0) return new Map();
  const owners = ownersOf(machineLoopsOf(code), { ...source, isFile: (file) => own.has(file) });
  const result = new Map<Loop, LoopCopy[]>();
  for (const [loop, owned] of groupBy(owners, ([, owner]) => owner)) {
    const copies = owned.map(([each]) => ({
      ...copyOf(code, each),
      callers: callersOf(each, loop, own),
    }));
    const uses = groupBy(copies, ({ callers }) => JSON.stringify(callers));
    for (const peers of uses.values()) for (const copy of peers) copy.role = roleOf(copy, peers);
    result.set(loop, copies);
  }
  return result;
}

/** The functions that a copy calls for one element at a time. An indirect call has no name. */
export function scalarCallsOf({ instructions }: LoopCopy): string[] {
  const callees = instructions.flatMap(({ flow, callee }) => (flow === 'call' && callee) || []);
  return unique(callees).filter((callee) => !isVectorFunction(callee));
}

/** The size of the widest vector register among some of a function's instructions, or 0. */
export function vectorBitsOf(code: MachineFunction, instructions: readonly Instruction[]): number {
  const set = instructionSets[code.architecture];
  return Math.max(0, ...unique(instructions.map((each) => (each.isVector ? set.bitsOf(each) : 0))));
}

function copyOf(code: MachineFunction, loop: MachineLoop): Omit<LoopCopy, 'callers'> {
  const own = ownBlocksOf(loop).flatMap(({ instructions }) => instructions);
  const vectors = own.filter(({ isVector }) => isVector);
  const isVector = loop.children.length === 0 || vectors.length >= OUTER_VECTOR_SHARE * own.length;
  const vectorBits = isVector ? vectorBitsOf(code, own) : 0;
  return { function: code, loop, role: 'main', vectorBits, instructions: instructionsOf(loop) };
}

/** A function that is inlined twice has two sets of copies. This tells them apart. */
function callersOf(copy: MachineLoop, loop: Loop, files: Set<string>): Frame[] {
  for (const { frames } of instructionsOf(copy)) {
    const index = frames.findLastIndex(
      ({ file, line }) => files.has(file) && loop.leadLine <= line && line <= loop.end.line,
    );
    if (index >= 0) return frames.slice(index + 1);
  }
  return [];
}

function roleOf(copy: LoopCopy, peers: readonly LoopCopy[]): Role {
  const wider = peers.filter((peer) => isWider(peer, copy));
  if (wider.some((peer) => leadsTo(peer, copy))) return 'remainder';
  if (copy.vectorBits === 0 && wider.some((peer) => peer.vectorBits > 0)) return 'fallback';
  // Clang may do the odd iterations of an unrolled loop first.
  return wider.some((peer) => leadsTo(copy, peer)) ? 'remainder' : 'main';
}

/** Whether one pass through `a` does more iterations than one through `b`. */
function isWider(a: LoopCopy, b: LoopCopy): boolean {
  if (a.vectorBits !== b.vectorBits) return a.vectorBits > b.vectorBits;
  const work = ({ instructions, vectorBits }: LoopCopy): number =>
    instructions.filter(({ isVector }) => isVector || vectorBits === 0).length;
  return a.loop.children.length === 0 && work(a) >= 1.75 * work(b);
}

/** Within one iteration of the loop around them. */
const leadsTo = (from: LoopCopy, to: LoopCopy): boolean => {
  const barriers = [];
  for (let outer = from.loop.parent; outer; outer = outer.parent) barriers.push(...outer.heads);
  const reached = reachableFrom(from.loop.heads, barriers);
  return to.loop.heads.some((head) => reached.has(head));
};
