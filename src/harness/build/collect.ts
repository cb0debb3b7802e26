import { rm } from 'node:fs/promises';
import path from 'node:path';
import yaml from 'js-yaml';
import * as z from 'zod';
import type { Context } from '../../process/context.js';
import { describeProblem } from '../../remarks/model.js';
import { publishRemarks } from '../../remarks/publish.js';
import { Failure } from '../../support/errors.js';
import { readJson, stampOf } from '../../support/files.js';
import { compareText } from '../../support/text.js';
import { saveFile } from '../../support/whole-file.js';
import type { Compiled } from '../../toolchain/build/commands.js';
import {
  compileSchema,
  directoryFinder,
  sourceOf,
  stemOfProduct,
  type Compile,
} from '../../toolchain/build/compiles.js';
import { changedSince, isStatsFile, type Products } from '../../toolchain/build/products.js';
import {
  readSteps,
  recordPathOf,
  saveSteps,
  updatedSteps,
  type Step,
} from '../../toolchain/record/model.js';
import type { BuildPaths } from '../paths.js';
import { readOriginsFile } from '../../remarks/origins.js';
import { realPath } from '../../support/walk.js';

/** The files that a build's remarks came from last time. */
const manifestSchema = z.object({
  version: z.literal(1),
  files: z.array(z.tuple([z.string(), z.string()])),
});

/**
 * Puts a finished build's remarks, statistics and compiles under reports/, and tells how many remark
 * files there were. `isSameExecutable` says that the build changed nothing.
 */
export async function collectReports(
  compiled: Compiled,
  paths: BuildPaths,
  isSameExecutable: boolean,
  context: Context,
): Promise<number> {
  const manifest = path.join(
    path.dirname(paths.remarks),
    `.${path.basename(paths.bin)}.files.json`,
  );
  const earlierSteps = await readSteps(recordPathOf(paths));
  const listed = await readManifest(manifest);
  const earlier: Products = wasCopied(paths.remarks) ? new Map<string, string>() : listed;
  const kept = await stillValid(earlier, compiled, isSameExecutable);
  const products = new Map([...kept, ...compiled.written]);
  const files = [...products.keys()].sort(compareText);
  const isIncremental = kept.size > 0 || (isSameExecutable && compiled.compiles.length === 0);
  const compiles = isIncremental
    ? await withEarlier(compiled.compiles, paths.compileCommands)
    : compiled.compiles;

  const directoryOf = directoryFinder(compiles);
  const parts = files
    .filter((file) => !isStatsFile(file))
    .map((file) => ({ path: file, directory: directoryOf(file) }));
  for (const problem of await publishRemarks(paths.remarks, parts))
    context.warn(describeProblem(problem));
  await saveFile(paths.stats, await mergeStats(files.filter(isStatsFile), context));
  if (compiles.length === 0) await rm(paths.compileCommands, { force: true });
  else await saveFile(paths.compileCommands, `${JSON.stringify(compiles, undefined, 2)}\n`);
  const steps = updatedSteps(stillMade(earlierSteps), compiled.steps);
  if (steps.length === 0) await rm(recordPathOf(paths), { force: true });
  else await saveSteps(recordPathOf(paths), steps);
  await saveFile(manifest, JSON.stringify({ version: 1, files: [...products] }));
  return parts.length;
}

/** In a copy of a built project, the list of files still names those of the original. */
function wasCopied(merged: string): boolean {
  try {
    return readOriginsFile(merged).folder !== realPath(path.dirname(merged));
  } catch {
    return false;
  }
}

async function readManifest(file: string): Promise<Products> {
  const json = await readJson(file);
  if (z.object({ version: z.number().gt(1) }).safeParse(json).success) {
    throw new Failure(`${file} was written by a newer FAROS. Update this one, or delete the file.`);
  }
  return new Map(manifestSchema.safeParse(json).data?.files);
}

/**
 * An incremental build compiles only some sources. Its own earlier files still hold if nothing has
 * written to them, and their objects were used again.
 */
async function stillValid(
  earlier: Products,
  compiled: Compiled,
  isSameExecutable: boolean,
): Promise<Products> {
  const didNothing = isSameExecutable && compiled.written.size + compiled.compiles.length === 0;
  const valid: Products = new Map();
  for (const [file, stamp] of earlier) {
    if (stampOf(file) !== stamp) continue;
    const isObjectKept =
      (await changedSince(`${stemOfProduct(file)}.o`, compiled.startedAt)) === false;
    if (didNothing || isObjectKept) valid.set(file, stamp);
  }
  return valid;
}

/** The earlier steps whose outputs nothing has written to since. */
function stillMade(steps: Step[]): Step[] {
  const stamps = steps.map(({ output }) => stampOf(output));
  return steps.filter(({ stamp }, index) => stamp !== undefined && stamp === stamps[index]);
}

async function withEarlier(compiles: Compile[], file: string): Promise<Compile[]> {
  const earlier = z.array(compileSchema).safeParse(await readJson(file)).data ?? [];
  const sources = new Set(compiles.map(sourceOf));
  return [...earlier.filter((compile) => !sources.has(sourceOf(compile))), ...compiles];
}

async function mergeStats(files: string[], context: Context): Promise<string> {
  const entries: [string, unknown][] = [];
  for (const file of files) {
    const stats = await readJson(file);
    if (stats === undefined) context.warn(`${file} is left out of the statistics: it is not JSON.`);
    else entries.push([path.relative(context.root, file).split(path.sep).join('/'), stats]);
  }
  return yaml.dump(Object.fromEntries(entries), { lineWidth: -1 });
}
