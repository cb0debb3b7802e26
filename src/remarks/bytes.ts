import { isAscii, isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { Readable, pipeline } from 'node:stream';
import { UserError, codeOf, messageOf } from '../support/errors.js';
import { sniffEncoding } from '../support/text.js';

export interface ByteRange {
  start: number;
  end: number;
}

export type Chunks = AsyncIterable<Buffer>;

const chunkBytes = 512 * 1024;
/** Remarks pack 10 to 60 times, and gzip's limit is about 1,000. */
const mostPacking = 400;
const alwaysUnpackedBytes = 64 << 20;

/** Bytes that are no UTF-8, such as a Latin-1 file name, keep one letter each. */
export const decodeBytes = (bytes: Buffer): string =>
  bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');

/** Whether text that arrives in pieces is UTF-8. A piece may end inside a letter. */
export class Utf8Check {
  isValid = true;
  private readonly decoder = new TextDecoder('utf-8', { fatal: true });
  private mayBeInLetter = false;

  push(chunk: Buffer): void {
    if (!this.isValid || chunk.length === 0 || (!this.mayBeInLetter && isAscii(chunk))) return;
    this.mayBeInLetter = !isAscii(chunk.subarray(-1));
    try {
      this.decoder.decode(chunk, { stream: true });
    } catch {
      this.isValid = false;
    }
  }
}

/** A file's content in pieces: unpacked if it is gzip, and as UTF-8 without a byte-order mark. */
export async function* contentOf(path: string, range?: ByteRange): Chunks {
  if (range) {
    yield* bytesOf(path, range);
    return;
  }
  const [head, chunks] = await peek(bytesOf(path));
  const isGzip = head[0] === 0x1f && head[1] === 0x8b;
  yield* asUtf8(isGzip ? gunzip(chunks) : chunks);
}

/** The first piece, and all the pieces including it. */
export async function peek(chunks: Chunks): Promise<[Buffer, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  const head = first.done ? Buffer.alloc(0) : first.value;
  async function* all(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

async function* bytesOf(path: string, range?: ByteRange): Chunks {
  const file = await open(path);
  try {
    const stats = await file.stat();
    const size = stats.isFile() ? stats.size : Infinity;
    const end = Math.min(range?.end ?? Infinity, size);
    let at = range?.start ?? 0;
    const read = async (): Promise<Buffer> => {
      const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(chunkBytes, end - at)));
      const { bytesRead } = await file.read(buffer, 0, buffer.length, range ? at : null);
      at += bytesRead;
      return buffer.subarray(0, bytesRead);
    };
    for (let chunk = await read(); chunk.length > 0;) {
      // The next piece is read while this one is used. Its failure is thrown when it is awaited.
      const next = read();
      next.catch(() => undefined);
      yield chunk;
      chunk = await next;
    }
  } finally {
    await file.close();
  }
}

async function* gunzip(packed: Chunks): Chunks {
  const unpacker = (await import('node:zlib')).createGunzip({ chunkSize: chunkBytes });
  let bytes = 0;
  try {
    for await (const chunk of pipeline(
      Readable.from(packed),
      unpacker,
      () => undefined,
    ) as Chunks) {
      bytes += chunk.length;
      if (bytes > alwaysUnpackedBytes && bytes > mostPacking * unpacker.bytesWritten) {
        throw new UserError(`It unpacks to more than ${mostPacking} times its size.`);
      }
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    const fault = codeOf(error) === 'Z_BUF_ERROR' ? cutOff : `damaged (${messageOf(error)})`;
    throw new UserError(`The gzip data is ${fault}.`);
  }
}

async function* asUtf8(source: Chunks): Chunks {
  const [head, chunks] = await peek(source);
  const { encoding, markBytes } = sniffEncoding(head);
  const decoder = new TextDecoder(encoding === 'utf16be' ? 'utf-16be' : 'utf-16le');
  let skip = markBytes;
  for await (const chunk of chunks) {
    if (encoding === 'utf32') throw new UserError('The file is UTF-32. Save it as UTF-8.');
    const body = chunk.subarray(skip);
    skip = 0;
    yield encoding === 'utf8' ? body : Buffer.from(decoder.decode(body, { stream: true }));
  }
}

export const cutOff = 'cut off; the compiler may still be writing it';
