import { existsSync, realpathSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { progress, type Context } from '../process/context.js';
import { runLogged } from '../process/logged.js';
import { Failure } from '../support/errors.js';
import { readJson } from '../support/files.js';
import { saveFile } from '../support/whole-file.js';
import { recordingFailure } from './build/failure.js';
import type { Program } from './config/model.js';
import { withLock } from './lock.js';
import { fetchPaths, programPaths } from './paths.js';

/** That a program was fetched. Its folder does not tell: another program may share the archive. */
const receiptSchema = z.object({
  version: z.number(),
  fetch: z.array(z.string()),
  buildDir: z.string(),
});

const receiptsIn = (repos: string): string => path.join(repos, '.fetched');

/**
 * The environment for a fetched program's commands. Where its folder is no clone, `git reset --hard`
 * would otherwise find, and reset, the repository that the user works in.
 */
export function confinedEnvironment(root: string, program: Program): NodeJS.ProcessEnv {
  if (program.fetch.length === 0) return {};
  const { repos } = programPaths(root, program);
  const ceiling = existsSync(repos) ? path.dirname(realpathSync(repos)) : path.dirname(repos);
  if (ceiling.includes(path.delimiter)) {
    throw new Failure(
      `Git cannot be kept inside ${repos}, because the path has a "${path.delimiter}". Work in a folder without one.`,
    );
  }
  return {
    GIT_CEILING_DIRECTORIES: [ceiling, process.env.GIT_CEILING_DIRECTORIES]
      .filter(Boolean)
      .join(path.delimiter),
    // Git sets these for its hooks, and they lead past any ceiling.
    GIT_DIR: undefined,
    GIT_WORK_TREE: undefined,
    GIT_INDEX_FILE: undefined,
    GIT_COMMON_DIR: undefined,
  };
}

export async function needsFetch(root: string, program: Program): Promise<boolean> {
  if (program.fetch.length === 0) return false;
  const { repos, buildDir } = programPaths(root, program);
  const receipt = receiptSchema.safeParse(
    await readJson(path.join(receiptsIn(repos), program.name)),
  );
  return !existsSync(buildDir) || receipt.data?.fetch.join('\n') !== program.fetch.join('\n');
}

/** Fetches a program unless that was done before, and tells whether it had to. */
export async function fetchProgram(program: Program, outer: Context): Promise<boolean> {
  if (!(await needsFetch(outer.root, program))) return false;
  const fetch = async (context: Context): Promise<void> => {
    const { repos, buildDir } = programPaths(context.root, program);
    progress(context, `Fetching ${program.name}`);
    await mkdir(repos, { recursive: true });
    await forgetDeleted(repos);
    const env = confinedEnvironment(context.root, program);
    const log = fetchPaths(context.root, program).log;
    const { failure } = await runLogged({ commands: program.fetch, cwd: repos, env, log }, context);
    if (!existsSync(buildDir)) {
      throw new Failure(`The fetch ${failure ?? `did not create ${buildDir}. Check build_dir.`}`);
    }
    // `patch -N` and a second `git clone` fail when there is nothing left to do.
    if (failure) context.warn(`${program.name}: build_dir is in place, but the fetch ${failure}`);
    const receipt = { version: 1, fetch: program.fetch, buildDir: program.buildDir };
    await saveFile(path.join(receiptsIn(repos), program.name), JSON.stringify(receipt));
  };
  await withLock(outer, { name: 'repos', subject: 'repos/' }, (context) =>
    recordingFailure(program, 'fetch', context, fetch),
  );
  return true;
}

/** This fetch may unpack other programs' deleted folders again, without their patches. */
async function forgetDeleted(repos: string): Promise<void> {
  for (const name of await readdir(receiptsIn(repos)).catch(() => [])) {
    const file = path.join(receiptsIn(repos), name);
    const { data } = receiptSchema.safeParse(await readJson(file));
    if (data && !existsSync(path.resolve(repos, data.buildDir))) await rm(file);
  }
}
