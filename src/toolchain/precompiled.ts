import { existsSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { languageOfSource } from '../source/languages.js';
import type { CompileCommand } from './command.js';

/**
 * A command's flags, with headers read as text. A precompiled header may be missing or old, hides
 * edits of what it holds, and is refused once a flag differs.
 */
export function withoutPrecompiledHeaders(command: CompileCommand): string[] {
  const { flags, family, source, directory } = command;
  if (languageOfSource(source) === 'fortran') return flags;
  // GCC looks for a .gch only in place of the first file that is included.
  if (family === 'gcc') return ['-include', os.devNull, ...flags];
  const exists = (name: string): boolean => existsSync(path.resolve(directory, name));
  const kept: string[] = [];
  const included: string[] = [];
  const include = (header: string): void => {
    // Clang's driver would take header.pch for a plain -include.
    if (!included.includes(header)) kept.push('-Xclang', '-include', '-Xclang', header);
    included.push(header);
  };
  const queue = [...flags];
  for (let flag = queue.shift(); flag !== undefined; flag = queue.shift()) {
    const isPassedOn = flag === '-Xclang';
    const name = isPassedOn ? queue[0] : flag;
    if (name !== '-include' && name !== '-include-pch') {
      kept.push(flag, ...(flag.startsWith('-X') ? queue.splice(0, 1) : []));
      continue;
    }
    const words = queue.splice(0, isPassedOn ? 3 : 1);
    const file = words.at(-1) ?? '';
    const header = file.replace(/\.[pg]ch$/, '');
    if (name === '-include' || (header !== file && exists(header))) include(header);
    // Where no header is named beside it, the precompiled one is all that there is.
    else kept.push(flag, ...words);
  }
  return kept;
}
