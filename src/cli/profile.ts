import { InvalidArgumentError, Option, type Command } from 'commander';
import type { SamplerName } from '../profile/model.js';
import { seconds, slurmOptions } from './harness/options.js';
import { repeated } from './options.js';
import { formatOption, outputOption } from './output.js';
import type { Options } from './profile/profile.js';

export function register(program: Command): void {
  const samplers: SamplerName[] = ['perf', 'timer'];
  const command = program
    .command('profile')
    .description('sample a run, and list its loops by time')
    .usage('[options] [-- COMMAND...]')
    .argument('[words...]')
    .option('-i, --input <config>', 'the config (default: the one in this folder)')
    .option('-p, --programs <name>', 'a program, by name or pattern (default: all)', repeated)
    .option('--variant <build>', 'only this build (default: all)', repeated)
    .option('-b, --build', 'build first')
    .addOption(
      new Option('--update', 'first build what is out of date; not with --slurm').conflicts(
        'slurm',
      ),
    )
    .option('--if-stale', 'keep the profiles that are up to date')
    .addOption(new Option('--sampler <sampler>', 'default: perf, where it works').choices(samplers))
    .option('--rate <number>', 'samples a second for each thread (default: up to 1000)', rate)
    .option('--timeout <seconds>', "end a run after this time, instead of the config's", seconds)
    .addOption(
      new Option('--import <file>', 'read this perf.data, and run nothing').conflicts([
        ...['sampler', 'rate', 'build', 'update', 'ifStale', 'slurm', 'timeout'],
      ]),
    )
    .option('--save <file>', 'also keep the profiles in this file, for --profile')
    .option('--source-root <dir>', 'where the sources are, if they are not found')
    .option('--all', 'list the smallest rows too')
    .option('-v, --verbose', 'show the commands of builds and their output')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption())
    .action(async (words: string[], options: Options) => {
      await (await import('./profile/profile.js')).runProfile(words, options);
    });
  for (const option of slurmOptions()) command.addOption(option);
}

function rate(text: string): number {
  if (!(Number(text) >= 1 && Number(text) <= 20_000))
    throw new InvalidArgumentError('Expected a number from 1 to 20000.');
  return Number(text);
}
