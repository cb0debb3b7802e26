import type { Command } from 'commander';
import type { Options } from './compile/compile.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  program
    .command('compile')
    .description(
      'get remarks with no config: from sources with their real flags, or from any build',
    )
    .usage(
      '[FILE...] [options] [-- COMPILE COMMAND...]\n       faros compile [options] -- BUILD COMMAND...',
    )
    .argument('[words...]')
    .option('--database <file>', 'use the flags in this compile_commands.json')
    .option('--compiler <command>', 'the compiler for a source whose flags are not recorded')
    .option('--compare-openmp', 'compile with and without OpenMP, and show what changes')
    .option('--save <dir>', 'keep the remarks there, for the other commands')
    .option('--all', 'list everything, minor findings and system headers too')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption())
    .action(async (words: string[], options: Options) => {
      await (await import('./compile/compile.js')).compile(words, options);
    });
}
