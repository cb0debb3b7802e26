import { realpathSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { compareText } from './text.js';

const skippedFolders = new Set(['.git', '.hg', '.svn', 'node_modules', '.previous', '.sources']);

/** Whether a path lies in a folder that `walk` leaves out. */
export const isSkipped = (file: string): boolean =>
  file.split(path.sep).some((name) => skippedFolders.has(name));

/**
 * The real paths of the files under a folder whose names are wanted, sorted. Links are followed,
 * as `build` often points at a scratch disk, but not those that lead back above the folder.
 */
export async function walk(root: string, wants: (name: string) => boolean): Promise<string[]> {
  const top = await realpath(root);
  const seen = new Set<string>();
  const found = new Set<string>();
  async function visit(folder: string): Promise<void> {
    if (seen.has(folder)) return;
    seen.add(folder);
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    const below: Promise<void>[] = [];
    for (const entry of entries) {
      if (skippedFolders.has(entry.name)) continue;
      const child = path.join(folder, entry.name);
      if (entry.isDirectory()) below.push(visit(child));
      else if (entry.isSymbolicLink()) below.push(follow(child).catch(() => undefined));
      else if (entry.isFile() && wants(entry.name)) found.add(child);
    }
    await Promise.all(below);
  }
  async function follow(link: string): Promise<void> {
    const [target, stats] = await Promise.all([realpath(link), stat(link)]);
    if (stats.isDirectory() && !isInside(top, target)) await visit(target);
    else if (stats.isFile() && wants(path.basename(link))) found.add(target);
  }
  await visit(top);
  return [...found].sort(compareText);
}

/** Whether a path is the folder or lies under it. */
export function isInside(file: string, folder: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** With links resolved, as far as the path exists. */
export function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}

/** A folder, and then each folder above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}
