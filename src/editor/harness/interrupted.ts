// A task ends with its window. The next window says so, and offers to start the task again.
import * as vscode from 'vscode';
import type { Services } from '../services.js';
import { plain } from '../ui.js';
import { type Definition, configOf, taskFor } from './tasks.js';

/** The stored tasks that have started and not ended. */
const runningKey = 'running.v1';

interface Started {
  name: string;
  /** Absolute. */
  config: string | undefined;
  definition: Definition;
}

export function activate(services: Services): void {
  const { context, model, own } = services;
  const running = new Map<vscode.TaskExecution, Started>();
  const store = (): void =>
    model.inBackground(context.workspaceState.update(runningKey, [...running.values()]));
  const interrupted = context.workspaceState.get<Started[]>(runningKey, []);
  if (interrupted.length > 0) store();
  for (const task of interrupted) model.inBackground(tell(services, task));
  own(
    vscode.tasks.onDidStartTask(({ execution }) => {
      const { task } = execution;
      const { name, definition } = task;
      if (definition.type !== 'faros') return;
      running.set(execution, { name, config: configOf(task), definition });
      store();
    }),
    vscode.tasks.onDidEndTask(({ execution }) => running.delete(execution) && store()),
  );
}

async function tell(services: Services, { name, config, definition }: Started): Promise<void> {
  const takesSamples = definition.action === 'run' || definition.action === 'all';
  const message = [
    `Reloading or closing the window ended the FAROS task “${name}”.`,
    takesSamples ? 'Its samples so far are kept.' : '',
  ].join(' ');
  const buttons =
    vscode.workspace.isTrusted && config ? [takesSamples ? 'Resume' : 'Start Again'] : [];
  const choice = await vscode.window.showWarningMessage(plain(message.trim()), ...buttons);
  if (choice && config) await vscode.tasks.executeTask(taskFor(services, config, definition));
}
