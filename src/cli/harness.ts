import { Option, type Command } from 'commander';
import { UserError } from '../support/errors.js';
import { nearestName } from '../support/nearest.js';
import { resultOptions, seconds, slurmOptions, type Options } from './harness/options.js';
import { wholeNumber } from './options.js';

/** `registerAll` adds the subcommands that were not named, for the help and for suggestions. */
export function register(program: Command, registerAll: () => Promise<void>): void {
  program
    .usage('-i CONFIG [options]\n       faros COMMAND [options]')
    .option('-i, --input <config>', 'the config: programs, their builds, and how to run them')
    .option('-f, --fetch', 'fetch the sources into repos/')
    .option('-b, --build', 'build into bin/ and collect remarks in reports/ (fetches if needed)')
    .addOption(
      new Option('--update', 'build only what is out of date (not with --slurm)').conflicts([
        'slurm',
        'lit',
      ]),
    )
    .option('-g, --generate', 'write HTML reports and diffs of the builds in reports/')
    .option('-r, --run <samples>', 'run until each build has this many samples', wholeNumber)
    .option('-s, --stats', 'rank the builds, and say how sure the differences are')
    .option(
      '-p, --programs <names...>',
      'the programs to work on, by name or pattern (default: all)',
    )
    .option('-t, --tags <tags...>', 'work on the programs that have one of these tags')
    .option('--variant <builds...>', 'work on these builds only')
    .option(
      '--warmup <runs>',
      "untimed runs of each build first, instead of the config's",
      wholeNumber,
    )
    .option('--timeout <seconds>', "end a run after this time, instead of the config's", seconds)
    .option('-d, --dry-run', 'print what would be done, and change nothing')
    .option('-v, --verbose', 'show the commands and their output')
    .addOption(
      new Option(
        '--lit <files...>',
        "compare llvm-lit's result files, instead of a config's builds",
      ).conflicts(['input', 'fetch', 'build', 'generate', 'run', 'tags', 'variant']),
    )
    .option('--metric <name>', "the metric of lit's to compare (default: exec_time)");
  for (const option of [...resultOptions(), ...slurmOptions()]) program.addOption(option);
  program
    // An argument, unlike allowExcessArguments, is not handed down to the subcommands.
    .argument('[words...]')
    .passThroughOptions()
    .helpCommand(true)
    .action(async ([word]: string[], options: Options) => {
      const isDefault = (key: string): boolean => program.getOptionValueSource(key) === 'default';
      if (word !== undefined || Object.keys(options).every(isDefault)) {
        await registerAll();
        if (word !== undefined) throw strayWord(word, program);
        program.help();
      }
      // Loaded only now, so that the other commands start without it.
      const { runHarness } = await import('./harness/harness.js');
      await runHarness(options);
    });
}

function strayWord(word: string, program: Command): UserError {
  if (/\.ya?ml$/.test(word))
    return new UserError(`Unknown command ${word}. For a config, use -i ${word}.`);
  if (program.opts<Options>().input)
    return new UserError(`Unexpected ${word}. For a program, use -p ${word}.`);
  const nearest = nearestName(word, [...program.commands.map((command) => command.name()), 'help']);
  return new UserError(`Unknown command ${word}. Did you mean ${nearest}?`);
}
