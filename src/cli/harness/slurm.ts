import { setTimeout as sleep } from 'node:timers/promises';
import { join } from 'shlex';
import { forEachProgram, perform } from '../../harness/actions.js';
import type { Program } from '../../harness/config/model.js';
import { requireSlurm, sbatchOptions } from '../../harness/slurm/commands.js';
import {
  activeAmong,
  cancelJobs,
  dispatch,
  findJobs,
  hasFlags,
  type Dispatch,
} from '../../harness/slurm/dispatch.js';
import type { Job } from '../../harness/slurm/job.js';
import { watchJobs } from '../../harness/slurm/watch.js';
import type { Context } from '../../process/context.js';
import { nodeCommand } from '../../process/electron.js';
import { splitWords } from '../../process/words.js';
import { complain, note } from '../terminal.js';
import type { Options as HarnessOptions } from './options.js';

/** `task` is another command with its own flags, for the job to run in place of the harness. */
type Options = HarnessOptions & { task?: string[] };

/** VS Code gives its extensions five seconds to end. */
const CLOSING_MILLISECONDS = 6000;
const HOW_TO_RETURN =
  'The jobs go on. With the same -i and in this folder, --slurm follows them, and --cancel ends them.';

/**
 * Has Slurm do the work, or follows or cancels what it is doing. Gives the programs that failed, or
 * nothing if the user left before the end.
 */
export async function performOnSlurm(
  programs: Program[],
  options: Options,
  context: Context,
): Promise<string[] | undefined> {
  await requireSlurm();
  if (options.cancel) {
    const cancelled = await cancelJobs(await findJobs(context.root, programs), context);
    if (!cancelled) note('No job of these programs is waiting or running.');
    return [];
  }
  let isTerminated = false;
  process.prependOnceListener('SIGTERM', () => (isTerminated = true));
  try {
    return await submitAndWatch(programs, options, context);
  } catch (error) {
    if (!context.signal.aborted) throw error;
    const jobs = await findJobs(context.root, programs);
    const isStopped = isTerminated && (await editorStays());
    if (isStopped) await cancelJobs(jobs, context);
    if (isStopped || jobs.length === 0) throw error;
    note(HOW_TO_RETURN);
    // Not 0: a script that waits for the results must not go on.
    process.exitCode = 130;
    return undefined;
  }
}

/**
 * Stopping a task in the editor cancels its jobs. A window that closes ends its tasks in the same
 * way, and that must cost no place in the queue, no more than Ctrl+C or a lost connection does.
 */
async function editorStays(): Promise<boolean> {
  for (let waited = 0; waited < CLOSING_MILLISECONDS && process.connected; waited += 100)
    await sleep(100);
  return process.connected === true;
}

async function submitAndWatch(
  programs: Program[],
  options: Options,
  context: Context,
): Promise<string[]> {
  const hasWork = options.build || options.generate || options.run || options.task;
  const earlier = await findJobs(context.root, programs);
  const jobs: Job[] = hasWork ? [] : earlier;
  const isRepeated = (await activeAmong(earlier)).some((job) =>
    hasFlags(job, requestFor(job.program, options).flags),
  );
  const submit = async (program: Program): Promise<void> => {
    context.signal.throwIfAborted();
    if (options.fetch) await perform(program, { fetch: true }, context);
    const request = { ...requestFor(program, options), isRepeated };
    const job = hasWork && (await dispatch(withFlags(program, options), request, context));
    if (job) jobs.push(job);
  };
  const failed = await forEachProgram(programs, submit, context, complain);
  if (!hasWork && jobs.length === 0) note('No job of these programs is left to follow.');
  if (options.detach) {
    if (jobs.length > 0) note(HOW_TO_RETURN);
    return failed;
  }
  await watchJobs(jobs, context, ({ name }, message) => {
    complain(`${name}: ${message}`);
    failed.push(name);
  });
  return failed;
}

export function slurmPlanOf(program: Program, options: Options): string {
  const call = join(['sbatch', ...sbatchOptions(withFlags(program, options).slurm)]);
  return `Would submit one job for ${program.name}, which does all but the fetch\n    ${call}`;
}

function withFlags(program: Program, { partition, account, time, sbatch = [] }: Options): Program {
  const own = program.slurm;
  const slurm = {
    partition: partition ?? own.partition,
    account: account ?? own.account,
    time: time ?? own.time,
    options: [...own.options, ...sbatch.flatMap(splitWords)],
  };
  return { ...program, slurm };
}

function requestFor(program: Program, options: Options): Dispatch {
  const { build = false, generate = false, run, warmup, timeout, verbose, task } = options;
  const values = Object.entries({
    input: program.configPath,
    programs: program.name,
    run,
    warmup,
    timeout,
  });
  const flags = [
    ...(task ?? []),
    ...values.flatMap(([key, value]) => (value === undefined ? [] : `--${key}=${value}`)),
    ...(options.variant ? program.builds.map(({ name }) => `--variant=${name}`) : []),
    ...Object.entries({ build, generate, verbose }).flatMap(([key, isOn]) =>
      isOn ? `--${key}` : [],
    ),
  ];
  const launcher = [...nodeCommand(), process.argv[1] ?? 'faros'];
  return { launcher, flags, runs: run, build, onlyRuns: !build && !generate && !task };
}
