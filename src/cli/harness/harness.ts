import { performAll, type Actions } from '../../harness/actions.js';
import { HOW_TO_UPDATE, describeOutdated, outdatedBuilds } from '../../harness/build/outdated.js';
import { NO_REMARK_FLAG } from '../../harness/config/checks.js';
import { describeConfigProblem, type Program } from '../../harness/config/model.js';
import { loadConfig } from '../../harness/config/parse.js';
import { requireKnown, selectPrograms, type Selected } from '../../harness/config/select.js';
import { programPaths } from '../../harness/paths.js';
import { planOf } from '../../harness/plan.js';
import { generateReports } from '../../opt-viewer/generate.js';
import { progress, type Context } from '../../process/context.js';
import { describeProblem } from '../../remarks/model.js';
import { requireRevision } from '../../reports/timing/lnt.js';
import { Failure, UserError } from '../../support/errors.js';
import { escapeTerminal } from '../../support/escape.js';
import { plural } from '../../support/text.js';
import { writeResult } from '../output.js';
import { complain, note, warn } from '../terminal.js';
import { contextOf } from './context.js';
import type { Options } from './options.js';
import { performOnSlurm, slurmPlanOf } from './slurm.js';
import { printLitStats, printStats } from './stats.js';

export async function runHarness(options: Options): Promise<void> {
  if (options.format === 'lnt') requireRevision(options);
  if (options.lit) return printLitStats(options.lit, options);
  if (options.metric !== undefined) throw new UserError('--metric goes with --lit.');
  const { programs, broken } = await choosePrograms(options);
  const actions: Actions = {
    fetch: options.fetch,
    build: options.build,
    update: options.update,
    generate: options.generate ? generate : undefined,
    runs: options.run,
  };
  const hasWork = Object.values(actions).some(Boolean);
  const wantsStats = options.stats || options.format !== 'text' || options.output !== undefined;
  if (!hasWork && !wantsStats && !options.slurm) {
    const names = programs.map(({ name }) => name).join(', ');
    throw new UserError(`Say what to do with ${names}: -f, -b, -g, -r N or -s.`);
  }

  if (options.dryRun && hasWork) await printPlan(programs, actions, options);
  // A run on this machine gives the warning itself, once it holds the program's lock.
  const needsWarning = options.slurm ? options.run : wantsStats && !options.run;
  if (needsWarning && !options.build && !options.update) await warnOfOutdated(programs);
  const failed = options.dryRun ? [] : await work(programs, actions, options);
  if (!failed) return;
  const unreadable = wantsStats
    ? await printStats(
        programs.filter(({ name }) => !failed.includes(name)),
        options,
      )
    : [];

  const summary = (names: string[]): string =>
    `${names.length} of ${plural(programs.length + broken.length, 'program')} failed: ${names.join(', ')}`;
  if (failed.length > 0) throw new Failure(summary([...broken, ...failed, ...unreadable]));
  if (broken.length + unreadable.length > 0)
    throw new UserError(summary([...broken, ...unreadable]));
}

async function warnOfOutdated(programs: Program[]): Promise<void> {
  const root = process.cwd();
  for (const program of programs) {
    for (const sentence of describeOutdated(await outdatedBuilds(root, program), program))
      warn(`${program.name}: ${sentence} ${HOW_TO_UPDATE}`);
  }
}

/** Gives the programs that failed, or nothing if the user left before the end. */
function work(
  programs: Program[],
  actions: Actions,
  options: Options,
): Promise<string[] | undefined> {
  const context = contextOf(process.cwd(), options.verbose);
  if (options.slurm) return performOnSlurm(programs, options, context);
  return performAll(programs, actions, context, complain);
}

export async function choosePrograms(options: Options): Promise<Selected> {
  const { input, warmup, timeout } = options;
  if (input === undefined)
    throw new UserError('Name a config with -i, as in: faros -i faros.yaml -b -r 10 -s');
  const config = await loadConfig(input);
  const isEmpty = config.programs.length + config.broken.length === 0;
  const { programs, broken } = selectPrograms(
    config,
    isEmpty ? {} : { ...options, variants: options.variant },
  );
  const names = [...programs.map(({ name }) => name), ...broken];
  for (const problem of config.problems) {
    if (problem.program !== undefined && !names.includes(problem.program)) continue;
    // Whether a build writes remarks shows when it is built, without guessing from its command.
    if (problem.message === NO_REMARK_FLAG) continue;
    (problem.severity === 'error' ? complain : warn)(describeConfigProblem(input, problem));
  }
  if (programs.length === 0) throw new UserError(`Nothing was done. Correct ${input} first.`);
  const builds = programs.flatMap((program) => program.builds.map(({ name }) => name));
  if (options.reference !== undefined) requireKnown('build', [options.reference], builds);
  return {
    programs: programs.map((each) => ({
      ...each,
      warmup: warmup ?? each.warmup,
      timeout: timeout ?? each.timeout,
    })),
    broken,
  };
}

async function generate(program: Program, context: Context): Promise<void> {
  const { reports } = programPaths(context.root, program);
  progress(context, `Writing the reports of ${program.name}`);
  const fatal: string[] = [];
  await generateReports(
    reports,
    program.builds.map(({ name }) => name),
    {
      signal: context.signal,
      onProgress: (message) => context.detail(message),
      onProblem: (problem) =>
        problem.fatal ? fatal.push(describeProblem(problem)) : warn(describeProblem(problem)),
    },
  );
  if (fatal.length > 0) throw new Failure(fatal.join('\n'));
}

async function printPlan(programs: Program[], actions: Actions, options: Options): Promise<void> {
  const lines: string[] = [];
  for (const program of programs) {
    if (options.slurm) lines.push(slurmPlanOf(program, options));
    lines.push(...(await planOf(process.cwd(), program, actions)));
  }
  if (options.format === 'text')
    await writeResult(undefined, `${escapeTerminal(lines.join('\n'))}\n`);
  else note(lines.join('\n'));
}
