import { type Command, Option } from 'commander';
import { groupings } from '../reports/counts.js';
import type { Options } from './count/count.js';
import { pathsArgument, withInputOptions } from './options.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  const command = program
    .command('count')
    .description('count the records of each build')
    .argument(...pathsArgument)
    .addOption(new Option('--by <key>', 'what to group them by').choices(groupings).default('pass'))
    .option('--digest', 'add the SHA-256 of each remark file and of all, for a cache key')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption());
  withInputOptions(command).action(async (paths: string[], options: Options) => {
    await (await import('./count/count.js')).count(paths, options);
  });
}
