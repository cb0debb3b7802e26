// A project's `clean` may remove our folders with its own, as `rm -rf bin results` and `git clean -fdx`
// do. While a build's commands run, each of our files has a second name out of their reach.
import { createHash } from 'node:crypto';
import { constants, existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { cp, link, mkdir, readdir, rm, rmdir } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import type { Context } from '../../process/context.js';
import { unique } from '../../support/collections.js';
import { Failure, codeOf, messageOf } from '../../support/errors.js';
import { readJson } from '../../support/files.js';
import { isTemporary } from '../../support/leftovers.js';
import { compareText, plural } from '../../support/text.js';
import { ancestorsOf, realPath } from '../../support/walk.js';
import { replaceWhole, saveFile } from '../../support/whole-file.js';
import type { Program } from '../config/model.js';
import { retakeLocks } from '../lock.js';

/** Paths from the output folder. A file's second name is its index, which no pattern in a clean matches. */
const listSchema = z.object({ version: z.literal(1), files: z.array(z.string()) });

/** Does `work`, and puts back what it removes of ours. The caller holds the program's lock. */
export async function keepingOurFiles<T>(
  program: Program,
  context: Context,
  work: (putBack: () => Promise<void>) => Promise<T>,
): Promise<T> {
  await recoverKept(program, context);
  const vault = await fillVault(program, context.root);
  try {
    return await work(() => restore(vault, program, context));
  } finally {
    await restore(vault, program, context);
    await discard(vault);
  }
}

/** Puts back what was missing when a build was killed. The caller holds the program's lock. */
export async function recoverKept(program: Program, context: Context): Promise<void> {
  for (const vault of vaultsOf(program, context.root).filter(existsSync)) {
    await restore(vault, program, context);
    await discard(vault);
  }
}

/** In the order of preference. Git's own folder is the only one that `git clean` always spares. */
function vaultsOf(program: Program, root: string): string[] {
  const home = realPath(program.outputDir === undefined ? root : path.dirname(program.configPath));
  const name = createHash('sha256')
    .update(`${realPath(root)}\0${program.name}`)
    .digest('hex')
    .slice(0, 16);
  return [...gitFoldersOf(home), home].map((folder) => path.join(folder, '.faros-kept', name));
}

function gitFoldersOf(folder: string): string[] {
  const top = ancestorsOf(folder).find((each) => existsSync(path.join(each, '.git')));
  if (top === undefined) return [];
  const git = path.join(top, '.git');
  if (statSync(git).isDirectory()) return [git];
  // A worktree or a submodule names its folder in a file.
  const [, named] = /^gitdir: (.+)/.exec(readFileSync(git, 'utf8')) ?? [];
  return named === undefined ? [] : [path.resolve(top, named)].filter(existsSync);
}

async function fillVault(program: Program, root: string): Promise<string> {
  const files = await ourFiles(program, root);
  let reason = '';
  for (const vault of vaultsOf(program, root)) {
    try {
      await mkdir(vault, { recursive: true });
      for (const [index, file] of files.entries())
        await duplicate(path.join(root, file), path.join(vault, String(index)));
      await saveFile(path.join(vault, 'list'), JSON.stringify({ version: 1, files }));
      return vault;
    } catch (error) {
      reason = messageOf(error);
      await discard(vault).catch(() => undefined);
    }
  }
  throw new Failure(`Nothing was built, since the results cannot be kept from clean: ${reason}`);
}

/** A hard link, or else a copy. Another process may have removed its file meanwhile. */
async function duplicate(from: string, to: string): Promise<void> {
  const options = { preserveTimestamps: true, verbatimSymlinks: true };
  try {
    await link(from, to).catch(() =>
      cp(from, to, { ...options, mode: constants.COPYFILE_FICLONE }),
    );
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

/** Of every program. The project may have files of its own in bin/ and results/, which are not among them. */
async function ourFiles(program: Program, root: string): Promise<string[]> {
  const results = (await readdir(path.join(root, 'results')).catch(() => [])).filter((name) =>
    /^results-.+\.(?:yaml|details\.json)$/.test(name),
  );
  const others = results.flatMap((name) => /^results-(.+)\.details\.json$/.exec(name)?.[1] ?? []);
  // A fetched program is cleaned under repos/, and a suite of them has very many files.
  const names = program.fetch.length > 0 ? [] : unique([program.name, ...others]);
  const folders = names.flatMap((name) => [path.join('bin', name), path.join('reports', name)]);
  const files = results.map((name) => path.join('results', name));
  if (program.outputDir !== undefined && path.normalize(program.outputDir) !== '.')
    files.push('.gitignore');
  const found = await Promise.all(
    [path.join('results', 'slurm'), ...folders].map((folder) => filesIn(root, folder)),
  );
  return [...files, ...found.flat()];
}

async function filesIn(root: string, folder: string): Promise<string[]> {
  const entries = await readdir(path.join(root, folder), { withFileTypes: true }).catch(() => []);
  const found = await Promise.all(
    entries.map(async (entry) => {
      const name = path.join(folder, entry.name);
      if (isTemporary(entry.name) || /^\.(?:staged|compiles)$/.test(entry.name)) return [];
      if (entry.isDirectory()) return isSite(name) ? [] : filesIn(root, name);
      return entry.isFile() || entry.isSymbolicLink() ? [name] : [];
    }),
  );
  return found.flat();
}

/** The thousands of pages of `-g` are made again from the remarks. */
const isSite = (folder: string): boolean => /^reports[\\/][^\\/]+[\\/]html-/.test(folder);

const isThere = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false }) !== undefined;

async function restore(vault: string, program: Program, context: Context): Promise<void> {
  await retakeLocks();
  const json = await readJson(path.join(vault, 'list'));
  // The list is written last, so without one no command has run.
  if (json === undefined) return;
  const { data } = listSchema.safeParse(json);
  if (!data) throw new Failure(`${vault} was written by a newer FAROS. Update this one.`);
  const folders: string[] = [];
  for (const [index, file] of data.files.entries()) {
    const [kept, own] = [path.join(vault, String(index)), path.join(context.root, file)];
    if (isThere(own) || !isThere(kept)) continue;
    await replaceWhole(own, (draft) => duplicate(kept, draft));
    folders.push(file.replace(/[\\/].*/s, '/'));
  }
  if (folders.length === 0) return;
  context.warn(
    `${program.name}: its clean or build removed ${plural(folders.length, 'file')} of FAROS (${unique(folders).sort(compareText).join(', ')}). FAROS has put them back.`,
  );
}

async function discard(vault: string): Promise<void> {
  await rm(path.join(vault, 'list'), { force: true });
  await rm(vault, { recursive: true, force: true });
  await rmdir(path.dirname(vault)).catch(() => undefined);
}
