// A compiler calls a loop vectorized even if it takes the vectors apart to call a function.
import { readFile } from 'node:fs/promises';
import { Loops } from '../../source/loops/index.js';
import { comparePositions, type Loop } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
import { unique } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { splitLines } from '../../support/text.js';
import { copiesOf, scalarCallsOf } from '../../toolchain/machine-code/copies.js';
import { disassemble } from '../../toolchain/machine-code/disassemble.js';
import path from 'node:path';

/** The functions that every vector copy of a loop calls for each element. None, if the code cannot be read. */
export async function scalarCallsIn(
  object: string,
  { file, text, loop }: { file: string; text: Buffer | undefined; loop: Loop },
  signal: AbortSignal,
): Promise<string[]> {
  const bytes = text ?? (await readFile(file));
  const lines = splitLines(bytes.toString('latin1')).slice(loop.line - 1, loop.end.line);
  if (!/\b(?!(?:for|if|while)\b)\w+\s*\(|\w\s*\*\*/.test(lines.join('\n'))) return [];
  const loops = await Loops.of(file, new SourceText(bytes));
  const own = loops.all.find((each) => comparePositions(each, loop) === 0);
  const isFile = (other: string): boolean => path.basename(other) === path.basename(file);
  try {
    const copies = own
      ? copiesOf(await disassemble(object, {}, signal), { loops, isFile }, own)
      : [];
    const calls = copies.filter(({ vectorBits }) => vectorBits > 0).map(scalarCallsOf);
    return calls.every((names) => names.length > 0) ? unique(calls.flat()) : [];
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
