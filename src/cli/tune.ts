import { InvalidArgumentError, Option, type Command } from 'commander';
import { permissionNames } from '../fixes/tuning/permissions.js';
import { seconds, slurmOptions } from './harness/options.js';
import { repeated } from './options.js';
import { formatOption, outputOption } from './output.js';
import { namesOfFixes } from './try.js';
import type { Options } from './tune/tune.js';

export function register(program: Command): void {
  const command = program
    .command('tune')
    .description('fix the hot loops of a program, and give one patch that was checked and timed')
    .option('-i, --input <config>', 'the config (default: the one in this folder)')
    .option('-p, --programs <name>', 'a program, by name or pattern (default: all)', repeated)
    .option('--variant <build>', "the build to tune (default: the program's last build)", repeated)
    .option(
      '--allow <fixes...>',
      `admit fixes whose promise no run can check: ${permissionNames.join(', ')}; or another fix that a result names`,
      namesOfFixes,
    )
    .option(
      '--tolerance <part>',
      'how far printed numbers may move, such as 1e-6 (default: 0)',
      amount,
    )
    .option(
      '--floor <amount>',
      'a difference that is tolerated however small the numbers are (default: the tolerance)',
      amount,
    )
    .option('--budget <seconds>', 'the most time for each program (default: 300)', seconds)
    .option('--timeout <seconds>', "end a run after this time, instead of the config's", seconds)
    .addOption(
      new Option('--last', 'show the result of the last tuning, and run nothing').conflicts([
        ...['allow', 'tolerance', 'floor', 'budget', 'timeout', 'slurm'],
      ]),
    )
    .option('-v, --verbose', 'show the commands of builds and their output')
    .addOption(formatOption(['text', 'json', 'patch', 'markdown', 'html']))
    .addOption(outputOption())
    .action(async (options: Options) => {
      await (await import('./tune/tune.js')).tuneCommand(options);
    });
  for (const option of slurmOptions()) command.addOption(option);
}

function amount(text: string): number {
  if (text.trim() === '' || !(Number(text) >= 0 && Number(text) < Infinity))
    throw new InvalidArgumentError('Expected a number, 0 or more, such as 1e-6.');
  return Number(text);
}
