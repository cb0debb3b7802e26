import { type Command, InvalidArgumentError } from 'commander';
import { topics } from '../findings/model.js';
import type { Options } from './check/check.js';
import type { Limit } from './check/gates.js';
import { pathsArgument, withInputOptions, withProfileOptions } from './options.js';
import { formatOption, outputOption } from './output.js';

function limits(text: string, earlier: Limit[] = []): Limit[] {
  const [, name, most] = /^(\w+)=(\d+)$/.exec(text) ?? [];
  const known = [...topics, 'alignment'] as const;
  const topic = known.find((each) => each === name);
  if (topic) return [...earlier, { topic, most: Number(most) }];
  throw new InvalidArgumentError(`Expected TOPIC=N, where TOPIC is one of: ${known.join(', ')}.`);
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('fail on too many misses, a regression, or an unmet "faros: expect" comment')
    .argument(...pathsArgument)
    .option('--max-missed <topic=n>', 'the most missed findings that a topic may have', limits)
    .option('--baseline <path>', 'a build against which nothing may be lost')
    .addOption(formatOption(['text', 'json']))
    .addOption(outputOption());
  withProfileOptions(withInputOptions(command)).action(
    async (paths: string[], options: Options) => {
      await (await import('./check/check.js')).check(paths, options);
    },
  );
}
