// Which kind of compiler built a source, as far as what it left on disk can tell.
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { modifiedAt } from '../support/files.js';
import type { Family } from './compilers.js';
import { readElf } from './elf.js';

/** The search may start in a home folder, and must not hold up a compile. */
const mostFolders = 1000;

/** Undefined for a file that is missing, or that no compiler signed. */
export async function familyOfProduct(file: string): Promise<Family | undefined> {
  if (file.endsWith('.opt-record.json.gz')) return 'gcc';
  if (file.endsWith('.opt.yaml')) return 'llvm';
  const { producers } = await readElf(file).catch(() => ({ producers: [] as string[] }));
  if (producers.some((name) => /[cf]lang/i.test(name))) return 'llvm';
  return producers.some((name) => name.startsWith('GCC')) ? 'gcc' : undefined;
}

/** Goes by the newest object or remark file that is named after the source, near it or in `root`. */
export async function familyThatBuilt(source: string, root: string): Promise<Family | undefined> {
  const { name, ext } = path.parse(source);
  const names = [name, name + ext].flatMap((stem) =>
    ['.o', '.opt.yaml', `${ext}.opt-record.json.gz`].map((ending) => stem + ending),
  );
  const folders = new Set([path.dirname(source), root]);
  const found: string[] = [];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const file = path.join(folder, entry.name);
      if (names.includes(entry.name)) found.push(file);
      const isSearched = entry.isDirectory() && !/^(?:\.git|node_modules)$/.test(entry.name);
      if (isSearched && folders.size < mostFolders) folders.add(file);
    }
  }
  for (const file of found.sort((a, b) => modifiedAt(b) - modifiedAt(a))) {
    const family = await familyOfProduct(file);
    if (family) return family;
  }
  return undefined;
}
