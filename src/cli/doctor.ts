import type { Command } from 'commander';
import type { Options } from './doctor/doctor.js';
import { pathsArgument, withInputOptions } from './options.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .description('check the compilers, remark files and sources, and say what to do')
    .argument(...pathsArgument)
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption());
  withInputOptions(command).action(async (paths: string[], options: Options) => {
    await (await import('./doctor/doctor.js')).doctor(paths, options);
  });
}
