// What is kept of a job between its submission and the report of its end.
import { randomBytes } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { join, quote } from 'shlex';
import * as z from 'zod';
import { UserError } from '../../support/errors.js';
import { readIfPresent, readJson, tailOf } from '../../support/files.js';
import { indent } from '../../support/text.js';
import { saveFile } from '../../support/whole-file.js';
import type { Program } from '../config/model.js';
import { programPaths } from '../paths.js';
import { sbatch, sbatchOptions, type QueueEntry } from './commands.js';

const recordSchema = z.object({
  version: z.literal(1),
  name: z.string().regex(/^[\w.+-]+$/),
  id: z.string().optional(),
  cluster: z.string().optional(),
  /** The submitter's id, so that a colleague in the same folder finds the job. */
  user: z.number().optional(),
  /** The flags of the faros that it runs. */
  flags: z.array(z.string()),
  /** The samples that it is to reach: of each build, and which builds. */
  runs: z.number().optional(),
  builds: z.array(z.string()),
});

export type JobRecord = z.infer<typeof recordSchema>;

export interface Job extends JobRecord {
  program: Program;
  root: string;
}

export interface JobRequest {
  /** Starts faros, on any node. */
  launcher: string[];
  flags: string[];
  runs?: number;
}

const folderIn = (root: string, program: Program): string =>
  path.join(path.dirname(programPaths(root, program).results), 'slurm');
const recordOf = (root: string, program: Program): string =>
  path.join(folderIn(root, program), `${program.name}.json`);
const statusOf = ({ root, program, name }: Job): string =>
  path.join(folderIn(root, program), `.${name}.status`);
const logOf = ({ root, program, name }: Job): string =>
  path.join(folderIn(root, program), `${name}.log`);

export async function findJob(root: string, program: Program): Promise<Job | undefined> {
  const file = recordOf(root, program);
  if (!(await readIfPresent(file))) return undefined;
  const { data } = recordSchema.safeParse(await readJson(file));
  if (data) return { ...data, program, root };
  throw new UserError(
    `${file} is damaged, or from a newer FAROS. Delete it once squeue shows no job of ${program.name}.`,
  );
}

/** Unless another process has noted a newer job since. */
export async function forgetJob(job: Job): Promise<void> {
  if ((await findJob(job.root, job.program))?.name === job.name)
    await rm(recordOf(job.root, job.program), { force: true });
}

export async function submitJob(root: string, program: Program, request: JobRequest): Promise<Job> {
  const { flags, runs } = request;
  const name = `faros-${program.name.replace(/[^\w.+-]/g, '_').slice(0, 40)}-${randomBytes(4).toString('hex')}`;
  const record: JobRecord = {
    version: 1,
    name,
    user: process.getuid?.(),
    flags,
    runs,
    builds: program.builds.map((build) => build.name),
  };
  const job = { ...record, program, root };
  await mkdir(folderIn(root, program), { recursive: true });
  // First, so that no kill can leave a job that nothing here knows of.
  await saveFile(recordOf(root, program), JSON.stringify(record));
  const args = [
    ...sbatchOptions(program.slurm),
    ...[`--job-name=${name}`, `--output=${path.relative(root, logOf(job))}`, '--open-mode=append'],
  ];
  const given = await sbatch(args, scriptOf(job, request), root).catch(async (error: unknown) => {
    // A busy controller may take a job and then fail to say so.
    if (!/timed out/i.test(String(error))) await forgetJob(job);
    throw error;
  });
  await saveFile(recordOf(root, program), JSON.stringify({ ...record, ...given }));
  return { ...job, ...given };
}

function scriptOf(job: Job, { launcher, flags }: JobRequest): string {
  return `#!/bin/sh
cd ${quote(job.root)} || exit
${join([...launcher, ...flags])}
status=$?
echo $status > ${quote(statusOf(job))}
exit $status
`;
}

const OUTCOMES: Record<string, string> = {
  TIMEOUT: 'reached its time limit',
  CANCELLED: 'was cancelled',
  OUT_OF_MEMORY: 'ran out of memory',
  NODE_FAIL: 'lost its node',
  PREEMPTED: 'was preempted',
  FAILED: 'failed',
};

/** What went wrong with a job that has ended, if anything. Slurm may have forgotten it. */
export async function faultOf(
  job: Job,
  entry: QueueEntry | undefined,
): Promise<string | undefined> {
  const status = (await readIfPresent(statusOf(job)))?.toString().trim();
  // A shared file system may show the job's last file later than Slurm shows its end.
  if (status === '0' || entry?.state === 'COMPLETED') return undefined;
  const tail = await tailOf(logOf(job), 12).catch(() => '');
  const state = entry?.state ?? stateIn(tail) ?? (status === undefined ? undefined : 'FAILED');
  const outcome =
    state === undefined ? 'ended before it was done' : (OUTCOMES[state] ?? `ended as ${state}`);
  const log = tail === '' ? '' : ` The end of ${logOf(job)}:\n${indent(tail)}`;
  const resume = job.runs
    ? `\n  Its samples are kept. Once it is built, -r ${job.runs} --slurm takes the rest.`
    : '';
  return `Job ${entry?.id ?? job.id ?? job.name} ${outcome}.${log}${resume}`;
}

/** slurmstepd writes into the log why it ends a job. */
function stateIn(log: string): string | undefined {
  if (/DUE TO TIME LIMIT/.test(log)) return 'TIMEOUT';
  return /\*\*\* JOB .* CANCELLED AT/.test(log) ? 'CANCELLED' : undefined;
}
