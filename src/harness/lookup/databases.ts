// The files near a source that say how it is compiled.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { databaseName } from '../../remarks/database.js';
import { rootOfReports } from '../../remarks/folders.js';
import { unique } from '../../support/collections.js';
import { modifiedAt } from '../../support/files.js';
import { realPath, ancestorsOf } from '../../support/walk.js';
import { saveFile } from '../../support/whole-file.js';
import { assignmentsOf, type CompileCommand, type Origin } from '../../toolchain/command.js';
import { outputRootsIn } from '../paths.js';

export type Database = Extract<Origin, { database: string }>;

const recordedSuffix = `.${databaseName}`;

/** Where the compiles of a merged remark file are recorded, if they are. */
export const databaseBeside = (merged: string): string =>
  merged.replace(/\.opt\.yaml$/, '') + recordedSuffix;

/** Without commands, the file is removed. */
export async function saveDatabase(
  file: string,
  commands: readonly CompileCommand[],
): Promise<void> {
  const entries = commands.map((command) => ({
    directory: command.directory,
    file: command.source,
    arguments: [
      ...assignmentsOf(command),
      command.compiler,
      ...command.flags,
      '-c',
      command.source,
      '-o',
      `${command.stem}.o`,
    ],
  }));
  if (entries.length === 0) await rm(file, { force: true });
  else await saveFile(file, `${JSON.stringify(entries, undefined, 2)}\n`);
}

/** What a database is, which its place tells: the harness keeps one for each build. */
export function databaseAt(given: string): Database {
  const file = path.resolve(given);
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    return { kind: 'database', database: path.join(file, databaseName) };
  }
  const folder = path.dirname(file);
  if (!file.endsWith(recordedSuffix) || path.basename(path.dirname(folder)) !== 'reports') {
    return { kind: 'database', database: file };
  }
  const [program, build] = [path.basename(folder), path.basename(file, recordedSuffix)];
  return { kind: 'build', database: file, root: rootOfReports(folder), program, build };
}

/** Those of the folders above each start. The nearest come first, and of one folder's the newest. */
export function databasesAbove(starts: readonly string[]): Database[] {
  const newestFirst = (files: string[]): string[] =>
    files.filter(existsSync).sort((a, b) => modifiedAt(b) - modifiedAt(a));
  const files = unique(starts.flatMap(ancestorsOf)).flatMap((folder) => [
    ...newestFirst([path.join(folder, databaseName)]),
    ...newestFirst(buildFoldersIn(folder).map((build) => path.join(build, databaseName))),
    ...newestFirst(
      outputRootsIn(folder)
        .flatMap((root) => entriesOf(path.join(root, 'reports')))
        .flatMap(entriesOf)
        .filter((file) => file.endsWith(recordedSuffix)),
    ),
  ]);
  return unique(files.map(realPath)).map(databaseAt);
}

/** `build`, `build-release`, `cmake-build-debug`, and the presets' `build/release` and `out/build/x`. */
function buildFoldersIn(folder: string): string[] {
  const tops = entriesOf(folder).filter((entry) => /build|^out$/i.test(path.basename(entry)));
  return [...tops, ...[...tops, path.join(folder, 'out', 'build')].flatMap(entriesOf)];
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}
