import { type Command, Option } from 'commander';
import { templates } from '../reports/prompt-templates.js';
import type { Options } from './export/export.js';
import { pathsArgument, withInputOptions } from './options.js';
import { formatOption, outputOption } from './output.js';

export function register(program: Command): void {
  const template = new Option('--template <template>', 'for chat: how the question is put');
  const command = program
    .command('export')
    .description('write every record as data, or the findings as chats for a model')
    .argument(...pathsArgument)
    .addOption(formatOption(['json', 'jsonl', 'csv', 'chat']))
    .addOption(template.choices(Object.keys(templates)).default('guided'))
    .addOption(outputOption());
  withInputOptions(command).action(async (paths: string[], options: Options) => {
    await (await import('./export/export.js')).exportRemarks(paths, options);
  });
}
