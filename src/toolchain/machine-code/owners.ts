// Which source loop a machine loop was made from.
import type { Loops } from '../../source/loops/index.js';
import { comparePositions, type Loop } from '../../source/loops/model.js';
import { getOrAdd } from '../../support/collections.js';
import { lastOf } from './blocks.js';
import { ownBlocksOf } from './loops.js';
import type { Frame, Instruction, MachineLoop } from './model.js';

/** The loops of one source file, and how to know that file in debug information. */
export interface SourceLoops {
  loops: Loops;
  isFile(file: string): boolean;
}

interface Claim {
  loop: Loop;
  /** The test that ends the machine loop stands in this loop's header. */
  isCertain: boolean;
}

/** Optimizers move a few instructions into a loop from lines outside it. */
const ENOUGH = 0.9;

const NEXT_CHUNK = /^(GOMP_loop_\w+_next|__kmpc_dispatch_next_\w+)$/;

/** The source loop of each of a function's machine loops that is a copy of one in this file. */
export function ownersOf(
  machineLoops: readonly MachineLoop[],
  source: SourceLoops,
): Map<MachineLoop, Loop> {
  const nests = new Map<Frame, Loop[]>();
  const nestOf = (frame: Frame): Loop[] => getOrAdd(nests, frame, () => loopsAround(frame, source));
  const claims = new Map(
    machineLoops
      .filter((each) => !fetchesChunks(each))
      .map((each) => [each, byExit(each, source, nestOf) ?? byBody(each, nestOf)]),
  );
  const owners = new Map<MachineLoop, Loop>();
  for (const [machineLoop, claim] of claims) {
    if (!claim) continue;
    const isRival = (other: MachineLoop): boolean =>
      claims.get(other)?.loop === claim.loop && claims.get(other)?.isCertain === true;
    // OpenMP's loop over chunks is around the copy. A callee's loop, or an array statement, is in it.
    if (descendantsOf(machineLoop).some(isRival)) continue;
    if (
      !claim.isCertain &&
      ancestorsOf(machineLoop).some((each) => owners.get(each) === claim.loop)
    )
      continue;
    owners.set(machineLoop, claim.loop);
  }
  return owners;
}

/** The loop in which an OpenMP thread asks for more iterations has the lines of the loop that does them. */
const fetchesChunks = (loop: MachineLoop): boolean =>
  loop.children.length > 0 &&
  ownBlocksOf(loop).some((block) =>
    block.instructions.some(({ callee = '' }) => NEXT_CHUNK.test(callee)),
  );

const descendantsOf = ({ children }: MachineLoop): MachineLoop[] =>
  children.flatMap((child) => [child, ...descendantsOf(child)]);

const ancestorsOf = ({ parent }: MachineLoop): MachineLoop[] =>
  parent ? [parent, ...ancestorsOf(parent)] : [];

/** Innermost first. */
function loopsAround(frame: Frame, source: SourceLoops): Loop[] {
  const inner = frame.line > 0 && source.isFile(frame.file) && source.loops.around(frame);
  if (!inner) return [];
  const holds = (outer: Loop): boolean =>
    comparePositions(outer, inner) <= 0 && comparePositions(inner.end, outer.end) <= 0;
  return source.loops.all.filter(holds).reverse();
}

const hasLine = ({ frames }: Instruction): boolean => (frames[0]?.line ?? 0) > 0;

function byExit(
  machineLoop: MachineLoop,
  source: SourceLoops,
  nestOf: (frame: Frame) => Loop[],
): Claim | undefined {
  const members = new Set(machineLoop.blocks);
  const tested = ownBlocksOf(machineLoop)
    .filter(({ successors }) => successors.some((each) => !members.has(each)))
    .flatMap((block) => {
      const { frames } = block.instructions.slice(-3).findLast(hasLine) ?? lastOf(block);
      const frame = frames.find((each) => nestOf(each).length > 0);
      const loop = frame && source.loops.at(frame);
      return loop ? [loop] : [];
    });
  // An unrolled inner loop may leave the outer one too, and the outer one comes first in the source.
  const [loop] = tested.sort(comparePositions);
  return loop && { loop, isCertain: true };
}

/** GCC gives a vector loop's test no line of its own. The innermost loop that holds the code is taken. */
function byBody(machineLoop: MachineLoop, nestOf: (frame: Frame) => Loop[]): Claim | undefined {
  const placed = ownBlocksOf(machineLoop).flatMap((block) => block.instructions.filter(hasLine));
  const nests = placed
    .map(({ frames }) => new Set(frames.flatMap(nestOf)))
    .filter(({ size }) => size > 0);
  if (nests.length * 2 < placed.length) return undefined;
  const loop = [...new Set(nests.flatMap((nest) => [...nest]))].find(
    (each) => nests.filter((nest) => nest.has(each)).length >= ENOUGH * nests.length,
  );
  return loop && { loop, isCertain: false };
}
