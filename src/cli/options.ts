// The options that mean the same in every command that reads remarks.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Filter } from '../findings/filter.js';
import { topics } from '../findings/model.js';
import { remarkKinds } from '../remarks/model.js';

export interface InputOptions extends Filter {
  sourceRoot?: string;
  pathMap?: Record<string, string>;
  /** A saved profile, in place of those that are stored with the builds. */
  profile?: string;
}

/** An option that may be given again. It takes one word at a time, so that a PATH can follow it. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const listed = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(','),
];

function oneOf(choices: readonly string[]): typeof listed {
  return (value, earlier) => {
    const all = listed(value, earlier);
    if (all.every((each) => choices.includes(each))) return all;
    throw new InvalidArgumentError(`Expected one of: ${choices.join(', ')}.`);
  };
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

function mapping(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^(.+?)=(.+)$/.exec(text) ?? [];
  if (from === undefined || to === undefined) throw new InvalidArgumentError('Expected FROM=TO.');
  return { ...earlier, [from]: to };
}

/** Adds the options that find sources, and the filters. Add a command's own options first. */
export function withInputOptions(command: Command): Command {
  const allTopics = [...topics, 'alignment'];
  return command
    .option('--source-root <dir>', 'where the sources are, if they are not found')
    .option(
      '--path-map <from=to>',
      'a folder as the compiler wrote it, and where it is here',
      mapping,
    )
    .optionsGroup('Filters:')
    .option('--topic <topic>', allTopics.join(', '), oneOf(allTopics))
    .option('--kind <kind>', remarkKinds.join(', '), oneOf(remarkKinds))
    .option('--pass <pass>', 'a pass, such as licm; * stands for any text', listed)
    .option('--name <name>', "a remark's name, such as TooCostly", listed)
    .option('--function <text>', "a part of a function's name", repeated)
    .option('--file <glob>', 'only these sources or folders', repeated)
    .option('--exclude <glob>', 'leave out these sources or folders', repeated)
    .option(
      '--min-hotness <count>',
      'only code that ran this often; needs a build with -fprofile-use',
      wholeNumber,
    )
    .option('--system', 'include system headers')
    .option('--no-system', 'leave out system headers')
    .optionsGroup('Options:');
}

function share(text: string): number {
  const [, digits, sign] = /^(\d*\.?\d+)(%?)$/.exec(text) ?? [];
  const value = Number(digits) / (sign ? 100 : 1);
  if (value <= 1) return value;
  throw new InvalidArgumentError(
    'Expected a share from 0 to 1, or a percentage, such as 0.05 or 5%.',
  );
}

export function minShareOption(): Option {
  const about = 'only loops that take this much of the profiled time, such as 0.05 or 5%';
  return new Option('--min-share <share>', about).argParser(share).helpGroup('Filters:');
}

/** Adds the options of the commands that join findings with a profile. */
export function withProfileOptions(command: Command): Command {
  return command
    .option('--profile <file>', 'a profile that "faros profile --save" wrote')
    .addOption(minShareOption());
}

export const pathsArgument = ['[paths...]', 'remark files or folders (default: here)'] as const;
