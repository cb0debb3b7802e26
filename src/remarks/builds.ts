// Finds the builds under files and folders: FAROS's merged reports, and trees of remark files.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { uniqueBy } from '../support/collections.js';
import { UserError } from '../support/errors.js';
import { modifiedAt } from '../support/files.js';
import { isInside, walk } from '../support/walk.js';
import { isFailureName, readFailure } from './failures.js';
import { buildMarkers, groupIntoBuilds } from './grouping.js';
import type { Problem } from './model.js';
import { isRemarkFileName } from './names.js';
import { originsOf, originsPathOf } from './origins.js';
import type { RemarkFile } from './paths.js';

export interface Build {
  /** The build's folder, or its one file. */
  id: string;
  /** Set for a build that the harness made. */
  program?: string;
  name: string;
  files: RemarkFile[];
  /** From a source's path to the file that holds its text as it was compiled. */
  keptSources: ReadonlyMap<string, string>;
  problems: Problem[];
}

export const noRemarksAdvice =
  'Compile with optimization and -fsave-optimization-record (clang, flang or GCC), or run "faros compile".';

/** `stencil · omp`. */
export function buildLabel({ program, name }: Pick<Build, 'program' | 'name'>): string {
  return program === undefined ? name : `${program} · ${name}`;
}

/**
 * The builds under the given remark files and folders. Files that are named one by one, and that
 * the harness did not merge, are grouped as the files of a folder are.
 */
export async function findBuilds(paths: readonly string[]): Promise<Build[]> {
  const builds: Build[] = [];
  const named: string[] = [];
  for (const given of paths) {
    const stats = statSync(given, { throwIfNoEntry: false });
    if (!stats) throw new UserError(`${given}: there is no such file or folder.`);
    if (stats.isDirectory()) builds.push(...(await buildsUnder(realpathSync.native(given))));
    else if (!stats.isFile()) builds.push(looseBuild(given, [given]));
    else if (isMerged(realpathSync.native(given))) builds.push(mergedBuild(given));
    else named.push(realpathSync.native(given));
  }
  const [first] = named;
  if (first !== undefined) {
    const place = named.length === 1 ? first : commonFolder(first, named);
    for (const [id, files] of groupIntoBuilds(place, [...new Set(named)], [])) {
      builds.push(looseBuild(id, files));
    }
  }
  return withoutRepeats(builds);
}

/** The build in one file that the harness merged. */
export function mergedBuild(file: string): Build {
  const id = realpathSync.native(file);
  const folder = path.dirname(id);
  const isPrevious = path.basename(folder) === '.previous';
  const program = path.basename(isPrevious ? path.dirname(folder) : folder);
  const name = isPrevious ? `previous ${nameOf(id)}` : nameOf(id);
  return { id, program, name, ...originsOf(id) };
}

async function buildsUnder(root: string): Promise<Build[]> {
  const found = await walk(
    root,
    (name) => isRemarkFileName(name) || buildMarkers.has(name) || isFailureName(name),
  );
  const isMarker = (file: string): boolean => buildMarkers.has(path.basename(file));
  const files = found.filter(
    (file) => isRemarkFileName(path.basename(file)) && existsSync(file) && !isRawDiff(file),
  );
  const merged = files.filter(isMerged).map(mergedBuild);
  const isCopied = copiedInto(merged);
  const isLeftOver = await leftByFailures(found);
  const marked = found.filter(isMarker).map((file) => path.dirname(file));
  const ours = marked.filter((folder) => folder !== root && isWorkFolder(folder));
  const loose = files.filter(
    (file) =>
      !isMerged(file) &&
      !isCopied(file) &&
      !isLeftOver(file) &&
      !ours.some((folder) => isInside(file, folder)),
  );
  const groups = [...groupIntoBuilds(root, loose, marked)];
  return [...merged, ...groups.map(([id, members]) => looseBuild(id, members, root))];
}

function looseBuild(id: string, files: readonly string[], root = id): Build {
  const inRoot = id !== root && isInside(id, root) ? path.relative(root, id) : path.basename(id);
  const name = inRoot.replaceAll(path.sep, '/').replace(/\.opt\.yaml$/, '');
  const members = files.map((file) => ({ path: file }));
  return { id, name, files: members, keptSources: new Map(), problems: [] };
}

const nameOf = (file: string): string => path.basename(file, '.opt.yaml');

function isMerged(file: string): boolean {
  if (!file.endsWith('.opt.yaml')) return false;
  return path.basename(path.join(file, '../..')) === 'reports' || existsSync(originsPathOf(file));
}

/** `<a>-<b>-<kind>.opt.yaml` beside the builds `a` and `b`, whose names may hold dashes. */
function isRawDiff(file: string): boolean {
  const pair = /^(.+)-(?:all|passed|missed|analysis)\.opt\.yaml$/.exec(path.basename(file))?.[1];
  const isBuild = (name: string): boolean => existsSync(path.join(file, '..', `${name}.opt.yaml`));
  return [...(pair ?? '').matchAll(/-/g)].some(
    ({ index, input }) => isBuild(input.slice(0, index)) && isBuild(input.slice(index + 1)),
  );
}

/** Tells the originals of merged builds. One that was compiled again since is news. */
function copiedInto(merged: readonly Build[]): (file: string) => boolean {
  const origins = new Set(merged.flatMap((build) => build.files.map((file) => file.origin)));
  const areas = merged.flatMap(({ id }) =>
    ['repos', 'bin'].map((a) => path.join(id, '../../..', a)),
  );
  const newest = Math.max(0, ...merged.map(({ id }) => modifiedAt(id)));
  return (file) =>
    areas.some((area) => isInside(file, area)) || (origins.has(file) && modifiedAt(file) <= newest);
}

/** Tells the remark files that a build of the harness wrote before it failed. */
async function leftByFailures(found: readonly string[]): Promise<(file: string) => boolean> {
  const records = found.filter((file) => isFailureName(path.basename(file)));
  const failures = (await Promise.all(records.map(readFailure))).flatMap((each) => each ?? []);
  return (file) =>
    failures.some(({ folder, startedAt, endedAt }) => {
      const time = isInside(file, folder) ? Math.floor(modifiedAt(file)) : 0;
      return startedAt <= time && time <= endedAt;
    });
}

/** The CMake tree that a config of `faros init` builds in. Older configs call it `build-faros`. */
function isWorkFolder(folder: string): boolean {
  if (folder.endsWith(path.join(path.sep, '.faros', 'build'))) return true;
  const config = path.join(folder, '..', 'faros.yaml');
  if (path.basename(folder) !== 'build-faros' || !existsSync(config)) return false;
  return readFileSync(config, 'utf8').includes('-B build-faros');
}

function commonFolder(start: string, files: readonly string[]): string {
  const folder = path.dirname(start);
  const holdsAll = folder === start || files.every((file) => isInside(file, folder));
  return holdsAll ? folder : commonFolder(folder, files);
}

/** Paths may overlap, as a folder and a file in it do. Each remark file is read once. */
function withoutRepeats(builds: readonly Build[]): Build[] {
  const taken = new Set<string>();
  return uniqueBy(builds, ({ id }) => id).flatMap((build) => {
    const files = build.files.filter((file) => !taken.has(file.path));
    for (const file of files) taken.add(file.path);
    return files.length > 0 || build.files.length === 0 ? [{ ...build, files }] : [];
  });
}
