// What the line tables and the machine code of one binary say of its sampled addresses.
import { languageOf } from '../../source/languages.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { blocksOf } from '../../toolchain/machine-code/blocks.js';
import { disassemble } from '../../toolchain/machine-code/disassemble.js';
import { functionAt, imageOf } from '../../toolchain/machine-code/image.js';
import { machineLoopsOf, ownBlocksOf } from '../../toolchain/machine-code/loops.js';
import type { Frame, Instruction, MachineFunction } from '../../toolchain/machine-code/model.js';
import { addPositions } from '../../toolchain/machine-code/positions.js';
import type { Level, Nests, Row } from './nest.js';
import type { Sources } from './sources.js';

export interface Spot extends Level {
  /** Whether it lies in vector code. Unknown for a call, and without a disassembler. */
  isVector?: boolean;
}

export interface CodeRequest {
  /** The binary, or a copy of it with line tables. */
  file: string;
  sampled: ReadonlySet<number>;
  calls: ReadonlySet<number>;
  sources: Sources;
  nests: Nests;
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
/** Optimizers move a few instructions into a loop from other lines. */
const ONE_LINE_PART = 0.8;
const NEIGHBOURS = 12;

export function readSpots(request: CodeRequest): Promise<Map<number, Spot>> {
  const { file, sampled, calls, sources, nests, signal } = request;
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
    const mayImply = (address: number): boolean =>
      framesAt(address).some((frame) => languageOf(frame.file) === 'fortran') ||
      !isInLoop(framesAt(address));
    const doubtful = new Set(
      [...regions]
        .filter(
          ([address, region]) =>
            region.isInnermostLoop && !lineless.has(address) && mayImply(address),
        )
        .map(([, region]) => region),
    );
    const addressesIn = ({ instructions }: Region): number[] =>
      instructions.map((each) => each.address);
    await look([...[...lineless.values()].flat(), ...[...doubtful].flatMap(addressesIn)]);

    const implied = new Map<Region | undefined, Row | undefined>(
      [...doubtful].map((region) => [
        region,
        impliedLoop(addressesIn(region).map(framesAt), nests),
      ]),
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
        implied: implied.get(region),
        symbol: functionAt(image.functions, address)?.symbol,
        isVector: region?.isVector,
      };
    };
    return new Map(all.map((address) => [address, spotAt(address)]));
  });
}

/** A compiler writes line 0 for code that it merged from several lines. */
const lacksLine = (frames: readonly Frame[]): boolean => frames.some(({ line }) => line === 0);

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

/** The row for a machine loop that is no loop of the source: an array statement, a macro or a goto. */
function impliedLoop(code: (readonly Frame[])[], nests: Nests): Row | undefined {
  const placed = code.flatMap((frames) => {
    const frame = frames.find((each) => nests.userSourceOf(each));
    return frame && !lacksLine(frames) ? [{ frame, row: nests.of([{ frames }]).rows[0] }] : [];
  });
  const [commonest = []] = [
    ...groupBy(placed, ({ frame }) => `${frame.line} ${frame.file}`).values(),
  ].sort((a, b) => b.length - a.length);
  const { frame, row } = commonest[0] ?? {};
  const source = frame && nests.userSourceOf(frame);
  if (!frame || !source) return undefined;
  if (placed.every((each) => !each.row)) return nests.rowOfStatement(source, frame);
  if (!row?.loop || row.source !== source || languageOf(source.path) !== 'fortran')
    return undefined;
  // GCC gives the test of a vectorized `do` no line, so the statement's text has to decide.
  const counter = /\b(\w+)\s*=/.exec(source.text.line(row.line) ?? '')?.[1];
  const statement = (source.text.line(frame.line) ?? '').replace(/!.*/, '');
  const isArrayStatement =
    statement.includes(':') || !counter || !new RegExp(`\\b${counter}\\b`, 'i').test(statement);
  const isAlone =
    commonest.length >= ONE_LINE_PART * placed.length &&
    placed.at(-1)?.frame.line === frame.line &&
    frame.line !== row.line;
  return isAlone && isArrayStatement ? nests.rowOfStatement(source, frame) : undefined;
}
