// Slurm's own commands. Jobs are found by their names, which are unique: ids come round again.
import { execa } from 'execa';
import which from 'which';
import { groupBy } from '../../support/collections.js';
import { Failure, UserError } from '../../support/errors.js';
import type { SlurmSettings } from '../config/model.js';

export interface JobName {
  name: string;
  /** If it was sent to another cluster than the one at hand. */
  cluster?: string;
  /** The id of the user who submitted it, if that is not the one at hand. */
  user?: number;
}

export interface QueueEntry {
  id: string;
  /** Such as `PENDING` or `TIMEOUT`. */
  state: string;
  /** Why it waits. */
  reason: string;
  nodes: string;
}

/** In any other state a job may still run. `REVOKED` means that another cluster of a federation took it. */
const ENDED =
  /^(?:COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED)/;

export const isActive = (entry: QueueEntry | undefined): entry is QueueEntry =>
  entry !== undefined && !ENDED.test(entry.state);

/** Options by which users say how much of a node they want. */
const SHARING = /(?:^|\s)(?:--exclusive|--oversubscribe|--cpus-per-task|-s(?=\s|$)|-c)/;

export async function requireSlurm(): Promise<void> {
  for (const command of ['sbatch', 'squeue', 'scancel']) {
    if (await which(command, { nothrow: true })) continue;
    throw new UserError(
      `--slurm needs ${command}, which is not on PATH. Run this on a cluster's login node, or load its Slurm module.`,
    );
  }
}

export function sbatchOptions({ partition, account, time, options }: SlurmSettings): string[] {
  const named = Object.entries({ partition, account, time });
  return [
    '--nodes=1',
    // A neighbour on the node would be in the samples.
    ...(SHARING.test(options.join(' ')) ? [] : ['--exclusive']),
    ...options,
    ...named.flatMap(([key, value]) => (value === undefined ? [] : `--${key}=${value}`)),
  ];
}

export async function sbatch(
  args: string[],
  script: string,
  cwd: string,
): Promise<{ id: string; cluster?: string }> {
  const output = await call('sbatch', ['--parsable', ...args], { cwd, input: script });
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(output) ?? [];
  if (id === undefined) throw new Failure(`sbatch named no job: ${output}`);
  return { id, cluster };
}

/** The jobs that Slurm knows, by name. It forgets one some minutes after its end. */
export async function squeue(jobs: JobName[]): Promise<Map<string, QueueEntry>> {
  const entries = new Map<string, QueueEntry>();
  for (const group of groupBy(jobs, ({ cluster, user }) => `${cluster} ${user}`).values()) {
    for (const [name, entry] of await listed(group, clusterOption(group[0]?.cluster)))
      entries.set(name, entry);
    const moved = group.filter(({ name }) => entries.get(name)?.state === 'REVOKED');
    if (moved.length === 0) continue;
    for (const [name, entry] of await listed(moved, ['--federation']))
      if (entry.state !== 'REVOKED') entries.set(name, entry);
  }
  return entries;
}

/** The jobs are of one user. squeue filters by name itself, but has the controller filter by user. */
async function listed(jobs: JobName[], where: string[]): Promise<[string, QueueEntry][]> {
  const output = await call('squeue', [
    ...['--noheader', '--all', '--states=all', '--format=%j|%A|%T|%N|%r'],
    `--user=${jobs[0]?.user ?? process.getuid?.()}`,
    `--name=${jobs.map(({ name }) => name).join(',')}`,
    ...where,
  ]);
  return output.split('\n').flatMap((line): [string, QueueEntry][] => {
    const [name = '', id = '', state, nodes = '', reason = ''] = line.trim().split('|');
    return state === undefined ? [] : [[name, { id, state, nodes, reason }]];
  });
}

export async function scancel(id: string, { cluster }: JobName): Promise<void> {
  await call('scancel', [...clusterOption(cluster), id]);
}

const clusterOption = (cluster?: string): string[] => (cluster ? [`--clusters=${cluster}`] : []);

async function call(
  file: string,
  args: string[],
  options: { cwd?: string; input?: string } = {},
): Promise<string> {
  // A user's standing filters would hide jobs, which would then count as ended.
  const filters = Object.keys(process.env).filter((key) => /^(?:SQUEUE|SCANCEL)_/.test(key));
  const env = Object.fromEntries(filters.map((key) => [key, undefined]));
  // In a group of its own, so that Ctrl+C cannot end it between submitting a job and naming it.
  const result = await execa(file, args, {
    input: '',
    ...options,
    env,
    detached: true,
    reject: false,
  });
  if (result.failed) throw new Failure(result.stderr?.trim() || `${file} failed.`);
  return result.stdout;
}
