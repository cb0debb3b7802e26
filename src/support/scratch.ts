// Temporary folders. They go however the work ends, and after `kill -9` the next command removes them.
import { mkdir, realpath, rm, statfs } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { UserError, codeOf, messageOf } from './errors.js';
import { removeLeftovers, temporaryName } from './leftovers.js';

/** A tool that fails may free what it wrote, so a disk with less than this counts as full. */
const LEAST_BYTES = 1 << 20;

export const noRoomIn = (folder: string): UserError =>
  new UserError(
    `The disk of ${folder} is full. Free some space${folder === os.tmpdir() ? ', or set TMPDIR to a folder on another disk' : ''}.`,
  );

/** For work whose tools say nothing, or something else, when they run out of space. */
export async function requireRoom(folder: string): Promise<void> {
  const disk = await statfs(folder).catch(() => undefined);
  // Some file systems tell no size.
  if (disk && disk.blocks > 0 && disk.bavail * disk.bsize < LEAST_BYTES) throw noRoomIn(folder);
}

/**
 * Throws if work that writes to these folders failed for lack of space. A writer that gives up
 * often frees what it wrote, so the system's words count too, as a tool's output quotes them.
 */
export async function throwIfFull(error: unknown, folders: readonly string[]): Promise<void> {
  if (error instanceof UserError) return;
  for (const folder of folders) await requireRoom(folder);
  const isFull =
    ['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '') ||
    /No space left on device|Disk quota exceeded/i.test(messageOf(error));
  if (!isFull) return;
  const disks = await Promise.all(folders.map((folder) => statfs(folder).catch(() => undefined)));
  const free = disks.map((disk) => (disk?.blocks ? disk.bavail * disk.bsize : Infinity));
  throw noRoomIn(folders[free.indexOf(Math.min(...free))] ?? os.tmpdir());
}

/** Does `work` in a new private folder: in the system's temporary folder, or hidden in `parent`. */
export function withScratch<Result>(
  work: (folder: string) => Promise<Result>,
  parent = os.tmpdir(),
): Promise<Result> {
  return withFoldersIn(parent, async (newPath) => {
    const folder = newPath();
    await mkdir(folder, { mode: 0o700 });
    return work(await realpath(folder));
  });
}

/** For any number of folders directly in `parent`. `newPath` names one, and `work` makes it. */
export async function withFoldersIn<Result>(
  parent: string,
  work: (newPath: () => string) => Promise<Result>,
): Promise<Result> {
  await removeLeftovers(parent);
  const folders: string[] = [];
  const newPath = (): string => {
    const folder = path.join(parent, `${parent === os.tmpdir() ? '' : '.'}${temporaryName()}`);
    folders.push(folder);
    return folder;
  };
  try {
    return await work(newPath);
  } catch (error) {
    if (codeOf(error) === 'ENOSPC') await throwIfFull(error, [os.tmpdir(), parent]);
    throw error;
  } finally {
    for (const folder of folders) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
