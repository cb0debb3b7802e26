// The one way to write a file that outlasts the command. The write-file-atomic library does not do:
// on a disk that fills up, it takes a short write for a whole one.
import { constants, createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import path from 'node:path';
import { Failure, codeOf, messageOf } from './errors.js';
import { removeLeftovers, temporaryName } from './leftovers.js';
import { withScratch } from './scratch.js';
import { realPath } from './walk.js';

/** Linux gives up after as many. */
const MOST_LINKS = 40;

/** Names such as /dev/stdout stand for an open file, which a new file would not replace. */
const isDescriptor = (file: string): boolean => /^\/(?:proc|dev\/fd)\//.test(file);

/** Where links lead, also if nothing is there yet. */
async function targetOf(given: string, links = 0): Promise<string> {
  const file = path.join(realPath(path.dirname(given)), path.basename(given));
  if (isDescriptor(file) || links === MOST_LINKS) return file;
  const next = await fs.readlink(file).catch(() => undefined);
  return next === undefined ? file : targetOf(path.resolve(path.dirname(file), next), links + 1);
}

async function withDraft(target: string, use: (draft: string) => Promise<void>): Promise<void> {
  const folder = path.dirname(target);
  await fs.mkdir(folder, { recursive: true });
  await removeLeftovers(folder);
  const draft = path.join(folder, `.${temporaryName()}`);
  try {
    await use(draft);
  } finally {
    await fs.rm(draft, { force: true }).catch(() => undefined);
  }
}

/** Has `write` fill a draft beside the file, and then puts the draft in the file's place in one step. */
export async function replaceWhole(
  file: string,
  write: (draft: string, mode: number) => Promise<void>,
): Promise<void> {
  const target = await targetOf(file);
  await withDraft(target, async (draft) => {
    const old = await fs.stat(target).catch(() => undefined);
    await write(draft, old?.mode ?? 0o666);
    // The umask may have taken a permission away. Some file systems have none to set.
    if (old) await fs.chmod(draft, old.mode).catch(() => undefined);
    await fs.rename(draft, target);
  });
}

/** For a file that can be made again, so that it need not be flushed. Throws the system's own error. */
export function writeWhole(file: string, content: string | Buffer): Promise<void> {
  return replaceWhole(file, (draft, mode) => fs.writeFile(draft, content, { mode }));
}

/** Writes a file through to the disk. A failure names the file, which stays as it was. */
export async function saveFile(file: string, content: string | Buffer): Promise<void> {
  try {
    await replaceWhole(file, (draft, mode) => fs.writeFile(draft, content, { mode, flush: true }));
  } catch (error) {
    throw new Failure(`Cannot write ${file}, which stays as it was: ${messageOf(error)}`);
  }
}

/** Writes a file that must not exist yet. Throws the system's own error, and then leaves no file. */
export function createWhole(file: string, text: string): Promise<void> {
  return withDraft(file, async (draft) => {
    await fs.writeFile(draft, text, { flush: true });
    await fs.link(draft, file).catch(async () => {
      // Not every file system has hard links. A file that exists is refused here again.
      await fs.writeFile(file, '', { flag: 'wx' });
      await fs.rename(draft, file);
    });
  });
}

/** Adds to the end of a file, or else leaves it as it was. */
export async function appendWhole(file: string, text: string): Promise<void> {
  const old = await fs.stat(file).catch(() => undefined);
  try {
    await fs.appendFile(file, text);
  } catch (error) {
    if (!old) await fs.rm(file, { force: true });
    else if (old.isFile()) await fs.truncate(file, old.size);
    throw error;
  }
}

/**
 * Writes a file that the user named, whole or not at all. `write` gets the path to open. A pipe or
 * a device is written directly, and a file keeps its links, its owner and its permissions.
 */
export async function writeNamed(
  file: string,
  write: (path: string) => Promise<void>,
): Promise<void> {
  const target = await targetOf(file);
  const old = await fs.stat(target).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  if (isDescriptor(target) || (old && !old.isFile())) return write(file);
  if (!old) return replaceWhole(target, write);
  await fs.access(target, constants.W_OK);
  const folder = path.dirname(target);
  const isOpenFolder = await fs.access(folder, constants.W_OK).then(
    () => true,
    () => false,
  );
  const isOwn = old.uid === (process.getuid?.() ?? old.uid);
  if (!isOpenFolder || !isOwn || old.nlink > 1) {
    return withScratch(async (scratch) => {
      await write(path.join(scratch, 'draft'));
      await overwrite(target, path.join(scratch, 'draft'));
    });
  }
  return withDraft(target, async (draft) => {
    await fs.writeFile(draft, '', { mode: 0o600 });
    await write(draft);
    await fs.chmod(draft, old.mode).catch(() => undefined);
    await fs.chown(draft, old.uid, old.gid).catch(() => undefined);
    // A file that is mounted into a container cannot be replaced.
    await fs.rename(draft, target).catch(() => overwrite(target, draft));
  });
}

/** For a file that cannot be replaced. The part that needs new space goes first, and can be undone. */
async function overwrite(target: string, draft: string): Promise<void> {
  const [{ size: before }, { size: after }] = [await fs.stat(target), await fs.stat(draft)];
  try {
    await fs.writeFile(target, createReadStream(draft, { start: before }), { flag: 'a' });
  } catch (error) {
    await fs.truncate(target, before);
    throw error;
  }
  await fs.writeFile(target, createReadStream(draft), { flag: 'r+' });
  await fs.truncate(target, after);
}
