import os from 'node:os';
import { execa } from 'execa';
import { endTree } from '../process/tree.js';
import { UserError } from '../support/errors.js';
import { noRoomIn } from '../support/scratch.js';
import type { CompileCommand } from './command.js';

export interface Ended {
  failed: boolean;
  /** What the compiler printed. */
  output: string;
}

/** Runs a command's compiler with these arguments. Cancelling ends all that it started. */
export async function startCompiler(
  { compiler, directory, env, origin }: CompileCommand,
  args: string[],
  signal: AbortSignal,
  cwd = directory,
): Promise<Ended> {
  signal.throwIfAborted();
  // A recorded compile already has the edits that this variable made.
  const applied = origin.kind === 'build' && { CCC_OVERRIDE_OPTIONS: undefined };
  const child = execa(compiler, args, {
    cwd,
    // A compiler's name may be a link to ccache, which would hand back an object without remarks.
    env: { ...applied, ...env, PWD: cwd, CCACHE_DISABLE: '1' },
    stdin: 'ignore',
    all: true,
    reject: false,
    detached: process.platform !== 'win32',
  });
  let ending: Promise<void> | undefined;
  const end = (): void => void (ending = child.pid === undefined ? undefined : endTree(child.pid));
  signal.addEventListener('abort', end);
  const { failed, all, code, shortMessage } = await child;
  signal.removeEventListener('abort', end);
  await ending;
  signal.throwIfAborted();
  if (code === 'ENOENT') {
    throw new UserError(
      `The compiler ${compiler} was not found. Install it, load its module, or configure the build again with one that this machine has.`,
    );
  }
  // That is no fault of the source, or of a fix.
  if (failed && /No space left on device$|Disk quota exceeded$/im.test(all ?? ''))
    throw noRoomIn(os.tmpdir());
  return { failed, output: all || (failed ? (shortMessage ?? '') : '') };
}
