// Squiggles. An open source follows its text; the others are listed as they are saved.
import { setImmediate as breathe } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Squiggle } from '../ide/protocol.js';
import type { Services } from './services.js';
import { rangeOf, uriOf } from './ui.js';

const severities = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  information: vscode.DiagnosticSeverity.Information,
};

export function activate({ model, documents, own }: Services): void {
  const collection = vscode.languages.createDiagnosticCollection('faros');
  const published = new Map<string, string>();
  // One call for each file: VS Code silently drops what a single call has beyond 1,100.
  const publish = (uri: vscode.Uri, squiggles: Squiggle[]): void => {
    const state = JSON.stringify(squiggles);
    if (state === (published.get(uri.fsPath) ?? '[]')) return;
    published.set(uri.fsPath, state);
    collection.set(uri, squiggles.map(diagnosticOf));
  };

  let turns = 0;
  const publishSaved = async (): Promise<void> => {
    const turn = ++turns;
    const found = await model.core.savedSquiggles();
    const saved = new Map(found.map(([path, squiggles]) => [uriOf(path).fsPath, squiggles]));
    for (const path of new Set([...saved.keys(), ...published.keys()])) {
      await breathe();
      if (turn !== turns) return;
      const uri = vscode.Uri.file(path);
      if (!documents.isOpen(uri)) publish(uri, saved.get(path) ?? []);
    }
  };

  own(
    collection,
    model.onDidChangeShown(() => model.inBackground(publishSaved())),
    documents.onDidChange((document) => {
      if (document.isClosed) model.inBackground(publishSaved());
      else publish(document.uri, documents.viewOf(document)?.squiggles ?? []);
    }),
  );
}

function diagnosticOf(squiggle: Squiggle): vscode.Diagnostic {
  const { message, severity, code, related } = squiggle;
  const diagnostic = new vscode.Diagnostic(rangeOf(squiggle), message, severities[severity]);
  diagnostic.source = 'FAROS';
  diagnostic.code = code;
  diagnostic.relatedInformation = related.map((cause) => ({
    location: new vscode.Location(uriOf(cause.path), rangeOf(cause)),
    message: cause.message,
  }));
  return diagnostic;
}
