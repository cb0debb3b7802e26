import * as vscode from 'vscode';
import { fixableOn } from '../ide/hit-test.js';
import { savedSource, shownDatabase } from './analyze/compiling.js';
import { TrialPanel } from './fixes/panel.js';
import type { Services } from './services.js';
import { type SourceLine, isSourceLine, uriOf } from './ui.js';

export function activate(services: Services): void {
  const { command, documents, own } = services;
  const panel = new TrialPanel(services);

  command('tryFixes', async (given?: unknown) => {
    const place = isSourceLine(given) ? given : undefined;
    const document = await savedSource(place && uriOf(place.path));
    if (!document) return;
    const line = place?.line ?? (vscode.window.activeTextEditor?.selection.active.line ?? 0) + 1;
    // Where the shown build has no miss, the command looks for a build that has.
    const isMissed = fixableOn(await documents.currentViewOf(document), line - 1);
    const database = isMissed ? await shownDatabase(services, document.uri.fsPath) : undefined;
    await panel.try(document, line, database);
  });

  const provideCodeActions = async (
    document: vscode.TextDocument,
    range: vscode.Range,
    { diagnostics }: vscode.CodeActionContext,
  ): Promise<vscode.CodeAction[]> => {
    const spot = fixableOn(await documents.currentViewOf(document), range.start.line);
    if (!spot || !vscode.workspace.isTrusted) return [];
    const action = new vscode.CodeAction(
      'Try fixes on the compiler',
      vscode.CodeActionKind.QuickFix,
    );
    const place: SourceLine = { path: document.uri.fsPath, line: spot.line };
    action.command = { command: 'faros.tryFixes', title: action.title, arguments: [place] };
    action.diagnostics = diagnostics.filter(({ source }) => source?.toLowerCase() === 'faros');
    return [action];
  };
  own(
    panel,
    vscode.languages.registerCodeActionsProvider(
      { scheme: 'file' },
      { provideCodeActions },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  );
}
