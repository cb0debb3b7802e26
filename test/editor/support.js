import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { electronPreload } from '../support/electron.js';

// Every command that these tests start sees what it sees in desktop VS Code.
if (!process.versions.electron) Object.assign(process.env, electronPreload);

export const workspace = () => vscode.workspace.workspaceFolders[0].uri.fsPath;

/** Repeats an attempt until it stops throwing, and gives its result. */
export async function eventually(attempt) {
  const deadline = Date.now() + Number(process.env.FAROS_TEST_PATIENCE ?? 60) * 1000;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

export function diagnosticsOf(file, source = 'FAROS') {
  const all = vscode.languages.getDiagnostics(vscode.Uri.file(file));
  return all.filter((diagnostic) => diagnostic.source === source);
}

/** The Markdown of the hover at a position, counted from 0. */
export async function hoverAt(file, line, character) {
  const hovers = await vscode.commands.executeCommand(
    'vscode.executeHoverProvider',
    vscode.Uri.file(file),
    new vscode.Position(line, character),
  );
  return hovers.flatMap(({ contents }) => contents.map(({ value }) => value)).join('\n');
}

export function taskNamed(name) {
  return eventually(async () => {
    const tasks = await vscode.tasks.fetchTasks({ type: 'faros' });
    const task = tasks.find((each) => each.name === name);
    assert.ok(task, `There is no task ${name}.`);
    return task;
  });
}

/** Gives the exit code of the task that `start` starts. */
export async function exitCodeOf(start) {
  let listener;
  const ended = new Promise((resolve) => {
    listener = vscode.tasks.onDidEndTaskProcess(({ exitCode }) => resolve(exitCode));
  });
  await start();
  return ended.finally(() => listener.dispose());
}

export async function closeEditors() {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  await vscode.commands.executeCommand('workbench.action.closeAllEditors');
}
