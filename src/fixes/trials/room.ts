import os from 'node:os';
import path from 'node:path';
import { requireRoom } from '../../support/scratch.js';

/**
 * For the end of a run in `folder`. On a full disk a run fails, or its output is cut short, and
 * that must not count against a fix.
 */
export async function requireRoomForRun(folder: string): Promise<void> {
  await requireRoom(os.tmpdir());
  await requireRoom(path.dirname(folder));
}
