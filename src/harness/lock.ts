import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { progress, type Context } from '../process/context.js';
import { Failure, codeOf } from '../support/errors.js';

/**
 * Does `work` while no other process holds the lock of that name, waiting for its turn if need be.
 * The work gets a context that is also cancelled if the lock is lost.
 */
export async function withLock<T>(
  context: Context,
  { name, subject }: { name: string; subject: string },
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const ownerFile = path.join(context.root, 'results', '.locks', name);
  await mkdir(path.dirname(ownerFile), { recursive: true });
  const lost = new AbortController();
  const onCompromised = (): void =>
    lost.abort(
      new Failure(`Another process took over ${subject}. Run the command again to resume.`),
    );
  const release = await acquire(ownerFile, onCompromised, context, subject);
  try {
    await writeFile(ownerFile, `${process.pid} ${os.hostname()}`);
    return await work({ ...context, signal: AbortSignal.any([context.signal, lost.signal]) });
  } finally {
    if (!lost.signal.aborted) await rm(ownerFile, { force: true }).then(() => release());
  }
}

async function acquire(
  ownerFile: string,
  onCompromised: () => void,
  context: Context,
  subject: string,
): Promise<() => Promise<void>> {
  for (let told = false; ; told = true) {
    await clearIfOwnerDied(ownerFile);
    try {
      return await lock(ownerFile, { realpath: false, stale: 30_000, onCompromised });
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw error;
    }
    if (!told) progress(context, `Waiting for another faros, which is working on ${subject}`);
    await sleep(250, undefined, { signal: context.signal });
  }
}

/** A killed owner's lock would go stale in time. On the same machine there is no need to wait. */
async function clearIfOwnerDied(ownerFile: string): Promise<void> {
  const [pid, host] = (await readFile(ownerFile, 'utf8').catch(() => '')).split(' ');
  if (host !== os.hostname()) return;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') return;
    // Of several processes that find this, only the one that removes the owner goes on.
    const isFirst = await rm(ownerFile).then(
      () => true,
      () => false,
    );
    if (isFirst) await rm(`${ownerFile}.lock`, { recursive: true, force: true });
  }
}
