// Small things that many features show.
import path from 'node:path';
import * as vscode from 'vscode';
import type { Span, Target } from '../ide/protocol.js';
import { getOrAdd } from '../support/collections.js';
import { isInside, realPath } from '../support/walk.js';

/** Notifications turn `[text](target)` into links, and lists turn `$(name)` into icons. */
export function plain(text: string): string {
  return text.replace(/\]\(|\$\(/g, (pair) => `${pair[0]}\u200b(`);
}

export function rangeOf({ line, start, end }: Span): vscode.Range {
  return new vscode.Range(line, start, line, end);
}

/** The command that opens a source at a place. */
export function openCommand(target: Target): vscode.Command {
  const { line, start } = target;
  const options = { selection: new vscode.Range(line, start, line, start) };
  return { command: 'vscode.open', title: 'Open', arguments: [uriOf(target.path), options] };
}

export async function openTarget(target: Target): Promise<void> {
  const { command, arguments: args = [] } = openCommand(target);
  await vscode.commands.executeCommand(command, ...(args as unknown[]));
}

export function setContext(key: string, value: unknown): void {
  void vscode.commands.executeCommand('setContext', `faros.${key}`, value);
}

/** The file in the active editor, if it is one on disk. */
export function activePath(): string | undefined {
  const uri = vscode.window.activeTextEditor?.document.uri;
  return uri?.scheme === 'file' ? uri.fsPath : undefined;
}

/** The core resolves links. A file under a linked workspace folder opens by the workspace's name. */
export function uriOf(file: string): vscode.Uri {
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
    const real = getOrAdd(realFolders, uri.fsPath, () => realPath(uri.fsPath));
    if (isInside(file, real)) return vscode.Uri.joinPath(uri, path.relative(real, file));
  }
  return vscode.Uri.file(file);
}

const realFolders = new Map<string, string>();

/** The argument of a hover's links. The line counts from 1, in the text as it is now. */
export interface SourceLine {
  path: string;
  line: number;
}

export const isSourceLine = (value: unknown): value is SourceLine =>
  typeof value === 'object' && value !== null && 'path' in value && 'line' in value;
