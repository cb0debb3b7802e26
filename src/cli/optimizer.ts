// V8's optimizing compiler takes about 150 ms to work through the readers. A short run ends before
// that pays, so the compiler is held back until the run turns out to be a long one.
import { statSync } from 'node:fs';
import type { RemarkFile } from '../remarks/paths.js';
import { turnOff } from '../support/v8-flags.js';

const mostShortBytes = 48 << 20;
const longRunMs = 700;

let timer: NodeJS.Timeout | undefined;

/** `input` is what the command is about to read. */
export async function holdOptimizerIfShort(
  input: readonly Pick<RemarkFile, 'path' | 'range'>[],
): Promise<void> {
  const bytes = input
    .map(({ path, range }) => (range ? range.end - range.start : sizeOf(path)))
    .reduce((sum, size) => sum + size, 0);
  if (timer || bytes > mostShortBytes) return;
  timer = setTimeout(await turnOff('opt'), longRunMs).unref();
}

/** The reader reports a file that it cannot open. */
function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}
