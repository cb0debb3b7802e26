import { InvalidArgumentError, type Command } from 'commander';
import type { Choices, Settings } from '../harness/scaffold/plan.js';
import { formatOption, toJson, writeResult, type OutputOptions } from './output.js';
import { cancellation, note, warn } from './terminal.js';

interface Options extends OutputOptions<'text' | 'json'>, Omit<Choices, 'options'> {
  option?: Settings;
  check: boolean;
  dryRun?: boolean;
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a faros.yaml with a seq and an omp build of a project, and try it')
    .argument('[path]', 'a CMake or Make project, or a program in one source', '.')
    .option('--compiler <command>', "the compiler (default: the project's own)")
    .option('--target <name>', 'the executable to build')
    .option('--option <name=value>', 'a variable of CMake or Make; may be repeated', addOption)
    .option('--args <text>', "the program's arguments (default: none, or else its README's)")
    .option('--no-check', 'do not build and run the config')
    .option('--dry-run', 'print the config, and write nothing')
    .addOption(formatOption(['text', 'json']))
    .action(init);
}

function addOption(text: string, settings: Settings = {}): Settings {
  const [, name, value = ''] = /^(?:-D)?(\w[\w.-]*)=(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...settings, [name]: value };
}

async function init(given: string, options: Options): Promise<void> {
  const { format, check, dryRun, compiler, target, args, option = {} } = options;
  const { createConfig, draftConfig } = await import('../harness/scaffold/config.js');
  const { contextOf } = await import('./harness/context.js');
  const { shownPath } = await import('./input.js');
  const choices = { compiler, target, args, options: option };
  const config: Awaited<ReturnType<typeof createConfig>> = dryRun
    ? (await draftConfig(given, choices, cancellation())).draft
    : await createConfig(given, choices, check, contextOf(process.cwd()));
  const { proof, doubts, text } = config;
  doubts.forEach(warn);
  if (proof?.message !== undefined) warn(proof.message);
  if (format === 'json') return writeResult(undefined, toJson({ schema: 1, ...config }));
  if (dryRun) return writeResult(undefined, text);
  const file = shownPath(config.path);
  if (proof === undefined)
    note(`Wrote ${file}, and did not try it. Next: faros -i ${file} -b -r 10 -s`);
  else if (proof.outcome === 'ran' || proof.outcome === 'still-running') {
    note(
      `Wrote ${file}. Both builds ${proof.outcome === 'ran' ? 'run' : 'start'}. Next: faros -i ${file} -r 10 -s`,
    );
  } else
    note(`Wrote ${file}, but it does not work yet. Correct it, then: faros -i ${file} -b -r 10 -s`);
}
