// Finds FAROS configs by their content.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { outdatedBuilds } from '../harness/build/outdated.js';
import { configTextOf, isYamlName } from '../harness/config/find.js';
import type { Config, Program } from '../harness/config/model.js';
import { loadConfig } from '../harness/config/parse.js';
import { buildPaths, fetchPaths, outputRootsIn, programPaths } from '../harness/paths.js';
import { loadTimings } from '../harness/results/load.js';
import { failurePathOf, readFailure } from '../remarks/failures.js';
import { unique } from '../support/collections.js';
import { messageOf } from '../support/errors.js';
import { isInside, realPath, walk } from '../support/walk.js';
import type { Built, ConfigInfo, Failed, Setup } from './protocol.js';

export const isConfig = (file: string): Promise<boolean> =>
  Promise.resolve(configTextOf(file) !== undefined);

export async function findConfigs({ folders, configs: named }: Setup): Promise<string[]> {
  const found: string[] = [];
  const roots: string[] = [];
  const isOutput = (file: string): boolean =>
    roots.some((root) => ['repos', 'bin'].some((area) => isInside(file, path.join(root, area))));
  for (const folder of folders.filter((each) => existsSync(each))) {
    // Shallow ones first: what a config fetched is not searched for more configs.
    for (const file of (await walk(folder, isYamlName)).sort(
      (a, b) => path.dirname(a).length - path.dirname(b).length,
    )) {
      if (isOutput(file) || !(await isConfig(file))) continue;
      found.push(file);
      roots.push(...outputRootsIn(path.dirname(file)));
    }
  }
  return unique([...named.map(realPath), ...found]);
}

export async function describeConfig(file: string): Promise<ConfigInfo> {
  const config = await loadConfig(file).catch((error: unknown): Config => {
    const problem = { line: 1, column: 1, key: '', message: messageOf(error) };
    return { path: file, programs: [], broken: [], problems: [{ ...problem, severity: 'error' }] };
  });
  const root = path.dirname(file);
  const built = config.programs.map(async (program) => {
    const remarks = program.builds.map(
      ({ name }) => [name, buildPaths(root, program, name).remarks] as const,
    );
    const ids = remarks
      .filter(([, at]) => existsSync(at))
      .map(([name, at]) => [name, realPath(at)] as const);
    const { reports } = programPaths(root, program);
    const failures = await failuresOf(root, program);
    const fetchFailure = await fetchFailureOf(root, program);
    return [
      program.name,
      { reports, ids: Object.fromEntries(ids), failures, ...(fetchFailure && { fetchFailure }) },
    ] as const;
  });
  return { ...config, built: Object.fromEntries(await Promise.all(built)) };
}

async function failuresOf(root: string, program: Program): Promise<Built['failures']> {
  const failed = program.builds.map(async ({ name }) => {
    const { remarks, log } = buildPaths(root, program, name);
    const failure = await readFailure(failurePathOf(remarks));
    return failure
      ? [[name, { cause: failure.cause, message: failure.message, log }] as const]
      : [];
  });
  return Object.fromEntries((await Promise.all(failed)).flat());
}

async function fetchFailureOf(root: string, program: Program): Promise<Failed | undefined> {
  if (program.fetch.length === 0 || existsSync(programPaths(root, program).buildDir))
    return undefined;
  const { failure: file, log } = fetchPaths(root, program);
  const failure = await readFailure(file);
  return failure && { cause: failure.cause, message: failure.message, log };
}

/** Whether each build of a program can be run, and the fewest samples that one of them has. */
export async function readinessOf(
  file: string,
  name: string,
): Promise<{ isBuilt: boolean; samples: number }> {
  const root = path.dirname(file);
  const program = (await loadConfig(file)).programs.find((each) => each.name === name);
  if (!program) return { isBuilt: false, samples: 0 };
  const isBuilt = program.builds.every((build) =>
    existsSync(buildPaths(root, program, build.name).bin),
  );
  const { builds } = await loadTimings(root, program);
  const own = builds.filter((build) => program.builds.some((each) => each.name === build.name));
  const counts = own.map(({ samples }) => samples.length);
  // The samples of an executable that is about to be replaced do not count.
  const isCurrent = (await outdatedBuilds(root, program)).length === 0;
  return { isBuilt, samples: isCurrent && counts.length > 0 ? Math.min(...counts) : 0 };
}
