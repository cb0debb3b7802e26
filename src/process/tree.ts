import { readFile, readdir } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';

interface Process {
  pid: number;
  parent: number;
  group: number;
}

const GRACE_MILLISECONDS = 2000;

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
  const groups = groupsBelow(leader, await listProcesses());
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
  const rows = process.platform === 'linux' ? await rowsOfProc() : await rowsOfPs();
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, state]) => state !== undefined && !state.startsWith('Z'))
    .map(([pid, , parent, group]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
    }));
}

async function rowsOfProc(): Promise<string[]> {
  const rows: string[] = [];
  for (const name of await readdir('/proc').catch(() => [])) {
    if (/^\d+$/.test(name)) rows.push(await readFile(`/proc/${name}/stat`, 'utf8').catch(() => ''));
  }
  return rows.map((row) => row.replace(/\(.*\)/s, ''));
}

async function rowsOfPs(): Promise<string[]> {
  const { stdout } = await execa('ps', ['-A', '-o', 'pid=,stat=,ppid=,pgid='], {
    reject: false,
    lines: true,
  });
  return stdout;
}
