import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { CompileEntry } from '../remarks/database.js';
import { getOrAdd } from '../support/collections.js';
import { realPath } from '../support/walk.js';
import { includeFoldersOf, parseCommandLine } from './arguments.js';

/** The first few compiles that include a header, the nearest sources first. `#if` is not evaluated. */
export function includersOf(
  header: string,
  entries: readonly CompileEntry[],
  most: number,
): CompileEntry[] {
  const distance = ({ file }: CompileEntry): number =>
    path.relative(header, file).split(path.sep).length -
    (path.parse(file).name === path.parse(header).name ? 100 : 0);
  const ranked = entries
    .map((entry) => ({ entry, distance: distance(entry) }))
    .sort((a, b) => a.distance - b.distance);
  const includes = new Map<string, string[]>();
  const found: CompileEntry[] = [];
  for (const { entry } of ranked) {
    if (reaches(entry, header, includes) && found.push(entry) === most) break;
  }
  return found;
}

function reaches(entry: CompileEntry, header: string, includes: Map<string, string[]>): boolean {
  const folders = foldersOf(entry);
  const seen = new Set([realPath(entry.file)]);
  for (const file of seen) {
    for (const name of getOrAdd(includes, file, () => namesIncludedBy(file))) {
      const found = [path.dirname(file), ...folders]
        .map((folder) => path.resolve(folder, name))
        .find(existsSync);
      if (found !== undefined && seen.add(realPath(found)).has(header)) return true;
    }
  }
  return false;
}

function foldersOf(entry: CompileEntry): string[] {
  try {
    const { flags } = parseCommandLine(entry.arguments, entry.directory, entry.file);
    return includeFoldersOf(flags).map((folder) => path.resolve(entry.directory, folder));
  } catch {
    // A broken entry is reported when it is the one to compile.
    return [];
  }
}

function namesIncludedBy(file: string): string[] {
  try {
    const lines = readFileSync(file, 'utf8').matchAll(/^[ \t]*#[ \t]*include[ \t]*["<](.+?)[">]/gm);
    return [...lines].flatMap(([, name]) => name ?? []);
  } catch {
    return [];
  }
}
