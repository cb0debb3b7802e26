import type { Command } from 'commander';
import { pathsArgument, withInputOptions, withProfileOptions } from './options.js';
import { formatOption, outputOption } from './output.js';
import type { Options } from './report/report.js';

const formatByExtension = new Map<string | undefined, Options['format']>([
  ['md', 'markdown'],
  ['sarif', 'sarif'],
  ['mmd', 'mermaid'],
  ['lst', 'listing'],
]);

export function register(program: Command): void {
  const command = program
    .command('report')
    .description('write the findings as a page, a pull-request comment, SARIF or a listing')
    .argument(...pathsArgument)
    .addOption(formatOption(['html', 'markdown', 'github', 'sarif', 'listing', 'mermaid']))
    .addOption(outputOption())
    .option('--baseline <path>', 'a build to compare with; the changes come first')
    .option('--all', 'list everything, minor findings and system headers too')
    .option('-r <dir>', 'the same as --source-root')
    .option('-s, --succinct', 'in a listing, markers without their numbers')
    .option('--no-demangle', 'in a listing, functions by their linkage names');
  withProfileOptions(withInputOptions(command)).action(
    async (paths: string[], options: Options & { r?: string }) => {
      const isDefault = command.getOptionValueSource('format') === 'default';
      const implied = isDefault
        ? formatByExtension.get(options.output?.split('.').at(-1))
        : undefined;
      const [format, sourceRoot] = [implied ?? options.format, options.sourceRoot ?? options.r];
      await (await import('./report/report.js')).report(paths, { ...options, format, sourceRoot });
    },
  );
}
