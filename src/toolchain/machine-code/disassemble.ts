import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { uniqueBy } from '../../support/collections.js';
import { withScratch } from '../../support/scratch.js';
import { blocksOf } from './blocks.js';
import { functionAt, imageOf, lastAtOrBefore, type FunctionSymbol, type Image } from './image.js';
import { instructionSets, isVectorFunction } from './instruction-sets.js';
import { listingReader } from './listing.js';
import type { Instruction, MachineFunction } from './model.js';
import { addPositions } from './positions.js';
import { findTool, runTool, type Tool } from './tools.js';

export interface Selection {
  /** Only the functions that hold these addresses, which are the file's own and not a process's. */
  addresses?: Iterable<number>;
  /** Only the functions whose symbols pass. */
  symbols?: (symbol: string) => boolean;
  /** Leaves `frames` empty, which saves about half of the time. */
  skipsPositions?: boolean;
}

/** binutils takes one range at a time. A gap smaller than this costs less than another start. */
const GAP_BYTES = 1 << 16;

/**
 * The functions of an object, executable or shared library, by address. A stripped file has only
 * those that it exports. Throws a `UserError` for another kind of file, or without the tools.
 */
export function disassemble(
  file: string,
  selection: Selection,
  signal: AbortSignal,
): Promise<MachineFunction[]> {
  return withScratch(async (scratch) => {
    const image = await imageOf(file, scratch);
    const { architecture } = image;
    const chosen = choose(image, selection);
    const functions = uniqueBy(chosen, ({ start }) => start).map((each): MachineFunction => ({
      ...each,
      architecture,
      instructions: [],
    }));
    if (functions.length === 0) return [];
    const tool = await findTool('disassembler', architecture);
    const read = listingReader(image, (instruction) =>
      functionAt(functions, instruction.address)?.instructions.push(instruction),
    );
    const common = [...(image.isObject ? ['-r'] : []), '--no-show-raw-insn', image.file];
    for (const part of await partsOf(image, chosen, tool, scratch))
      await runTool(tool, [...part, ...common], { signal }, read);
    functions.forEach(markVectors);
    const all = functions.flatMap(({ instructions }) => instructions);
    if (!selection.skipsPositions) await addPositions(image, all, signal);
    return functions;
  });
}

/** The instruction that holds an address, among what `disassemble` gave. */
export function instructionAt(
  functions: readonly MachineFunction[],
  address: number,
): Instruction | undefined {
  const instructions = functionAt(functions, address)?.instructions ?? [];
  return lastAtOrBefore(instructions, address, (each) => each.address);
}

/** Each chosen function under all of its names, since a disassembler knows it by only one. */
function choose({ functions }: Image, { addresses, symbols }: Selection): FunctionSymbol[] {
  const holders = addresses ? [...addresses].map((each) => functionAt(functions, each)) : functions;
  const starts = new Set(
    holders.flatMap((each) => (each && (symbols?.(each.symbol) ?? true) ? [each.start] : [])),
  );
  return functions.filter(({ start }) => starts.has(start));
}

/** The arguments of each run of the disassembler. */
async function partsOf(
  image: Image,
  chosen: FunctionSymbol[],
  tool: Tool,
  scratch: string,
): Promise<string[][]> {
  if (chosen.length === image.functions.length) return [['-d']];
  if (tool.isLlvm && chosen.every(({ symbol }) => /^[\w.$]+$/.test(symbol))) {
    const list = path.join(scratch, 'symbols');
    await writeFile(list, `--disassemble-symbols=${chosen.map(({ symbol }) => symbol).join()}\n`);
    return [[`@${list}`]];
  }
  const ranges: { start: number; end: number }[] = [];
  for (const { start, end } of chosen) {
    const last = ranges.at(-1);
    if (last && start - last.end < GAP_BYTES) last.end = Math.max(last.end, end);
    else ranges.push({ start, end });
  }
  return ranges.map(({ start, end }) => [
    '-d',
    `--start-address=${start}`,
    `--stop-address=${end}`,
  ]);
}

function markVectors(code: MachineFunction): void {
  const set = instructionSets[code.architecture];
  for (const { instructions } of blocksOf(code)) {
    const widths = instructions.map((each) =>
      each.callee && isVectorFunction(each.callee) ? 'vector' : set.widthOf(each),
    );
    const hasVectors = widths.includes('vector');
    for (const [index, instruction] of instructions.entries())
      instruction.isVector = hasVectors && widths[index] !== 'scalar';
  }
}
