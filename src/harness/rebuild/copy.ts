// Builds a changed program with its config's own commands, in a copy of its folder.
import { constants, existsSync } from 'node:fs';
import { cp, lstat, mkdtemp, readFile, readlink, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { outputOf, readDatabase } from '../../remarks/database.js';
import { unique } from '../../support/collections.js';
import { isInside, realPath } from '../../support/walk.js';
import { compileBuild } from '../../toolchain/build/commands.js';
import { sourceOf } from '../../toolchain/build/compiles.js';
import type { Step } from '../../toolchain/record/model.js';
import { CannotReplay, type Variation } from '../../toolchain/replay/model.js';
import { compileJobOf } from '../build/build.js';
import { stageFiles } from '../build/install.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths, programPaths } from '../paths.js';

export interface CopyRequest {
  program: Program;
  build: Build;
  steps: readonly Step[];
  variation: Variation;
  scratch: string;
  /** Gets what `copy` names. */
  folder: string;
}

const isBuildFile = /^(?:GNU)?make|\.(?:mk|make|inc|sh|ninja|cmake)$|^CMakeLists\.txt$/i;

/** Tells the sources that it compiled. Throws `CannotReplay` if the commands could reach the user's files. */
export async function buildInCopy(request: CopyRequest, context: Context): Promise<string[]> {
  const { program, build, steps, variation, scratch, folder } = request;
  const job = compileJobOf(context.root, program, build);
  const buildDir = realPath(job.buildDir);
  const home = realPath(path.dirname(program.configPath));
  const top = program.fetch.length === 0 && isInside(buildDir, home) ? home : buildDir;
  const { compileCommands } = buildPaths(context.root, program, build.name);
  const entries = existsSync(compileCommands) ? readDatabase(compileCommands) : [];
  const outputs = [
    ...steps.map(({ output }) => output),
    ...entries.map(outputOf),
    ...program.copy.map((entry) => path.resolve(buildDir, entry)),
  ].map(realPath);
  const edits = [...(variation.edits ?? [])];
  const outside = [...outputs, ...edits.map(([file]) => file)].find((file) => !isInside(file, top));
  if (outside) throw new CannotReplay(`${outside} lies outside ${top}`);
  const spellings = unique([top, path.resolve(job.buildDir, path.relative(buildDir, top))]);
  const namesTop = (text: string): boolean => spellings.some((each) => text.includes(each));
  if (namesTop(JSON.stringify([job.clean, job.commands])))
    throw new CannotReplay(`its commands name ${top}`);
  if (variation.linkInputs?.length) throw new CannotReplay('nothing can be added to its link');
  const additions = unique(steps.map(({ tool }) => tool))
    .map((tool) => ({ tool, flags: tool === 'ar' ? [] : (variation.flags?.({ tool }) ?? []) }))
    .filter(({ flags }) => flags.length > 0);
  if (additions.length > 1 || (steps.length === 0 && variation.flags))
    throw new CannotReplay('flags cannot be added to its compiles');

  const place = await mkdtemp(path.join(scratch, 'copy-'));
  const moved = (file: string): string => path.join(place, 'tree', file);
  const ours = programPaths(context.root, program);
  const skipped = [ours.bin, ours.reports, ours.results, scratch].map(realPath);
  const filter = async (file: string): Promise<boolean> => {
    if (path.basename(file) === '.git' || skipped.includes(file)) return false;
    const stats = await lstat(file);
    if (stats.isSymbolicLink()) {
      const target = await readlink(file);
      if (
        path.isAbsolute(target) &&
        (namesTop(target) || (await stat(file).catch(() => stats)).isDirectory())
      )
        throw new CannotReplay(`the link ${file} would lead out of the copy`);
      return true;
    }
    // CMake's folders hold absolute paths, and the config's commands make them again.
    if (stats.isDirectory()) return file === top || !existsSync(path.join(file, 'CMakeCache.txt'));
    if (!stats.isFile()) return false;
    if (isBuildFile.test(path.basename(file)) && namesTop(await readFile(file, 'utf8')))
      throw new CannotReplay(`${file} names ${top}`);
    // Without its outputs, a build that has no clean compiles everything too.
    return !isMade.has(file) && !file.endsWith('.d');
  };
  const isMade = new Set(outputs.slice(0, steps.length + entries.length));
  try {
    const options = { recursive: true, preserveTimestamps: true, verbatimSymlinks: true, filter };
    await cp(top, moved(top), { ...options, mode: constants.COPYFILE_FICLONE });
    for (const [file, text] of edits) {
      await rm(moved(file), { force: true });
      await writeFile(moved(file), text);
    }
    const inCopy = {
      ...job,
      buildDir: moved(buildDir),
      log: path.join(place, 'build.log'),
      scratch: path.join(place, 'compiles'),
      addition: additions[0],
      unkeptLogShows: 'end' as const,
    };
    // The compiler's messages are about text that the user does not have.
    const { compiles } = await compileBuild(inCopy, { ...context, emit: () => undefined });
    const sources = compiles.map((compile) => realPath(sourceOf(compile)));
    if (sources.some((file) => isInside(file, top)) || (entries.length > 0 && sources.length === 0))
      throw new CannotReplay('its commands do not compile the sources of the copy');
    await stageFiles(program, inCopy.buildDir, folder);
    return sources.map((file) => file.replace(moved(top), () => top));
  } finally {
    await rm(place, { recursive: true, force: true });
  }
}
