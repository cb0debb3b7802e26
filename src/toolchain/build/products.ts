import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { isRemarkFileName } from '../../remarks/names.js';
import { stampOf } from '../../support/files.js';

/** Remark and statistics files by real path, each with a stamp that changes when it is written. */
export type Products = Map<string, string>;

export const isStatsFile = (file: string): boolean => file.endsWith('.stats');

/** CMake compiles files of its own, with the project's flags, to learn which compiler it has. */
export const isCompilerProbe = (file: string): boolean =>
  /CMakeFiles[/\\](CMakeTmp|CMakeScratch|[^/\\]+[/\\]CompilerId)/.test(file);

export async function findProducts(top: string, ignore: string[]): Promise<Products> {
  const real = (folder: string): Promise<string> => realpath(folder).catch(() => folder);
  const ignored = await Promise.all(ignore.map(real));
  const products: Products = new Map();
  const folders = [await real(top)];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory()) {
        if (entry.name !== '.git' && !ignored.includes(file) && !isCompilerProbe(file))
          folders.push(file);
      } else if (entry.isFile() && (isRemarkFileName(entry.name) || isStatsFile(entry.name))) {
        const stamp = stampOf(file);
        if (stamp) products.set(file, stamp);
      }
    }
  }
  return products;
}

/** File times come from a coarser clock than ours. */
const CLOCK_SLACK_MILLISECONDS = 20;

export async function changedSince(file: string, time: number): Promise<boolean | undefined> {
  const stats = await stat(file).catch(() => undefined);
  return stats && stats.mtimeMs >= time - CLOCK_SLACK_MILLISECONDS;
}

/** Those of the files that are new, which finds the products of a build outside its build_dir. */
export async function productsBeside(files: string[], since: number): Promise<Products> {
  const products: Products = new Map();
  for (const file of files) {
    const stamp = (await changedSince(file, since)) && stampOf(file);
    if (stamp) products.set(await realpath(file), stamp);
  }
  return products;
}
