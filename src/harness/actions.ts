import os from 'node:os';
import { progress, type Context } from '../process/context.js';
import { Failure, UserError, codeOf, messageOf } from '../support/errors.js';
import { removeLeftovers } from '../support/leftovers.js';
import { throwIfFull } from '../support/scratch.js';
import { buildProgram } from './build/build.js';
import { recoverKept } from './build/keep.js';
import { HOW_TO_UPDATE, describeOutdated, narrowedTo, outdatedBuilds } from './build/outdated.js';
import type { Program } from './config/model.js';
import { fetchProgram } from './fetch.js';
import { withLock } from './lock.js';
import { outputRootOf, programPaths, refuseClash } from './paths.js';
import { runProgram } from './run/program.js';

export interface Actions {
  fetch?: boolean;
  build?: boolean;
  /** Makes only the builds that are out of date. */
  update?: boolean;
  /** Writes the program's reports. The harness knows no report format, so the caller brings it. */
  generate?: (program: Program, context: Context) => Promise<void>;
  /** The samples that each build is to have. */
  runs?: number;
}

/** Does the actions for each program, and gives the names of those that failed. One stops no other. */
export function performAll(
  programs: Program[],
  actions: Actions,
  context: Context,
  onFailure: (message: string) => void,
): Promise<string[]> {
  const work = (program: Program): Promise<void> => perform(program, actions, context);
  return forEachProgram(programs, work, context, onFailure);
}

export async function forEachProgram(
  programs: Program[],
  work: (program: Program) => Promise<void>,
  context: Context,
  onFailure: (message: string) => void,
): Promise<string[]> {
  const failed: string[] = [];
  for (const program of programs) {
    try {
      await work(program);
    } catch (error) {
      context.signal.throwIfAborted();
      const isSystemError = error instanceof Error && 'code' in error;
      if (!(error instanceof Failure || error instanceof UserError || isSystemError)) throw error;
      onFailure(`${program.name}: ${messageOf(error)}`);
      failed.push(program.name);
    }
  }
  return failed;
}

/** Fetches, builds, generates and runs, in that order, with no other process at the program. */
export async function perform(
  program: Program,
  { fetch, build, update, generate, runs }: Actions,
  outer: Context,
): Promise<void> {
  if (!fetch && !build && !update && !generate && !runs) return;
  await withProgram(program, outer, async (context) => {
    const outdated = !build && (update || runs) ? await outdatedBuilds(context.root, program) : [];
    const updates = update && outdated.length > 0;
    for (const sentence of describeOutdated(outdated, program)) {
      if (updates) progress(context, sentence);
      else context.warn(`${program.name}: ${sentence} ${HOW_TO_UPDATE}`);
    }
    const fetched = (fetch || build || updates) && (await fetchProgram(program, context));
    if (fetch && !fetched) {
      progress(
        context,
        `${program.name} ${program.fetch.length > 0 ? 'is fetched already' : 'has nothing to fetch'}`,
      );
    }
    if (build) await buildProgram(program, context);
    else if (updates) await buildProgram(narrowedTo(program, outdated), context);
    await generate?.(program, context);
    if (runs) await runProgram(program, runs, context);
  });
}

/** The work's context has the program's own output folder as its root. */
export async function withProgram<T>(
  program: Program,
  context: Context,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  refuseClash(context.root, program);
  const root = outputRootOf(context.root, program);
  return withLock(
    { ...context, root },
    { name: `program-${program.name}.owner`, subject: program.name },
    async (locked) => {
      await recoverKept(program, locked);
      await removeLeftovers(programPaths(root, program).bin);
      return work(locked);
    },
  ).catch(async (error: unknown) => {
    if (codeOf(error) === 'ENOSPC') await throwIfFull(error, [os.tmpdir(), root]);
    throw error;
  });
}
