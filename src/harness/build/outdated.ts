// Whether a build's executable still stands for its sources and its config.
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { groupBy } from '../../support/collections.js';
import { hashOf, modifiedAt } from '../../support/files.js';
import { isInside, realPath } from '../../support/walk.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths } from '../paths.js';
import { inputsOf } from './inputs.js';
import {
  inputBaseOf,
  inputStamp,
  readProvenance,
  recipeOf,
  writtenByBuilds,
} from './provenance.js';

export interface Outdated {
  build: string;
  reason: 'not-built' | 'changed' | 'deleted';
  /** Absolute: a source, a header, a build file or the config; if not built, the executable. */
  file: string;
}

export const HOW_TO_UPDATE = 'The times are those of the old code. Add -b to build first.';

/** Why a build has to be made again, or undefined if it is up to date. It only reads. */
export async function whyOutdated(
  root: string,
  program: Program,
  build: Build,
): Promise<Outdated | undefined> {
  const { executable, remarks } = buildPaths(root, program, build.name);
  const because = (reason: Outdated['reason'], file: string): Outdated => ({
    build: build.name,
    reason,
    file,
  });
  const builtAt = modifiedAt(executable);
  if (builtAt === 0) return because('not-built', executable);
  const provenance = readProvenance(remarks);
  if (!provenance) {
    // An earlier FAROS built it, so there are only the files' times to go by.
    const inputs = await inputsOf(root, program, build);
    const newer = [...inputs, program.configPath].find((file) => modifiedAt(file) > builtAt);
    return newer === undefined ? undefined : because('changed', newer);
  }
  if (provenance.recipe !== recipeOf(program, build)) return because('changed', program.configPath);
  const base = inputBaseOf(program);
  for (const { file, stamp, hash } of provenance.inputs) {
    const input = path.resolve(base, file);
    const stats = await stat(input).catch(() => undefined);
    if (!stats?.isFile()) return because('deleted', input);
    if (inputStamp(stats) === stamp) continue;
    if (hash === undefined) return because('changed', input);
    const now = await hashOf([input]);
    if (now === hash) continue;
    const isGenerated =
      provenance.written.some((own) => own.file === file) &&
      writtenByBuilds(remarks).some((other) => other.file === file && other.hash === now);
    if (!isGenerated) return because('changed', input);
  }
  return undefined;
}

/** Those of a program's builds that have to be made again. */
export async function outdatedBuilds(root: string, program: Program): Promise<Outdated[]> {
  const all = await Promise.all(program.builds.map((build) => whyOutdated(root, program, build)));
  return all.filter((each) => each !== undefined);
}

/** The program with only those builds. */
export function narrowedTo(program: Program, outdated: Outdated[]): Program {
  const builds = program.builds.filter(({ name }) => outdated.some(({ build }) => build === name));
  return { ...program, builds };
}

/** A sentence for each file, such as `seq and omp are out of date: a.c changed after the build.` */
export function describeOutdated(outdated: Outdated[], program: Program): string[] {
  const base = inputBaseOf(program);
  const built = outdated.filter(({ reason }) => reason !== 'not-built');
  return [...groupBy(built, ({ file }) => realPath(file))].map(([file, same]) => {
    const names = new Intl.ListFormat('en-GB').format(same.map(({ build }) => build));
    const shown = isInside(file, base) ? path.relative(base, file) : file;
    const event = same[0]?.reason === 'deleted' ? 'was deleted' : 'changed';
    return `${names} ${same.length > 1 ? 'are' : 'is'} out of date: ${shown} ${event} after the build.`;
  });
}
