// Compiles one source into the extension's own storage, and shows the result as a build.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { databaseBeside } from '../../harness/lookup/databases.js';
import type { CompileJson } from '../../reports/command-json.js';
import { UserError } from '../../support/errors.js';
import { isInside, realPath } from '../../support/walk.js';
import { describeDifference } from '../../toolchain/differences.js';
import { complaintOf, requireTrust, type Invocation } from '../runner.js';
import type { Services } from '../services.js';
import { setting } from '../settings.js';
import { plain } from '../ui.js';

export interface Analyze {
  /** With and without OpenMP. */
  isComparison?: boolean;
  /** No one asked just now, so nothing pops up. */
  isQuiet?: boolean;
  /** By default, that of the build that is shown. */
  database?: string | undefined;
  /** More sources to compile with it. */
  others?: readonly string[];
  /** The result does not become a build to show. It stands in for these sources of this build. */
  amends?: { id: string; sources: string[] };
}

/** By source. */
const running = new Map<string, { cancel: () => void; ended: Promise<unknown> }>();
const lastDatabases = new Map<string, string | undefined>();

const storageOf = ({ context }: Services): string =>
  realPath(path.join((context.storageUri ?? context.globalStorageUri).fsPath, 'analyzed'));

export const isAnalyzed = (services: Services, id: string): boolean =>
  isInside(id, storageOf(services));

/** The compiler reads from disk, so edited sources are saved first. Undefined if one could not be. */
export async function savedSource(uri?: vscode.Uri): Promise<vscode.TextDocument | undefined> {
  requireTrust();
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== 'file')
    throw new UserError('Open a C, C++ or Fortran file that is saved on disk.');
  return !document.isDirty || (await document.save()) ? document : undefined;
}

/** The file that has the flags of the build which is shown for a source. */
export async function shownDatabase(services: Services, file: string): Promise<string | undefined> {
  const { core } = services.model;
  await core.settled();
  const id = (await core.shown(file))?.build.id;
  if (id === undefined || !(await core.builds(file)).some((build) => build.id === id))
    return undefined;
  return databaseOf(services, id, file);
}

/** The file that has a build's flags. A source that was analyzed with default flags has none. */
export function databaseOf(services: Services, id: string, file: string): string | undefined {
  if (existsSync(databaseBeside(id))) return databaseBeside(id);
  return isAnalyzed(services, id) ? lastDatabases.get(file) : undefined;
}

/** Runs a command of ours on a source, from its workspace folder. */
export function invocationFor(
  file: string,
  words: string[],
  database: string | undefined,
): Invocation {
  const compiler = setting('compiler');
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file));
  const args = [
    ...words,
    ...(database ? ['--database', database] : []),
    ...(compiler ? ['--compiler', compiler] : []),
  ];
  return { args, cwd: folder?.uri.fsPath ?? path.dirname(file) };
}

/** A newer request for a source cancels the one before. */
export async function analyzeSource(
  services: Services,
  file: string,
  request: Analyze = {},
): Promise<void> {
  const earlier = running.get(file);
  earlier?.cancel();
  const source = new vscode.CancellationTokenSource();
  const work = async (): Promise<void> => {
    // Both would write the same files.
    await earlier?.ended;
    const database = request.database ?? (await shownDatabase(services, file));
    if (source.token.isCancellationRequested) return;
    const compiled = await compile(services, file, { ...request, database }, source.token);
    const [saved] = compiled?.saved ?? [];
    if (request.amends && saved !== undefined)
      await services.model.amend(request.amends.id, request.amends.sources, saved);
    else if (compiled) await show(services, file, compiled, request);
  };
  const done = work();
  running.set(file, { cancel: () => source.cancel(), ended: done.catch(() => undefined) });
  await done.finally(() => source.dispose());
}

async function compile(
  services: Services,
  file: string,
  { isComparison, isQuiet, database, others = [], amends }: Analyze,
  token: vscode.CancellationToken,
): Promise<CompileJson | undefined> {
  const name = path.basename(file);
  const hash = createHash('sha256')
    .update(amends ? `${amends.id} ${file}` : file)
    .digest('hex')
    .slice(0, 16);
  const save = path.join(storageOf(services), hash, name);
  const words = [
    'compile',
    file,
    ...others,
    '--save',
    save,
    '--format',
    'json',
    ...(isComparison ? ['--compare-openmp'] : []),
  ];
  const result = await services.runner.run({
    title: 'FAROS',
    isQuiet,
    token,
    ...invocationFor(file, words, database),
  });
  if (!result) return undefined;
  if (result.code === 0) return JSON.parse(result.stdout) as CompileJson;
  if (isQuiet) void vscode.window.setStatusBarMessage(plain(`FAROS: ${complaintOf(result)}`), 8000);
  else if (result.code !== 1) throw new UserError(complaintOf(result));
  else void offerProblems(complaintOf(result), services);
  return undefined;
}

async function offerProblems(message: string, { log }: Services): Promise<void> {
  const choice = await vscode.window.showErrorMessage(plain(message), 'Show Problems', 'Show Log');
  if (choice === 'Show Log') log.show();
  else if (choice) await vscode.commands.executeCommand('workbench.actions.view.problems');
}

async function show(
  services: Services,
  file: string,
  { compiles, saved = [] }: CompileJson,
  { isQuiet }: Analyze,
): Promise<void> {
  const { model, diffView } = services;
  const ids: string[] = [];
  for (const merged of saved) ids.push(await model.core.openBuild(merged));
  const [first, second] = ids;
  const [{ origin, compiled, differences }] = compiles as [CompileJson['compiles'][number]];
  const isNews = !lastDatabases.has(file);
  lastDatabases.set(file, 'database' in origin ? origin.database : undefined);
  await model.select(second === undefined ? { shown: first } : { shown: second, baseline: first });
  if (first !== undefined && second !== undefined) await diffView.show(first, second);
  const message = (how: string): string => plain(`Compiled ${path.basename(file)} ${how}.`);
  const isGuessed = origin.kind === 'defaults';
  // Guessed flags may differ from the real ones, which the user must know.
  if (differences.length > 0 && (isNews || !isQuiet))
    void vscode.window.showWarningMessage(
      [...differences.map(describeDifference).map(plain), message(compiled)].join(' '),
    );
  else if (isGuessed && isNews && !isQuiet)
    void vscode.window.showInformationMessage(message(compiled));
  else
    vscode.window.setStatusBarMessage(message(isGuessed ? 'with default flags' : compiled), 8000);
}
