// What follows an applied edit: the source comes to the front, and its findings are made anew.
import * as vscode from 'vscode';
import { databaseBeside } from '../../harness/lookup/databases.js';
import { unique } from '../../support/collections.js';
import { analyzeSource, isAnalyzed } from '../analyze/compiling.js';
import type { Services } from '../services.js';
import { plain } from '../ui.js';
import type { Applied } from './apply.js';

/** Gives a source the focus, so that Undo reaches it, and leaves a panel beside it in view. */
export async function showSource(uri: vscode.Uri, line?: number): Promise<void> {
  const editor = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.fsPath === uri.fsPath,
  );
  await vscode.window.showTextDocument(uri, {
    viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    preview: false,
    ...(line !== undefined && { selection: new vscode.Range(line - 1, 0, line - 1, 0) }),
  });
}

/**
 * Compiles `sources`, whose loops the edits were for, with the flags in `database`. The program
 * stays the build that is shown, with these findings in place of its old ones.
 */
export async function showApplied(
  services: Services,
  applied: readonly Applied[],
  sources: readonly string[],
  database: string | undefined,
): Promise<void> {
  const { model } = services;
  const [file, ...others] = sources;
  if (file === undefined) return;
  const builds = await model.core.builds(file);
  const shownId = (await model.core.shown(file))?.build.id;
  const { id } =
    builds.find((build) => databaseBeside(build.id) === database) ??
    builds.find((build) => build.id === shownId) ??
    {};
  const request = { isQuiet: true, database, others };
  if (id === undefined || isAnalyzed(services, id)) return analyzeSource(services, file, request);
  if (id !== shownId) await model.select({ shown: id });
  const amended = unique([...sources, ...applied.map(({ document }) => document.uri.fsPath)]);
  await analyzeSource(services, file, { ...request, amends: { id, sources: amended } });

  const checkUndone = (): void => {
    if (!applied.some(({ document, before }) => document.getText() === before)) return;
    listener.dispose();
    model.inBackground(model.amend(id, amended));
  };
  const listener = vscode.workspace.onDidChangeTextDocument(({ reason }) => {
    if (reason === vscode.TextDocumentChangeReason.Undo) checkUndone();
  });
  services.own(listener);
  checkUndone();
}

export async function copyFlags(flags: readonly string[]): Promise<void> {
  await vscode.env.clipboard.writeText(flags.join(' '));
  void vscode.window.setStatusBarMessage(plain(`Copied ${flags.join(' ')}`), 5000);
}

export async function remindOfFlags(flags: readonly string[]): Promise<void> {
  const message = plain(`This also needs ${flags.join(' ')} in your build.`);
  if (await vscode.window.showInformationMessage(message, 'Copy Flags')) await copyFlags(flags);
}
