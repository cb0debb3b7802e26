import { open } from 'node:fs/promises';

const CHUNK_BYTES = 1 << 22;
export const HEADER_BYTES = 8;

/**
 * Visits the records of a file of any size. Each starts as perf's do: a type of 4 bytes, 2 bytes
 * more, and its whole size in 2. The buffer is good until `visit` returns or its promise settles.
 * Tells whether the last record was whole.
 */
export async function visitRecords(
  file: string,
  { start = 0, end = Infinity, signal }: { start?: number; end?: number; signal?: AbortSignal },
  visit: (type: number, chunk: Buffer, at: number, size: number) => Promise<void> | undefined,
): Promise<boolean> {
  const handle = await open(file);
  try {
    const last = end === Infinity ? (await handle.stat()).size : end;
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, last - start));
    for (let position = start; position < last;) {
      signal?.throwIfAborted();
      const wanted = Math.min(chunk.length, last - position);
      const { bytesRead } = await handle.read(chunk, 0, wanted, position);
      let at = 0;
      while (at + HEADER_BYTES <= bytesRead) {
        const size = chunk.readUInt16LE(at + 6);
        if (size < HEADER_BYTES || at + size > bytesRead) break;
        const pending = visit(chunk.readUInt32LE(at), chunk, at, size);
        if (pending) await pending;
        at += size;
      }
      if (at === 0) return false;
      position += at;
    }
    return true;
  } finally {
    await handle.close();
  }
}

/** Exact up to 2^53, which holds every address of a program. */
export const wordAt = (bytes: Buffer, at: number): number =>
  bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;

export function textAt(bytes: Buffer, at: number, end: number): string {
  const zero = bytes.indexOf(0, at);
  return bytes.toString('utf8', at, zero < 0 ? end : Math.min(zero, end));
}
