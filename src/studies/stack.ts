import { readFile, readdir } from 'node:fs/promises';
import path from 'node:path';
import which from 'which';
import type { Program } from '../harness/config/model.js';
import { buildPaths } from '../harness/paths.js';
import { progress, type Context } from '../process/context.js';
import { runShell } from '../process/shell.js';
import { argOf } from '../remarks/model.js';
import { readRemarks } from '../remarks/read.js';
import { Failure, UserError } from '../support/errors.js';
import { withScratch } from '../support/scratch.js';
import type { BuildFacts, StackSource } from '../timing/model.js';

type Stack = Pick<BuildFacts, 'stackBytes' | 'stackSource'>;

export interface StackPlan {
  source: StackSource;
  /** The user asked for this source, so it gets all the time it needs, and no other stands in. */
  isRequired: boolean;
}

/** A program runs some tens of times slower under massif. */
const PATIENCE_SECONDS = 20;
const INSTEAD = 'The stack figure is the largest single frame, and not the peak';

export async function planStack(
  wanted: StackSource | undefined,
  context: Context,
): Promise<StackPlan> {
  if (wanted === 'frame' || (await which('valgrind', { nothrow: true })))
    return { source: wanted ?? 'massif', isRequired: wanted !== undefined };
  if (wanted)
    throw new UserError('--stack massif needs valgrind, which is not on PATH. Install it.');
  context.warn(`${INSTEAD}: valgrind is not installed.`);
  return { source: 'frame', isRequired: false };
}

/**
 * The stack of each build, all by one method so that they can be compared. `commandUnder` gives the
 * command that runs the program under another.
 */
export async function measureStacks(
  program: Program,
  { source, isRequired }: StackPlan,
  commandUnder: (wrapper: string[]) => string,
  context: Context,
): Promise<Map<string, Stack>> {
  const stacks = new Map<string, Stack>();
  for (const { name } of program.builds) {
    const { bin, remarks } = buildPaths(context.root, program, name);
    if (source === 'massif') progress(context, `Measuring the stack of ${program.name} · ${name}`);
    const found =
      source === 'frame'
        ? await largestFrame(remarks)
        : await peakStack(commandUnder, bin, isRequired ? undefined : PATIENCE_SECONDS, context);
    if (typeof found === 'string') {
      if (isRequired) throw new Failure(`Under valgrind, ${name} ${found}.`);
      const hint = found.startsWith('timed out') ? ' --stack massif waits for it.' : '';
      context.warn(`${INSTEAD}: under valgrind, ${name} ${found}.${hint}`);
      return measureStacks(program, { source: 'frame', isRequired }, commandUnder, context);
    }
    stacks.set(name, { stackBytes: found, stackSource: found === undefined ? undefined : source });
  }
  return stacks;
}

/** Bytes, or else what went wrong. */
function peakStack(
  commandUnder: (wrapper: string[]) => string,
  cwd: string,
  timeoutSeconds: number | undefined,
  { signal }: Context,
): Promise<number | string> {
  return withScratch(async (scratch) => {
    const command = commandUnder([
      ...['valgrind', '--tool=massif', '--heap=no', '--stacks=yes', '--peak-inaccuracy=0'],
      // Else a frame above 2 MB is taken for a switch to another stack, and is not counted.
      `--max-stackframe=${2 ** 26}`,
      `--massif-out-file=${path.join(scratch, '%p')}`,
    ]);
    let cause = '';
    const output = (line: string): void => {
      if (/unhandled instruction|Unrecognised instruction/.test(line))
        cause = ', at an instruction that valgrind does not know';
    };
    const { failure } = await runShell(command, { cwd, output, timeoutSeconds, signal });
    if (failure) return failure + cause;
    const files = (await readdir(scratch)).map((name) =>
      readFile(path.join(scratch, name), 'utf8'),
    );
    const sizes = (await Promise.all(files)).join('').match(/(?<=^mem_stacks_B=)\d+/gm);
    return sizes ? Math.max(...sizes.map(Number)) : 'left no profile';
  });
}

async function largestFrame(remarks: string): Promise<number | undefined> {
  let largest: number | undefined;
  await readRemarks(remarks, (remark) => {
    const bytes = remark.name === 'StackSize' && argOf(remark, 'NumStackBytes')?.value;
    if (bytes) largest = Math.max(largest ?? 0, parseInt(bytes));
  });
  return largest;
}
