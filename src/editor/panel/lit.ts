import path from 'node:path';
import * as vscode from 'vscode';
import { plain } from '../ui.js';

/** Asks for builds until the user has all: they seldom lie in one folder, where one dialog would do. */
export async function pickLitResults(): Promise<string[] | undefined> {
  const chosen: string[] = [];
  const files = { label: 'Add result files…', description: 'each is a build' };
  const folder = {
    label: 'Add a folder…',
    description: 'its files are repeated runs of one build',
  };
  for (;;) {
    const names = chosen.map((file) => path.basename(file)).join(', ');
    const show = { label: 'Show', description: plain(names) };
    const items = [files, folder].toSpliced(chosen.length > 1 ? 0 : 2, 0, ...(names ? [show] : []));
    const placeHolder = names
      ? 'Add a build to compare, or show the results'
      : 'What llvm-lit -o wrote. The first build is the reference';
    // The panel takes the focus back when a dialog closes, which must not discard what is chosen.
    const item = await vscode.window.showQuickPick(items, { placeHolder, ignoreFocusOut: true });
    if (!item) return undefined;
    if (item === show) return chosen;
    const last = chosen.at(-1);
    const uris = await vscode.window.showOpenDialog({
      title: 'Open llvm-lit Results',
      canSelectMany: true,
      canSelectFiles: item === files,
      canSelectFolders: item === folder,
      defaultUri: last === undefined ? undefined : vscode.Uri.file(path.dirname(last)),
    });
    chosen.push(...(uris ?? []).map(({ fsPath }) => fsPath));
  }
}
