// "Locate Source…": the last resort for a source that was not found. It adds to faros.pathMap.
import path from 'node:path';
import * as vscode from 'vscode';
import type { MissingSource } from '../ide/protocol.js';
import { mappingFor } from '../remarks/mapping.js';
import { uniqueBy } from '../support/collections.js';
import { shownPath } from './pickers.js';
import type { Services } from './services.js';
import { setting, workspaceFolders } from './settings.js';
import { plain } from './ui.js';

export function activate({ model, command }: Services): void {
  command('locateSource', async (node?: { source?: MissingSource }) => {
    const missing = uniqueBy(await model.core.missingSources(), ({ file }) => file);
    if (missing.length === 0)
      return void vscode.window.showInformationMessage('Every source was found.');
    const source = node?.source ?? (await pickSource(missing));
    const found = source && (await pickFile(source));
    if (!source || found === undefined) return;
    const [from, to] = mappingFor(source.file, found);
    const [base] = workspaceFolders();
    const relative = base === undefined ? to : path.relative(base, to) || '.';
    const pathMap = { ...setting('pathMap'), [from]: relative.startsWith('..') ? to : relative };
    await vscode.workspace.getConfiguration('faros').update('pathMap', pathMap, base === undefined);
  });
}

async function pickSource(missing: MissingSource[]): Promise<MissingSource | undefined> {
  if (missing.length === 1) return missing[0];
  const items = missing.map((source) => ({ label: plain(source.file), source }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'The source to locate' }))
    ?.source;
}

async function pickFile({ file, candidates }: MissingSource): Promise<string | undefined> {
  const title = `Where is ${file}?`;
  if (candidates.length > 0) {
    const items = [
      ...candidates.map((each) => ({ label: plain(shownPath(each)), path: each })),
      { label: 'Another file…', path: '' },
    ];
    const choice = await vscode.window.showQuickPick(items, { placeHolder: title });
    if (choice?.path !== '') return choice?.path;
  }
  return (await vscode.window.showOpenDialog({ title, openLabel: 'Use This File' }))?.[0]?.fsPath;
}
