// What the line tables and the machine code of one binary say of its sampled addresses.
import { getOrAdd } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { blocksOf } from '../../toolchain/machine-code/blocks.js';
import { disassemble } from '../../toolchain/machine-code/disassemble.js';
import { functionAt, imageOf } from '../../toolchain/machine-code/image.js';
import { machineLoopsOf, ownBlocksOf } from '../../toolchain/machine-code/loops.js';
import type { Frame, Instruction, MachineFunction } from '../../toolchain/machine-code/model.js';
import { addPositions } from '../../toolchain/machine-code/positions.js';
import { impliedLoop, mayImplyLoops } from './implied.js';
import { lacksLine, Nests, type Level } from './nest.js';
import type { Source, Sources } from './sources.js';

export interface Spot extends Level {
  /** Whether it lies in vector code. Unknown for a call, and without a disassembler. */
  isVector?: boolean;
  /** The positions of all instructions of its machine loop, where they were needed. */
  company?: (readonly Frame[])[];
}

export interface CodeRequest {
  /** The binary, or a copy of it with line tables. */
  file: string;
  sampled: ReadonlySet<number>;
  calls: ReadonlySet<number>;
  sources: Sources;
  signal: AbortSignal;
}

/** The code that runs as often as an instruction does: its loop without the inner ones, or its block. */
interface Region {
  instructions: Instruction[];
  isInnermostLoop: boolean;
  isVector: boolean;
}

/** Scalar code has a few vector instructions, and a vector loop that gathers has many scalar ones. */
const VECTOR_PART = 0.2;
/** Code around loops also has vector instructions that only prepare for them. */
const OUTER_VECTOR_PART = 0.4;
const NEIGHBOURS = 12;

export function readSpots(request: CodeRequest): Promise<Map<number, Spot>> {
  const { file, sampled, calls, sources, signal } = request;
  const nests = new Nests(sources);
  return withScratch(async (scratch) => {
    const image = await imageOf(file, scratch);
    const known = new Map<number, readonly Frame[]>();
    const framesAt = (address: number): readonly Frame[] => known.get(address) ?? [];
    const look = async (addresses: number[]): Promise<void> => {
      const wanted = [...new Set(addresses)].filter((address) => !known.has(address));
      const places = wanted.map((address) => ({ address, frames: [] as readonly Frame[] }));
      await addPositions(image, places, signal);
      for (const { address, frames } of places) known.set(address, frames);
      await sources.load(new Set(places.flatMap(({ frames }) => frames)));
    };
    const all = [...new Set([...sampled, ...calls])];
    const [regions] = await Promise.all([
      image.hasLines ? regionsOf(file, sampled, signal) : new Map<number, Region>(),
      look(all),
    ]);

    const isInLoop = (frames: readonly Frame[]): boolean => nests.of([{ frames }]).rows.length > 0;
    const neighboursOf = (address: number): number[] => {
      const inRegion = (regions.get(address)?.instructions ?? []).map((each) => each.address);
      const byDistance = inRegion.sort((a, b) => Math.abs(a - address) - Math.abs(b - address));
      // A line table answers for any byte, so nearby code needs no disassembler.
      const nearby = [4, -4, 16, -16, 48, -48, 128, -128].map((step) => address + step);
      const holder = functionAt(image.functions, address);
      return [
        ...byDistance.slice(1, NEIGHBOURS),
        ...nearby.filter((each) => functionAt(image.functions, each) === holder),
      ];
    };
    const lineless = new Map(
      all.filter((each) => lacksLine(framesAt(each))).map((each) => [each, neighboursOf(each)]),
    );
    const kinds = new Map<Source | undefined, boolean>();
    const mayImply = (frame: Frame): boolean => {
      const source = nests.userSourceOf(frame);
      return getOrAdd(kinds, source, () => source !== undefined && mayImplyLoops(source));
    };
    /** Whether the sampled position alone may not tell which loop this is. */
    const isUnclear = (frames: readonly Frame[]): boolean =>
      !isInLoop(frames) || frames.some((frame) => mayImply(frame) || sources.templateLoopAt(frame));
    const doubtful = new Set(
      [...regions]
        .filter(
          ([address, region]) =>
            region.isInnermostLoop && !lineless.has(address) && isUnclear(framesAt(address)),
        )
        .map(([, region]) => region),
    );
    const addressesIn = ({ instructions }: Region): number[] =>
      instructions.map((each) => each.address);
    await look([...[...lineless.values()].flat(), ...[...doubtful].flatMap(addressesIn)]);

    const wholes = new Map<Region | undefined, Pick<Spot, 'company' | 'implied'>>(
      [...doubtful].map((region) => {
        const company = addressesIn(region).map(framesAt);
        return [region, { company, implied: impliedLoop(company, nests) }];
      }),
    );
    const spotAt = (address: number): Spot => {
      const region = regions.get(address);
      const whole = (lineless.get(address) ?? [])
        .map(framesAt)
        .filter((frames) => frames.length > 0 && !lacksLine(frames));
      return {
        frames:
          (region?.isInnermostLoop ? whole.find(isInLoop) : undefined) ??
          whole[0] ??
          framesAt(address),
        ...wholes.get(region),
        symbol: functionAt(image.functions, address)?.symbol,
        isVector: region?.isVector,
      };
    };
    return new Map(all.map((address) => [address, spotAt(address)]));
  });
}

async function regionsOf(
  file: string,
  addresses: ReadonlySet<number>,
  signal: AbortSignal,
): Promise<Map<number, Region>> {
  const functions = await disassemble(file, { addresses, skipsPositions: true }, signal).catch(
    (error: unknown): MachineFunction[] => {
      // Without a disassembler there is still a profile, only with no vector shares.
      if (error instanceof UserError) return [];
      throw error;
    },
  );
  const regions = new Map<number, Region>();
  const note = (instructions: Instruction[], isInnermostLoop: boolean): void => {
    const vectors = instructions.filter(({ isVector }) => isVector).length;
    const region = {
      instructions,
      isInnermostLoop,
      isVector:
        vectors >= (isInnermostLoop ? VECTOR_PART : OUTER_VECTOR_PART) * instructions.length,
    };
    for (const { address } of instructions)
      if (addresses.has(address)) getOrAdd(regions, address, () => region);
  };
  for (const code of functions) {
    const blocks = blocksOf(code);
    // Two loops that start at one instruction are one cycle, in which the inner may be a single block.
    for (const block of blocks)
      if (block.successors.includes(block)) note(block.instructions, true);
    for (const loop of machineLoopsOf(code))
      note(
        ownBlocksOf(loop).flatMap(({ instructions }) => instructions),
        loop.children.length === 0,
      );
    for (const { instructions } of blocks) note(instructions, false);
  }
  return regions;
}
