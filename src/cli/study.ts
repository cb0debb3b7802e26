import { Option, type Command } from 'commander';
import type { VariantSource } from '../studies/variants.js';
import type { SortKey } from '../timing/order.js';
import { resultOptions, seconds } from './harness/options.js';
import { wholeNumber } from './options.js';
import type { Options } from './study/study.js';

const sortKeys: SortKey[] = ['time', 'compile', 'text', 'stack', 'name'];

export function register(program: Command): void {
  // One list for three options, since the first variant is the reference.
  const variants: VariantSource[] = [];
  const add = (kind: VariantSource['kind']) => (text: string) => variants.push({ kind, text });
  const command = program
    .command('study')
    .usage('FILE [options] [-- FLAGS…]')
    .description('compare one source under several sets of flags, or pass pipelines')
    .argument('<file>', 'a source in C, C++, Fortran or LLVM IR')
    .argument('[flags...]', 'after --: flags, libraries and further sources for all variants')
    .option('--flags <flags>', 'a variant, such as "-O3 -march=native" or "fast=-O3"', add('flags'))
    .option('--passes <pipeline>', 'a variant that opt optimizes, such as sroa,gvn', add('passes'))
    .option('--variants <file>', 'a file with a variant of either kind on each line', add('file'))
    .option(
      '--compiler <command>',
      'the compiler (default: the one recorded for the source, or else the best on PATH)',
    )
    .option('--args <arguments>', "the program's arguments")
    .option('-r, --run <samples>', 'samples of each variant', wholeNumber, 10)
    .option('--timeout <seconds>', 'end a run after this time', seconds)
    .option('--in-process', "time main alone, without the process's start and end")
    .addOption(
      new Option(
        '--stack <method>',
        'how to measure the stack (default: massif if it can)',
      ).choices(['massif', 'frame']),
    )
    .addOption(
      new Option('--sort <key>', 'the order of the table').choices(sortKeys).default('time'),
    )
    .option('--append <file>', 'also add a row for each variant to this CSV file')
    .addOption(
      new Option(
        '--steps',
        "run nothing, and list the passes that change each function's IR",
      ).conflicts(['append', 'inProcess', 'reference']),
    )
    .addOption(
      new Option('--function <name>', 'the steps of this function alone, with their diffs').implies(
        { steps: true },
      ),
    )
    .option('-v, --verbose', 'show the commands and their output');
  resultOptions().forEach((option) => command.addOption(option));
  command.action(async (file: string, common: string[], options: Options) => {
    await (await import('./study/study.js')).study(file, common, variants, options);
  });
}
