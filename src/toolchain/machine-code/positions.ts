import path from 'node:path';
import { getOrAdd } from '../../support/collections.js';
import type { Image } from './image.js';
import type { Frame, Instruction } from './model.js';
import { findTool, runTool } from './tools.js';

const POSITION = /^(.*?):(\d+|\?)(?::(\d+))?(?: \(discriminator \d+\))?$/;

/** Gives instructions their source positions, in one run of the symbolizer. */
export async function addPositions(
  image: Image,
  instructions: readonly Pick<Instruction, 'address' | 'frames'>[],
  signal: AbortSignal,
): Promise<void> {
  if (!image.hasLines || instructions.length === 0) return;
  const tool = await findTool('symbolizer', image.architecture);
  const args = tool.isLlvm
    ? [`--obj=${image.file}`, '--addresses', '--inlines', '--functions=none']
    : ['-e', image.file, '-a', '-i'];
  const input = instructions.map(({ address }) => `0x${address.toString(16)}\n`).join('');
  const known = new Map<string, Frame | undefined>();
  let frames: Frame[] = [];
  let index = 0;
  await runTool(tool, args, { input, signal }, (line) => {
    if (/^0x[\da-f]+$/.test(line)) {
      const instruction = instructions[index++];
      if (instruction) instruction.frames = frames = [];
      return;
    }
    const frame = getOrAdd(known, line, () => frameOf(line));
    if (frame) frames.push(frame);
  });
}

function frameOf(text: string): Frame | undefined {
  const [, file, line, column] = POSITION.exec(text) ?? [];
  if (!file || file === '??') return undefined;
  return { file: path.normalize(file), line: Number(line) || 0, column: Number(column ?? 0) };
}
