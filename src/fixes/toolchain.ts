import path from 'node:path';
import { languageOfSource } from '../source/languages.js';
import { usesOpenMP } from '../toolchain/arguments.js';
import type { CompileCommand } from '../toolchain/command.js';

/** The compiler, language and flags that a fix must fit. */
export interface Toolchain {
  family: 'llvm' | 'gcc';
  language: 'c' | 'c++' | 'fortran';
  flags: readonly string[];
  hasOpenMP: boolean;
}

export function toolchainOf(command: CompileCommand, added: readonly string[] = []): Toolchain {
  const flags = [...command.flags, ...added];
  const isCpp =
    /\+\+|cxx/.test(path.basename(command.compiler)) || flags.some((flag) => /\+\+$/.test(flag));
  const language = languageOfSource(command.source) ?? 'c++';
  return {
    family: command.family,
    language: language === 'c' && isCpp ? 'c++' : language,
    flags,
    hasOpenMP: usesOpenMP(flags),
  };
}
