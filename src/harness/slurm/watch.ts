import { setTimeout as sleep } from 'node:timers/promises';
import { progress, type Context } from '../../process/context.js';
import { Failure } from '../../support/errors.js';
import { loadTimings } from '../results/load.js';
import { countTaken, runSpecsOf } from '../run/program.js';
import { isActive, squeue, type QueueEntry } from './commands.js';
import { faultOf, forgetJob, type Job } from './job.js';

/** Each look costs the controller a request, so they get rarer as the wait gets longer. */
export const pauseAfter = (milliseconds: number): number =>
  Math.min(2000 + milliseconds / 4, 60_000);

/** Tells of the jobs' progress until all have ended. Cancelling it leaves them running. */
export async function watchJobs(
  jobs: Job[],
  context: Context,
  onFailure: (program: Job['program'], message: string) => void,
): Promise<void> {
  const told = new Map<Job, string>();
  const open = new Set(jobs);
  let isUnreachable = false;
  for (const start = Date.now(); open.size > 0;) {
    const queue = await squeue([...open]).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      if (!isUnreachable) context.warn(`Slurm does not answer. Still trying. ${error.message}`);
    });
    isUnreachable = !queue;
    for (const job of queue ? open : []) {
      const entry = queue?.get(job.name);
      const status = isActive(entry) ? await describe(job, entry) : undefined;
      if (status !== undefined && status === told.get(job)) continue;
      for (const build of entry?.state === 'PENDING' ? [] : job.builds)
        context.emit({ type: status ? 'sample' : 'built', program: job.program.name, build });
      if (status !== undefined) {
        told.set(job, status);
        progress(context, `${job.program.name}: ${status}`);
        continue;
      }
      open.delete(job);
      const fault = await faultOf(job, entry);
      const count = `${jobs.length - open.size} of ${jobs.length} ended`;
      if (fault) onFailure(job.program, fault);
      else progress(context, `${job.program.name}: job ${entry?.id ?? job.id} is done (${count})`);
    }
    if (open.size > 0)
      await sleep(pauseAfter(Date.now() - start), undefined, { signal: context.signal });
  }
  // Only now, so that whoever leaves and returns is told of all of them.
  for (const job of jobs) await forgetJob(job);
}

async function describe(job: Job, { id, state, reason, nodes }: QueueEntry): Promise<string> {
  if (state === 'PENDING')
    return `job ${id} waits in the queue${reason === 'None' ? '' : ` (${reason})`}`;
  if (state === 'REVOKED') return `job ${id} went to another cluster of the federation`;
  if (state !== 'RUNNING') return `job ${id} is ${state.toLowerCase().replaceAll('_', ' ')}`;
  return `job ${id} runs on ${nodes}${await samplesOf(job)}`;
}

async function samplesOf({ root, program, runs, builds }: Job): Promise<string> {
  const timings = runs ? await loadTimings(root, program).catch(() => undefined) : undefined;
  if (!runs || !timings) return '';
  const counts = timings.builds
    .filter(({ name }) => builds.includes(name))
    .flatMap((build) =>
      runSpecsOf(root, program, build.name).map((spec) => countTaken(program, build, spec)),
    );
  const taken = counts.reduce((sum, count) => sum + Math.min(count, runs), 0);
  return `, ${taken} of ${counts.length * runs} samples`;
}
