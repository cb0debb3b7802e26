import { readFileSync } from 'node:fs';
import { languageOfSource } from '../../source/languages.js';
import { mainSourceOf, type CompileCommand } from '../../toolchain/command.js';

/** Whether a source has a main program, so that it may run without a config. */
export function mayRunAlone(command: CompileCommand): boolean {
  const main =
    languageOfSource(command.source) === 'fortran' ? /^\s*program\s+\w/im : /\bmain\s*\(/;
  return main.test(readFileSync(mainSourceOf(command), 'latin1'));
}
