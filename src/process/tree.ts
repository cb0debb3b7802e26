import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';

interface Process {
  pid: number;
  parent: number;
  group: number;
  /** In clock ticks since the machine started. Known on Linux only. */
  started: number;
}

const GRACE_MILLISECONDS = 2000;
/** A run's helpers, such as MPI's daemon or a `tee`, end by themselves soon after it. */
const LINGER_MILLISECONDS = 1000;

/** Each process of a run inherits this variable, also one that leaves the run's process group. */
export const RUN_MARK = 'FAROS_RUN_ID';

/**
 * Ends the leader of a process group and all that it started: politely, so that make can delete
 * half-written files, and then by force.
 */
export async function endTree(leader: number): Promise<void> {
  if (process.platform === 'win32') {
    await execa('taskkill', ['/pid', String(leader), '/t', '/f'], { reject: false });
    return;
  }
  // Ninja, mpirun and timeout put their children into groups of their own.
  await endGroups(groupsBelow(leader, await listProcesses()));
}

/** Ends what still runs of a run whose shell has ended, and tells how many processes that was. */
export async function endStrays(leader: number, mark: string): Promise<number> {
  if (process.platform === 'win32') return 0;
  const deadline = performance.now() + LINGER_MILLISECONDS;
  for (; ; await sleep(25)) {
    const all = await listProcesses();
    const since = all.find(({ pid }) => pid === process.pid)?.started ?? NaN;
    const strays = all.filter(
      ({ pid, group, started }) =>
        group === leader ||
        (started >= since && readProc(pid, 'environ').includes(`${RUN_MARK}=${mark}`)),
    );
    if (strays.length === 0) return 0;
    if (performance.now() < deadline) continue;
    await endGroups(new Set(strays.flatMap(({ group }) => [...groupsBelow(group, all)])));
    return strays.length;
  }
}

async function endGroups(groups: Set<number>): Promise<void> {
  signalGroups(groups, 'SIGTERM');
  for (let waited = 0; waited < GRACE_MILLISECONDS; waited += 50) {
    if (!(await listProcesses()).some(({ group }) => groups.has(group))) break;
    await sleep(50);
  }
  signalGroups(groups, 'SIGKILL');
}

function groupsBelow(leader: number, processes: Process[]): Set<number> {
  const members = new Set(processes.filter(({ group }) => group === leader));
  for (const { pid } of members) {
    for (const child of processes.filter(({ parent }) => parent === pid)) members.add(child);
  }
  return new Set([leader, ...[...members].map(({ group }) => group)].filter((group) => group > 1));
}

function signalGroups(groups: Set<number>, signal: NodeJS.Signals): void {
  for (const group of groups) {
    try {
      process.kill(-group, signal);
    } catch {
      // It has ended already.
    }
  }
}

/** The processes that still run. Small Linux systems have no ps. */
async function listProcesses(): Promise<Process[]> {
  const rows = process.platform === 'linux' ? rowsOfProc() : await rowsOfPs();
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, state]) => state !== undefined && !state.startsWith('Z'))
    .map(([pid, , parent, group, ...rest]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      started: Number(rest[16]),
    }));
}

function rowsOfProc(): string[] {
  const pids = existsSync('/proc') ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return pids.map((pid) => readProc(Number(pid), 'stat').replace(/\(.*\)/s, ''));
}

/** Empty for a process that has ended, or that is another user's. */
function readProc(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

async function rowsOfPs(): Promise<string[]> {
  const { stdout } = await execa('ps', ['-A', '-o', 'pid=,stat=,ppid=,pgid='], {
    reject: false,
    lines: true,
  });
  return stdout;
}
