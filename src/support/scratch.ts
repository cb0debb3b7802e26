// Temporary folders. They go however the work ends, and after `kill -9` the next command removes them.
import { mkdir, realpath, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { removeLeftovers, temporaryName } from './leftovers.js';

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
  } finally {
    for (const folder of folders) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
