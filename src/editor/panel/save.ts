import { writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { writeNamed } from '../../support/whole-file.js';
import { shownPath } from '../pickers.js';
import { workspaceFolders } from '../settings.js';
import { plain } from '../ui.js';

/** Asks where to save an export of a program, or of all, and writes it there. */
export async function saveExport(
  program: string | undefined,
  format: 'csv' | 'json' | 'svg',
  text: string,
): Promise<void> {
  const stem = ['timings', program?.replace(/[^\p{L}\p{N}.+-]+/gu, '-')].filter(Boolean).join('-');
  const [folder = os.homedir()] = workspaceFolders();
  const uri = await vscode.window.showSaveDialog({
    title: 'Export Timings',
    defaultUri: vscode.Uri.file(path.join(folder, `${stem}.${format}`)),
    filters: { [format.toUpperCase()]: [format] },
  });
  if (!uri) return;
  if (uri.scheme === 'file') await writeNamed(uri.fsPath, (file) => writeFile(file, text));
  else await vscode.workspace.fs.writeFile(uri, Buffer.from(text));
  vscode.window.setStatusBarMessage(plain(`Saved ${shownPath(uri.fsPath)}`), 5000);
}
