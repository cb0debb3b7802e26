import { InvalidArgumentError, type Command } from 'commander';
import { fixNames } from '../fixes/list.js';
import { wholeNumber } from './options.js';
import { formatOption, outputOption } from './output.js';
import type { Options } from './try/try.js';

export function register(program: Command): void {
  program
    .command('try')
    .description('try fixes for a missed loop on the real compiler, and time those that work')
    .usage('FILE:LINE [options] [-- COMPILE COMMAND...]')
    .argument('<words...>')
    .option('-i, --input <config>', 'the config (default: the one beside reports/)')
    .option('-p, --program <name>', "use this program's flags")
    .option('--variant <build>', "use this build's flags (default: one that misses the loop)")
    .option('--database <file>', 'use the flags in this compile_commands.json')
    .option('--compiler <command>', 'the compiler for a source whose flags are not recorded')
    .option('--fix <names>', `try only these: ${fixNames.join(', ')}`, namesOfFixes)
    .option('--verify', "run the program with the loop's accesses watched, to check the promises")
    .option('--verify-seconds <limit>', 'when that run is stopped', wholeNumber, 30)
    .option('--time', 'verify, then run the fixes that work, and compare times and output')
    .option('-r, --run <samples>', 'runs of each, for --time', wholeNumber, 5)
    .option('-v, --verbose', 'show the commands of --time and their output')
    .addOption(formatOption(['text', 'json', 'patch']))
    .addOption(outputOption())
    .action(async (words: string[], options: Options) => {
      await (await import('./try/try.js')).tryCommand(words, options);
    });
}

export function namesOfFixes(text: string, earlier: string[] = []): string[] {
  const names = text.split(',').map((typed) => {
    const name = fixNames.find((known) => known === typed);
    if (!name) throw new InvalidArgumentError(`Expected some of: ${fixNames.join(', ')}.`);
    return name;
  });
  return [...earlier, ...names];
}
