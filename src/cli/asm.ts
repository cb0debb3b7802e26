import type { Command } from 'commander';
import type { Options } from './asm/asm.js';
import { repeated } from './options.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  program
    .command('asm')
    .description("show one loop's machine code: each copy, with source lines and samples")
    .usage('FILE:LINE [options] [-- COMPILE COMMAND...]')
    .argument('<words...>')
    .option('-i, --input <config>', 'the config (default: the one beside reports/)')
    .option('-p, --program <name>', "show this program's code")
    .option('--variant <build>', "show this build's code (default: the newest that has the loop)")
    .option('--database <file>', 'use the flags in this compile_commands.json')
    .option('--compiler <command>', 'the compiler for a source whose flags are not recorded')
    .option('--compile', "compile the source, even where the build's executable could be read")
    .option('--patch <file>', 'show the loop as this patch would leave it; no source is changed')
    .option('--add-flag <flag>', 'compile with one more flag', repeated)
    .option('--comparable', 'leave out addresses, line numbers and samples, for diff')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption())
    .action(async (words: string[], options: Options) => {
      await (await import('./asm/asm.js')).asmCommand(words, options);
    });
}
