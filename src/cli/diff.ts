import type { Command } from 'commander';
import type { Options } from './diff/diff.js';
import { minShareOption, withInputOptions } from './options.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  const command = program
    .command('diff')
    .description('compare two builds loop by loop, regressions first')
    .argument('<before>', 'a remark file or folder')
    .argument('<after>', 'another')
    .option('--raw', "compare the records as sets, as LLNL's FAROS does, with no regard to loops")
    .option('--fail-on-regression', 'exit with 1 if anything was lost')
    .addOption(formatOption(['text', 'json', 'markdown']))
    .addOption(outputOption());
  withInputOptions(command)
    .addOption(minShareOption())
    .action(async (before: string, after: string, options: Options) => {
      await (await import('./diff/diff.js')).diff([before, after], options);
    });
}
