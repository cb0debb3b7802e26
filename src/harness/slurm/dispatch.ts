import { isDeepStrictEqual } from 'node:util';
import { progress, type Context } from '../../process/context.js';
import { perform, withProgram } from '../actions.js';
import type { Program } from '../config/model.js';
import { withLock } from '../lock.js';
import { outputRootOf, refuseClash } from '../paths.js';
import { lacksSamples } from '../run/program.js';
import { isActive, scancel, squeue } from './commands.js';
import { faultOf, findJob, forgetJob, submitJob, type Job, type JobRequest } from './job.js';

export interface Dispatch extends JobRequest {
  /** The job builds. */
  build: boolean;
  /** The job does nothing but take samples. */
  onlyRuns: boolean;
  /** Other jobs of the same command still run, so one that is done is not to be done again. */
  isRepeated?: boolean;
}

/**
 * Gives the job that does a program's work: the one that is there already, or else a new one. None
 * if there is nothing left to do.
 */
export function dispatch(
  program: Program,
  request: Dispatch,
  outer: Context,
): Promise<Job | undefined> {
  const lock = { name: `job-${program.name}.owner`, subject: `the job of ${program.name}` };
  refuseClash(outer.root, program);
  const root = outputRootOf(outer.root, program);
  return withLock({ ...outer, root }, lock, async (locked) => {
    const context = { ...locked, root: outer.root };
    const earlier = await findJob(context.root, program);
    if (earlier && (await stillCounts(earlier, request, context))) return earlier;
    const { build, onlyRuns, runs = 0 } = request;
    // Here, since the nodes of a cluster often reach no network.
    if (build && program.fetch.length > 0) await perform(program, { fetch: true }, context);
    if (
      onlyRuns &&
      !(await withProgram(program, context, (locked) => lacksSamples(program, runs, locked)))
    ) {
      progress(context, `${program.name} has its samples already`);
      return undefined;
    }
    const job = await submitJob(context.root, program, request);
    progress(context, `${program.name}: submitted job ${job.id}`);
    return job;
  });
}

async function stillCounts(
  job: Job,
  { flags, isRepeated }: Dispatch,
  context: Context,
): Promise<boolean> {
  const { name } = job.program;
  const entry = (await squeue([job])).get(job.name);
  if (isActive(entry)) {
    if (!hasFlags(job, flags))
      context.warn(
        `${name}: job ${entry.id} has other flags, and no second one is submitted. Repeat the command when it has ended.`,
      );
    return true;
  }
  const fault = await faultOf(job, entry);
  if (!fault && isRepeated && hasFlags(job, flags)) return true;
  if (fault) context.warn(`${name}: ${fault}`);
  await forgetJob(job);
  return false;
}

export const hasFlags = (job: Job, flags: string[]): boolean => isDeepStrictEqual(job.flags, flags);

export async function activeAmong(jobs: Job[]): Promise<Job[]> {
  const queue = await squeue(jobs);
  return jobs.filter(({ name }) => isActive(queue.get(name)));
}

export async function findJobs(root: string, programs: Program[]): Promise<Job[]> {
  const jobs = await Promise.all(programs.map((program) => findJob(root, program)));
  return jobs.filter((job) => job !== undefined);
}

/** Tells whether any had not ended. */
export async function cancelJobs(jobs: Job[], context: Context): Promise<boolean> {
  const queue = await squeue(jobs);
  // The latest first, so that none starts on the node that another has just left.
  for (const job of jobs.toReversed()) {
    const entry = queue.get(job.name);
    if (!isActive(entry)) continue;
    await scancel(entry.id, job);
    await forgetJob(job);
    progress(context, `${job.program.name}: cancelled job ${entry.id}. Its samples are kept.`);
  }
  return [...queue.values()].some(isActive);
}
