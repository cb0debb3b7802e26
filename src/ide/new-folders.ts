// VS Code starts to watch a folder only once it is there, and misses what was written into it before.
import path from 'node:path';
import { isYamlName } from '../harness/config/find.js';
import { isRemarkFileName } from '../remarks/names.js';
import { isProfileFileName } from '../remarks/origins.js';
import { isSkipped, walk } from '../support/walk.js';

const isWatched = (name: string): boolean =>
  isRemarkFileName(name) || isProfileFileName(name) || isYamlName(name);

/** The remark files, profiles and configs in those of the new paths that are folders. */
export async function filesInNewFolders(created: readonly string[]): Promise<string[]> {
  const all = new Set(created);
  const found: string[][] = [];
  for (const each of all) {
    if (all.has(path.dirname(each)) || isSkipped(each)) continue;
    // A file has nothing under it, and a temporary one may be gone.
    found.push(await walk(each, isWatched).catch(() => []));
  }
  return found.flat();
}
