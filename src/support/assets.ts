import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

function findRoot(folder: string): string {
  const isRoot = existsSync(path.join(folder, 'package.json')) || path.dirname(folder) === folder;
  return isRoot ? folder : findRoot(path.dirname(folder));
}

/** The path of a shipped file, such as `dist/demangle.wasm`, from a bundle or from source. */
export function assetPath(relative: string): string {
  return path.join(findRoot(import.meta.dirname), relative);
}

export const assetText = (relative: string): string => readFileSync(assetPath(relative), 'utf8');
