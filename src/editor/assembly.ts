// Show Assembly: one loop's machine code, alone or beside that of another build or of a fix.
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import type { Assembly } from '../assembly/model.js';
import { bytesOfPatch, type Patch } from '../fixes/patch.js';
import type { BuildInfo } from '../ide/protocol.js';
import { UserError } from '../support/errors.js';
import { prosePlain } from '../support/prose.js';
import { withScratch } from '../support/scratch.js';
import {
  databaseOf,
  invocationFor,
  isAnalyzed,
  savedSource,
  shownDatabase,
} from './analyze/compiling.js';
import { AssemblyDocuments, type Side } from './assembly/documents.js';
import { diffScheme } from './diff/view.js';
import type { Services } from './services.js';
import { type SourceLine, isSourceLine, uriOf } from './ui.js';

/** The command's argument from the fixes panel. */
export interface FixedLine extends SourceLine {
  fix: Patch & { title: string; flags: string[]; database: string | undefined };
}

export function activate(services: Services): void {
  const documents = new AssemblyDocuments();
  services.own(documents);
  services.command('showAssembly', async (given?: unknown) => {
    const editor = vscode.window.activeTextEditor;
    const place = isSourceLine(given) ? given : undefined;
    if (!place && editor?.document.uri.scheme === diffScheme)
      return compareBuilds(services, documents);
    const source = await savedSource(place && uriOf(place.path));
    if (!source) return;
    if (place && 'fix' in place) return compareFix(services, documents, place as FixedLine);
    const line = place?.line ?? (editor?.selection.active.line ?? 0) + 1;
    const at = { path: source.uri.fsPath, line };
    const assembly = await assemblyAt(services, at, await shownDatabase(services, at.path));
    if (assembly) await documents.show(assembly);
  });
}

async function assemblyAt(
  services: Services,
  { path: file, line }: SourceLine,
  database: string | undefined,
  more: string[] = [],
): Promise<Assembly | undefined> {
  const assembly = await services.runner.json<Assembly>({
    title: `Reading the machine code of ${path.basename(file)}:${line}`,
    ...invocationFor(file, ['asm', `${file}:${line}`, ...more], database),
  });
  // The extension's own copy of the flags has a path that means nothing to the user.
  const isOurs = database !== undefined && isAnalyzed(services, database);
  return assembly && isOurs ? { ...assembly, compiled: 'as it was analyzed' } : assembly;
}

/** The loop at the diff view's cursor, in both of its builds. */
async function compareBuilds(services: Services, documents: AssemblyDocuments): Promise<void> {
  const { core } = services.model;
  const { request, line } = await services.diffView.cursor();
  const { before, after, source } = request;
  if ((await core.previousOf(after)) === before) {
    throw new UserError(
      "The previous build's machine code is not kept. Show Assembly in the source shows the present one.",
    );
  }
  const target = await core.targetOf(request[request.side], source, line);
  if (!target) throw new UserError('This source was not found. Use "FAROS: Locate Source…".');
  if (!(await savedSource(uriOf(target.path)))) return;
  const at = { path: uriOf(target.path).fsPath, line: target.line + 1 };
  const sideOf = async ({ id, name, label }: BuildInfo): Promise<Side | undefined> => {
    const database = databaseOf(services, id, at.path);
    if (database === undefined && !isAnalyzed(services, id)) {
      throw new UserError(
        `It is not recorded how ${label} was compiled. Build it with a FAROS config, or run "FAROS: Compare With and Without OpenMP".`,
      );
    }
    const assembly = await assemblyAt(
      services,
      at,
      database,
      isAnalyzed(services, id) ? ['--compile'] : [],
    );
    return assembly && [name, assembly];
  };
  const builds = await core.changes(before, after);
  const left = await sideOf(builds.before);
  const right = left && (await sideOf(builds.after));
  if (left && right) await documents.compare(left, right);
}

/** Both sides are compiled alike, so that only the fix makes them differ. */
async function compareFix(
  services: Services,
  documents: AssemblyDocuments,
  { fix, ...at }: FixedLine,
): Promise<void> {
  const before = await assemblyAt(services, at, fix.database, ['--compile']);
  if (!before) return;
  const after = await withScratch(async (scratch) => {
    const patch = path.join(scratch, 'fix.patch');
    await writeFile(patch, bytesOfPatch(fix));
    const flags = fix.flags.map((flag) => `--add-flag=${flag}`);
    const more = ['--compile', ...(fix.patch ? ['--patch', patch] : []), ...flags];
    return assemblyAt(services, at, fix.database, more);
  });
  if (!after) return;
  const notes = [`With the fix: ${prosePlain(fix.title)}`, ...after.notes];
  await documents.compare(
    ['before', { ...before, notes: ['Without the fix.', ...before.notes] }],
    ['after', { ...after, notes }],
    fix.patch !== '',
  );
}
