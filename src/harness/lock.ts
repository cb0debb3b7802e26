import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { progress, type Context } from '../process/context.js';
import { Failure, codeOf } from '../support/errors.js';
import { hasEnded } from '../support/leftovers.js';

const retakers = new Set<() => Promise<void>>();

/** Takes this process's locks again if their files were removed, as by a project's `clean`. */
export async function retakeLocks(): Promise<void> {
  for (const retake of retakers) await retake();
}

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
  const lost = new AbortController();
  const giveUp = (): void =>
    lost.abort(
      new Failure(`Another process took over ${subject}. Run the command again to resume.`),
    );
  const isRemoved = (): boolean => !existsSync(`${ownerFile}.lock`);
  let release: (() => Promise<void>) | undefined;
  const take = async (): Promise<void> => {
    await release?.().catch(() => undefined);
    await mkdir(path.dirname(ownerFile), { recursive: true });
    const onCompromised = (): void => (isRemoved() ? void retake() : giveUp());
    release = await acquire(ownerFile, onCompromised, context, subject);
    // The name only spares others a wait, and a full disk has no room for it.
    await writeFile(ownerFile, `${process.pid} ${os.hostname()}`).catch(() => undefined);
  };
  let retaken = Promise.resolve();
  const retake = (): Promise<void> =>
    (retaken = retaken.then(() => (isRemoved() ? take().catch(giveUp) : undefined)));
  await take();
  retakers.add(retake);
  try {
    return await work({ ...context, signal: AbortSignal.any([context.signal, lost.signal]) });
  } finally {
    retakers.delete(retake);
    await retaken;
    if (!lost.signal.aborted) await rm(ownerFile, { force: true }).then(() => release?.());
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
  if (host !== os.hostname() || !hasEnded(Number(pid))) return;
  // Of several processes that find this, only the one that removes the owner goes on.
  const isFirst = await rm(ownerFile).then(
    () => true,
    () => false,
  );
  if (isFirst) await rm(`${ownerFile}.lock`, { recursive: true, force: true });
}
