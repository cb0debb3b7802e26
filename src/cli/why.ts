import type { Command } from 'commander';
import { withExplainOptions } from './explain.js';
import { pathsArgument, withInputOptions, withProfileOptions } from './options.js';
import { formatOption, outputOption } from './output.js';
import type { Options } from './why/why.js';

export function register(program: Command): void {
  const command = program
    .command('why')
    .description('say what the compiler did to each loop, why, and what to try')
    .argument(...pathsArgument)
    .option('--at <file[:line]>', 'explain one source, or one line of it')
    .option('--all', 'list everything, minor findings and system headers too')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption());
  withProfileOptions(withInputOptions(withExplainOptions(command))).action(
    async (paths: string[], options: Options) => {
      await (await import('./why/why.js')).why(paths, options);
    },
  );
}
