// In a config: its problems as one types, and Build, Run and Compare above each program.
import * as vscode from 'vscode';
import { looksLikeConfig } from '../harness/config/detect.js';
import type { ConfigProblem } from '../harness/config/model.js';
import { type Programs, lensesIn, programsIn } from '../ide/config-lenses.js';
import { realPath } from '../support/walk.js';
import type { Services } from './services.js';

const pauseMs = 200;
const mostLines = 20_000;

export function activate({ model, own }: Services): void {
  const problems = vscode.languages.createDiagnosticCollection('faros-config');
  const lensesChanged = new vscode.EventEmitter<void>();
  const programsOf = new WeakMap<vscode.TextDocument, Programs>();
  const waiting = new Set<vscode.TextDocument>();
  let timer: NodeJS.Timeout | undefined;

  const isConfig = (document: vscode.TextDocument): boolean => {
    const { uri, languageId, lineCount } = document;
    if (!['file', 'untitled'].includes(uri.scheme) || lineCount > mostLines) return false;
    // By its name, it is one from its first line on.
    if (/[/.]faros\.ya?ml$/.test(uri.path)) return true;
    if (languageId === 'yaml' && looksLikeConfig(document.getText())) return true;
    return model.configs.some(({ path }) => path === realPath(uri.fsPath));
  };
  const check = async (document: vscode.TextDocument): Promise<void> => {
    const { uri, version } = document;
    if (!isConfig(document)) return forget(document);
    const config = await model.core.parseConfig(document.getText(), uri.fsPath);
    if (document.isClosed || document.version !== version) return;
    problems.set(
      uri,
      config.problems.map((problem) => diagnosticOf(problem, document)),
    );
    programsOf.set(document, programsIn(config, programsOf.get(document)));
    lensesChanged.fire();
  };
  const forget = (document: vscode.TextDocument): void => {
    if (!programsOf.delete(document)) return;
    problems.delete(document.uri);
    lensesChanged.fire();
  };
  const checkSoon = (...documents: vscode.TextDocument[]): void => {
    for (const document of documents) waiting.add(document);
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const document of waiting) model.inBackground(check(document));
      waiting.clear();
    }, pauseMs);
  };

  own(
    problems,
    lensesChanged,
    { dispose: () => clearTimeout(timer) },
    vscode.workspace.onDidOpenTextDocument(checkSoon),
    // An output channel is a document too, and one that never rests would put the check off for ever.
    vscode.workspace.onDidChangeTextDocument(
      ({ document }) => document.uri.scheme !== 'output' && checkSoon(document),
    ),
    vscode.workspace.onDidCloseTextDocument(forget),
    vscode.workspace.onDidGrantWorkspaceTrust(() => lensesChanged.fire()),
    model.onDidChangeConfigs(() => checkSoon(...vscode.workspace.textDocuments)),
    vscode.languages.registerCodeLensProvider(
      { scheme: 'file', language: 'yaml' },
      {
        onDidChangeCodeLenses: lensesChanged.event,
        provideCodeLenses: (document) => lensesOf(document, programsOf.get(document)),
      },
    ),
  );
  checkSoon(...vscode.workspace.textDocuments);
}

function lensesOf(
  document: vscode.TextDocument,
  programs: Programs | undefined,
): vscode.CodeLens[] {
  if (!programs) return [];
  const config = realPath(document.uri.fsPath);
  const { isTrusted } = vscode.workspace;
  return lensesIn(document.getText(), programs).flatMap(({ program, line, isComparable }) => {
    const lens = (title: string, command: string): vscode.CodeLens =>
      new vscode.CodeLens(new vscode.Range(line, 0, line, 0), {
        title,
        command,
        arguments: [{ config, program }],
      });
    return [
      ...(isTrusted ? [lens('Build', 'faros.build'), lens('Run', 'faros.run')] : []),
      ...(isComparable ? [lens('Compare', 'faros.compareBuilds')] : []),
    ];
  });
}

function diagnosticOf(problem: ConfigProblem, document: vscode.TextDocument): vscode.Diagnostic {
  const { line, column, key, message, severity } = problem;
  const start = document.validatePosition(new vscode.Position(line - 1, column - 1));
  const rest = document.lineAt(start).text.slice(start.character).trimEnd();
  const keyEnd = key === '' ? -1 : rest.search(/\s*:(?:\s|$)/);
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const diagnostic = new vscode.Diagnostic(
    new vscode.Range(start, start.translate(0, keyEnd > 0 ? keyEnd : rest.length)),
    key === '' ? message : `${key}: ${message}`,
    severity === 'error' ? Error : Warning,
  );
  diagnostic.source = 'FAROS';
  return diagnostic;
}
