// The one way to write a file that outlasts the command. The write-file-atomic library does not do:
// on a disk that fills up, it takes a short write for a whole one.
import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { Failure, messageOf } from './errors.js';

let drafts = 0;

/** Has `write` fill a draft beside the file, and then puts the draft in the file's place in one step. */
export async function replaceWhole(
  file: string,
  write: (draft: string, mode: number) => Promise<void>,
): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const draft = path.join(
    path.dirname(target),
    `.${path.parse(target).name}.${process.pid}-${drafts++}.tmp`,
  );
  try {
    await mkdir(path.dirname(target), { recursive: true });
    const { mode } = await stat(target).catch(() => ({ mode: 0o666 }));
    await write(draft, mode);
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error;
  }
}

/** For a file that can be made again, so that it need not be flushed. Throws the system's own error. */
export function writeWhole(file: string, content: string | Buffer): Promise<void> {
  return replaceWhole(file, (draft, mode) => writeFile(draft, content, { mode }));
}

/** Writes a file through to the disk. A failure names the file, which stays as it was. */
export async function saveFile(file: string, text: string): Promise<void> {
  try {
    await replaceWhole(file, (draft, mode) => writeFile(draft, text, { mode, flush: true }));
  } catch (error) {
    throw new Failure(`Cannot write ${file}, which stays as it was: ${messageOf(error)}`);
  }
}
