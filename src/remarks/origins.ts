// What a merged remark file cannot say: where each part was written, and from which source text.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf } from '../support/errors.js';
import type { Problem } from './model.js';
import type { RemarkFile } from './paths.js';

export const originsVersion = 1;

/** `<build>.origins.json`. Paths are relative to `folder`, so that a tree can be moved whole. */
export interface OriginsFile {
  version: typeof originsVersion;
  folder: string;
  /** The parts of the merged file, in order. */
  parts: { file: string; directory?: string; bytes: number }[];
  /** Each source's SHA-256, which names its text in `.sources/`. */
  sources: Record<string, string>;
}

export interface Origins {
  files: RemarkFile[];
  /** From a source's path to the file that holds its text as it was compiled. */
  keptSources: Map<string, string>;
  problems: Problem[];
}

export const originsPathOf = (merged: string): string =>
  `${merged.replace(/\.opt\.yaml$/, '')}.origins.json`;

/** A merged remark file is also the `id` of a config's build. */
export const profilePathOf = (merged: string): string =>
  `${merged.replace(/\.opt\.yaml$/, '')}.profile.json`;

export const isProfileFileName = (name: string): boolean => name.endsWith('.profile.json');

export const provenancePathOf = (merged: string): string =>
  path.join(path.dirname(merged), `.${path.basename(merged, '.opt.yaml')}.provenance.json`);

/** Where the build before this one is kept. The dot hides it from the search for builds. */
export const previousPathOf = (merged: string): string =>
  path.join(path.dirname(merged), '.previous', path.basename(merged));

function programFolderOf(merged: string): string {
  const folder = path.dirname(merged);
  return path.basename(folder) === '.previous' ? path.dirname(folder) : folder;
}

export const keptSourcesFolderOf = (merged: string): string =>
  path.join(programFolderOf(merged), '.sources');

export function readOriginsFile(merged: string): OriginsFile {
  const data = JSON.parse(readFileSync(originsPathOf(merged), 'utf8')) as OriginsFile;
  if (data.version !== originsVersion) {
    throw new Error(`its version is ${String(data.version)}, which needs a newer faros`);
  }
  return data;
}

/** The parts of a remark file. One with no origins beside it is a single part. */
export function originsOf(merged: string): Origins {
  try {
    return placeOrigins(merged, readOriginsFile(merged));
  } catch (error) {
    const message = `Not used: ${messageOf(error)}. Sources are searched for instead.`;
    const problems = codeOf(error) === 'ENOENT' ? [] : [{ path: originsPathOf(merged), message }];
    return { files: [{ path: merged }], keptSources: new Map(), problems };
  }
}

function placeOrigins(merged: string, { folder, parts, sources }: OriginsFile): Origins {
  // The reports may have been moved with their sources, or copied away from them.
  const here = realpathSync.native(programFolderOf(merged));
  const [probe = '.'] = Object.keys(sources);
  const base = [here, folder].find((from) => existsSync(path.resolve(from, probe))) ?? here;
  let end = 0;
  const files = parts.map(({ file, directory, bytes }) => ({
    path: merged,
    range: { start: end, end: (end += bytes) },
    origin: path.resolve(base, file),
    ...(directory !== undefined && { directory: path.resolve(base, directory) }),
  }));
  if (end !== statSync(merged).size) throw new Error('it describes another build of this file');
  const kept = Object.entries(sources).map(([source, hash]): [string, string] => [
    path.resolve(base, source),
    path.join(keptSourcesFolderOf(merged), path.basename(hash)),
  ]);
  return { files, keptSources: new Map(kept), problems: [] };
}
