import { stat } from 'node:fs/promises';
import { UserError, codeOf, messageOf } from '../support/errors.js';
import { type ByteRange, type Chunks, contentOf, peek } from './bytes.js';
import { readerFor } from './formats.js';
import type { Problem, Remark } from './model.js';
import type { Sink } from './sink.js';

export interface ReadOptions {
  /** A part of a merged YAML file. */
  range?: ByteRange | undefined;
  /** Awaited between pieces of the file: to pass results on, or to cancel by throwing. */
  betweenChunks?: (bytes: number) => Promise<void> | void;
}

const mostProblems = 20;

/**
 * Visits every record of a remark file, in order; the format is told by content. The file's
 * faults are returned, never thrown. Call `keep` on a remark that outlives its visit.
 */
export async function readRemarks(
  path: string,
  visit: (remark: Remark) => void,
  { range, betweenChunks }: ReadOptions = {},
): Promise<Problem[]> {
  const faults: { message: string; offset: number | undefined }[] = [];
  let unlisted = 0;
  let records = 0;
  const sink: Sink = {
    remark: (remark) => {
      records++;
      visit(remark);
    },
    problem: (message, offset) => {
      if (faults.length < mostProblems) faults.push({ message, offset });
      else unlisted++;
    },
    pause: async () => betweenChunks?.(0),
  };
  let ending: string | undefined;
  try {
    const [head, chunks] = await peek(paced(contentOf(path, range), betweenChunks));
    await readerFor(head)(chunks, sink, path);
  } catch (error) {
    const isFileFault = error instanceof UserError || (error instanceof Error && 'errno' in error);
    if (!isFileFault) throw error;
    ending = codeOf(error) === 'ENOENT' ? 'There is no such file.' : messageOf(error);
    if (records === 0) return [{ path, message: ending, fatal: true }];
  }
  const offsets = faults.flatMap(({ offset }) => offset ?? []);
  const lines = await linesAt(path, offsets, range?.start ?? 0).catch(() => undefined);
  const problems = faults.map(({ message, offset }): Problem => {
    const line = offset === undefined ? undefined : lines?.get(offset);
    return line === undefined ? { path, message } : { path, line, message };
  });
  if (unlisted > 0) problems.push({ path, message: `${unlisted} more records have faults.` });
  if (ending !== undefined) problems.push({ path, message: ending });
  return problems;
}

async function* paced(chunks: Chunks, between: ReadOptions['betweenChunks']): Chunks {
  for await (const chunk of chunks) {
    yield chunk;
    await between?.(chunk.length);
  }
}

/** Lines are counted in a second pass, so that files without faults do not pay for it. */
async function linesAt(
  path: string,
  offsets: number[],
  base: number,
): Promise<Map<number, number>> {
  const lines = new Map<number, number>();
  const wanted = offsets.toSorted((a, b) => b - a);
  // A pipe cannot be read twice.
  if (wanted.length === 0 || !(await stat(path)).isFile()) return lines;
  let line = 1;
  let start = -base;
  for await (const chunk of contentOf(path)) {
    for (let at = 0; at < chunk.length; line++) {
      const newline = chunk.indexOf(0x0a, at);
      at = newline < 0 ? chunk.length : newline + 1;
      while ((wanted.at(-1) ?? Infinity) < start + at) lines.set(wanted.pop() ?? 0, line);
      if (newline < 0) break;
    }
    if (wanted.length === 0) break;
    start += chunk.length;
  }
  return lines;
}
