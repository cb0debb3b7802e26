// The compiler's errors and warnings, in Problems, until their program or file is compiled again.
import * as vscode from 'vscode';
import type { CompilerMessage } from '../../process/events.js';
import { SourceText } from '../../source/text.js';
import { getOrAdd, groupBy, uniqueBy } from '../../support/collections.js';
import type { Services } from '../services.js';
import { uriOf } from '../ui.js';

const gatherMs = 50;
const mostPerFile = 100;

export function activate({ runner, own }: Services): void {
  const collection = vscode.languages.createDiagnosticCollection('faros-compiler');
  const byScope = new Map<string, CompilerMessage[]>();
  let timer: NodeJS.Timeout | undefined;

  const publish = (): void => {
    timer = undefined;
    collection.clear();
    // seq and omp mostly say the same.
    const messages = uniqueBy(
      [...byScope.values()].flat(),
      (m) => `${m.path}:${m.line}:${m.column} ${m.message}`,
    );
    for (const [path, same] of groupBy(messages, (message) => message.path)) {
      const text = SourceText.read(path);
      const errorsFirst = same.toSorted((a, b) => a.severity.localeCompare(b.severity));
      collection.set(
        uriOf(path),
        errorsFirst.slice(0, mostPerFile).map((message) => diagnosticOf(message, text)),
      );
    }
  };

  const listener = runner.onEvent(({ cwd, event }) => {
    if (event.type === 'compiling') byScope.delete(`${cwd} ${event.scope}`);
    else if (event.type === 'compiler-message')
      getOrAdd(byScope, `${cwd} ${event.scope}`, () => []).push(event);
    else return;
    timer ??= setTimeout(publish, gatherMs);
  });
  own(collection, listener, { dispose: () => clearTimeout(timer) });
}

function diagnosticOf(
  { line, column, message, severity }: CompilerMessage,
  text?: SourceText,
): vscode.Diagnostic {
  const at = new vscode.Position(Math.max(0, line - 1), text?.characterAt(line, column) ?? 0);
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const diagnostic = new vscode.Diagnostic(
    new vscode.Range(at, at),
    message,
    severity === 'error' ? Error : Warning,
  );
  diagnostic.source = 'compiler';
  return diagnostic;
}
