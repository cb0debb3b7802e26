// From a command's PATH arguments to builds, with one message for each thing that can be wrong.
import { statSync } from 'node:fs';
import path from 'node:path';
import { type Build, buildLabel, findBuilds, noRemarksAdvice } from '../remarks/builds.js';
import { type Problem, describeProblem } from '../remarks/model.js';
import { SourceResolver } from '../remarks/paths.js';
import { UserError } from '../support/errors.js';
import { isInside } from '../support/walk.js';
import type { InputOptions } from './options.js';
import { warn } from './terminal.js';

export function resolverFor({ sourceRoot, pathMap }: InputOptions): SourceResolver {
  if (sourceRoot !== undefined && !statSync(sourceRoot, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`--source-root ${sourceRoot}: there is no such folder.`);
  }
  const targets = Object.entries(pathMap ?? {}).map(([from, to]) => [from, path.resolve(to)]);
  return new SourceResolver({
    roots: [process.cwd()],
    sourceRoot,
    pathMap: Object.fromEntries(targets) as Record<string, string>,
  });
}

interface Output {
  output?: string | undefined;
}

/** The builds under the paths, or under the working directory. `-o` may name none of their files. */
export async function anyBuildsAt(paths: readonly string[], { output }: Output): Promise<Build[]> {
  const builds = await findBuilds(paths.length > 0 ? paths : ['.']);
  refuseToOverwrite(builds, output);
  return builds;
}

/** As `anyBuildsAt`, and there is at least one. */
export async function buildsAt(paths: readonly string[], options: Output): Promise<Build[]> {
  const builds = await anyBuildsAt(paths, options);
  if (builds.length > 0) return builds;
  const where = paths.length > 0 ? paths.join(', ') : 'this folder';
  throw new UserError(`No remark files are in ${where}. ${noRemarksAdvice}`);
}

/** The one build at a path, for a side of a comparison. */
export async function buildAt(given: string, options: Output): Promise<Build> {
  const [build, ...others] = (await buildsAt([given], options)) as [Build, ...Build[]];
  if (others.length === 0) return build;
  const names = [build, ...others].map((each) => `\n  ${shownPath(each.id)} (${buildLabel(each)})`);
  throw new UserError(`${given} holds ${names.length} builds. Name one of them:${names.join('')}`);
}

/**
 * Warns of what could not be read. It is an error if that is a file that was asked for by name, or
 * if nothing else could be read either.
 */
export function reportProblems(
  problems: readonly Problem[],
  remarkCount: number,
  paths: readonly string[],
): void {
  const describe = (problem: Problem): string =>
    describeProblem({ ...problem, path: shownPath(problem.path) });
  const named = new Set(paths.map((given) => path.resolve(given)));
  const isFatal = ({ fatal, path: file }: Problem): boolean =>
    remarkCount === 0 || (fatal === true && named.has(path.resolve(file)));
  for (const problem of problems) if (!isFatal(problem)) warn(describe(problem));
  if (problems.some(isFatal))
    throw new UserError(problems.filter(isFatal).map(describe).join('\n'));
}

/** Relative to the working directory, if it lies under it. */
export function shownPath(file: string): string {
  return isInside(file, process.cwd()) ? path.relative(process.cwd(), file) || '.' : file;
}

function refuseToOverwrite(builds: readonly Build[], output: string | undefined): void {
  const identityOf = (file: string): string | undefined => {
    const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  };
  const target = output === undefined ? undefined : identityOf(output);
  if (target && builds.some(({ files }) => files.some(({ path }) => identityOf(path) === target))) {
    throw new UserError(`${output} is one of the remark files to read. Choose another for -o.`);
  }
}
