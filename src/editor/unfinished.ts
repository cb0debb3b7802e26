// What a command started ends with its window. The next window says so.
import * as vscode from 'vscode';
import { plain } from './ui.js';

/** The stored work that has started and not ended. */
const key = 'unfinished.v1';

export interface Work {
  title: string;
  /** The editor command that starts it again. */
  again?: { command: string; argument: unknown };
}

export class Unfinished {
  private readonly running = new Set<Work>();
  private isClosed = false;

  constructor(private readonly state: vscode.Memento) {
    const ended = state.get<Work[]>(key, []);
    if (ended.length > 0) this.store();
    for (const work of ended) void tell(work);
  }

  keepUntil(ended: Promise<unknown>, work: Work): void {
    this.running.add(work);
    this.store();
    void ended.then(() => this.running.delete(work) && this.store());
  }

  /** Work that ends from now on was ended by the window, and stays stored. */
  close(): void {
    this.isClosed = true;
  }

  private store(): void {
    if (!this.isClosed) void this.state.update(key, [...this.running]);
  }
}

async function tell({ title, again }: Work): Promise<void> {
  const choice = await vscode.window.showWarningMessage(
    plain(`Reloading or closing the window ended “${title}”.`),
    ...(again && vscode.workspace.isTrusted ? ['Start Again'] : []),
  );
  if (choice && again) await vscode.commands.executeCommand(again.command, again.argument);
}
