import { existsSync } from 'node:fs';
import path from 'node:path';

type Kind = 'cmake' | 'make';

/** CMake comes first, since it may have written the Makefile. */
const buildFiles = new Map<string, Kind>([
  ['CMakeLists.txt', 'cmake'],
  ['GNUmakefile', 'make'],
  ['makefile', 'make'],
  ['Makefile', 'make'],
]);

export const kindOfFile = (name: string): Kind | undefined => buildFiles.get(name);

export const projectKindOf = (folder: string): Kind | undefined =>
  [...buildFiles].find(([name]) => existsSync(path.join(folder, name)))?.[1];
