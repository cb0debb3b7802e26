import * as vscode from 'vscode';
import { isUnit } from '../source/languages.js';
import { analyzeSource, isAnalyzed, savedSource } from './analyze/compiling.js';
import type { Services } from './services.js';
import { setting } from './settings.js';

const compiledLanguages = /^(?:c|cpp|cuda-cpp|fortran.*)$/i;

export function activate(services: Services): void {
  const { command, model, runner, own } = services;
  const analyze = async (given: unknown, isComparison: boolean): Promise<void> => {
    const document = await savedSource(given instanceof vscode.Uri ? given : undefined);
    if (document) await analyzeSource(services, document.uri.fsPath, { isComparison });
  };
  command('analyzeFile', (given?: unknown) => analyze(given, false));
  command('compareOpenMP', (given?: unknown) => analyze(given, true));

  own(
    vscode.workspace.onDidSaveTextDocument(({ uri, languageId }) => {
      if (!setting('analyzeOnSave') || !vscode.workspace.isTrusted) return;
      if (uri.scheme !== 'file' || !(compiledLanguages.test(languageId) || isUnit(uri.fsPath)))
        return;
      model.inBackground(analyzeSource(services, uri.fsPath, { isQuiet: true }));
    }),
    // A real build is newer than what was analyzed, and takes its place.
    runner.onEvent(({ event }) => {
      const { shown } = model.selection;
      if (event.type !== 'built' || shown === undefined || !isAnalyzed(services, shown)) return;
      model.inBackground(model.select({}));
    }),
  );
}
