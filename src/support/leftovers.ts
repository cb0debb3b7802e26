// A process that is killed outright cannot remove its temporary files. So each one's name tells
// which process made it, and the next process to use that folder removes those of the dead.
import { createHash, randomBytes } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { codeOf } from './errors.js';

const TEMPORARY = /^\.?faros-([\da-f]{8})-(\d+)-[\da-f]{8}$/;
/** Earlier versions named no machine, so only its age shows that none uses such a folder. */
const OLD_TRIAL = /^\.try-(\d+)-\d+$/;
const DAY = 86_400_000;

/** A process id has a meaning only on one machine, and there within one container. */
const machine = createHash('sha256')
  .update(`${os.hostname()} ${processNamespace()}`)
  .digest('hex')
  .slice(0, 8);

function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

/** A new name for a file or folder that is of no use once this process has ended. It may be given a leading dot. */
export const temporaryName = (): string =>
  `faros-${machine}-${process.pid}-${randomBytes(4).toString('hex')}`;

export const isTemporary = (name: string): boolean => TEMPORARY.test(name) || OLD_TRIAL.test(name);

export function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

const sweeps = new Map<string, Promise<void>>();

/** Removes what ended processes of this user and machine left in a folder. It looks once, and never fails. */
export function removeLeftovers(folder: string): Promise<void> {
  const sweep = sweeps.get(folder) ?? sweepOnce(folder);
  sweeps.set(folder, sweep);
  return sweep;
}

async function sweepOnce(folder: string): Promise<void> {
  for (const name of (await readdir(folder).catch(() => [])).filter(isTemporary)) {
    const entry = path.join(folder, name);
    const stats = await lstat(entry).catch(() => undefined);
    if (!stats || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
    const [, maker, pid = OLD_TRIAL.exec(name)?.[1]] = TEMPORARY.exec(name) ?? [];
    const isOurs = maker === undefined ? Date.now() - stats.mtimeMs > DAY : maker === machine;
    if (isOurs && hasEnded(Number(pid)))
      await rm(entry, { recursive: true, force: true }).catch(() => undefined);
  }
}
