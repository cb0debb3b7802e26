import { createReadStream, statSync } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { codeOf } from './errors.js';

/** The SHA-256 of files of any size, read as one. */
export async function hashOf(files: readonly string[]): Promise<string> {
  const hash = (await import('node:crypto')).createHash('sha256');
  for (const file of files) {
    for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}

/** In milliseconds since 1970, and 0 for a file that is not there. */
export const modifiedAt = (file: string): number =>
  statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function readIfPresent(file: string): Promise<Buffer | undefined> {
  try {
    return await readFile(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** The file's JSON, or undefined if it is missing or damaged. For files that can be made again. */
export async function readJson(file: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(file, 'utf8'));
  } catch {
    return undefined;
  }
}

/** The last lines of a file of any size. */
export async function tailOf(file: string, lines = 10): Promise<string> {
  const handle = await open(file);
  try {
    const { size } = await handle.stat();
    const length = Math.min(size, lines * 200);
    const { buffer } = await handle.read(Buffer.alloc(length), 0, length, size - length);
    return buffer.toString().trimEnd().split(/\r?\n/).slice(-lines).join('\n');
  } finally {
    await handle.close();
  }
}

/** A text that changes whenever the file is written. Undefined for anything but a file. Builds store it. */
export function stampOf(file: string): string | undefined {
  try {
    const stats = statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : undefined;
  } catch {
    return undefined;
  }
}
