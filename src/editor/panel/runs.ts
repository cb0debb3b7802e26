// The tasks that take the samples which the panel shows.
import path from 'node:path';
import * as vscode from 'vscode';
import { realPath } from '../../support/walk.js';
import type { Activity } from '../../webview/protocol.js';
import { type Definition, configOf, taskFor } from '../harness/tasks.js';
import { requireTrust } from '../runner.js';
import type { Services } from '../services.js';
import { setting } from '../settings.js';

/** A program, or all of a config's. */
export interface RunScope {
  config: string;
  program: string | undefined;
}

const cancelledCode = 130;

export class Runs implements vscode.Disposable {
  /** The latest progress, by the folder that a command runs in. */
  private readonly messages = new Map<string, string>();
  private readonly ended = new WeakSet<vscode.TaskExecution>();
  private failed: vscode.Task | undefined;
  private readonly listeners: vscode.Disposable[];

  constructor(
    private readonly services: Services,
    changed: () => void,
  ) {
    this.listeners = [
      services.runner.onEvent(({ cwd, event }) => {
        if (event.type === 'progress') this.messages.set(realPath(cwd), event.message);
        if (event.type !== 'compiler-message') changed();
      }),
      vscode.tasks.onDidStartTask(({ execution }) => {
        this.ended.delete(execution);
        if (execution.task.definition.type === 'faros') this.failed = undefined;
        changed();
      }),
      vscode.tasks.onDidEndTaskProcess(({ execution: { task }, exitCode }) => {
        if (task.definition.type === 'faros' && exitCode && exitCode !== cancelledCode)
          this.failed = task;
        changed();
      }),
      vscode.tasks.onDidEndTask(({ execution }) => {
        this.ended.add(execution);
        const config = configOf(execution.task);
        if (config !== undefined) this.messages.delete(realPath(path.dirname(config)));
        changed();
      }),
    ];
  }

  activityOf(scope: RunScope | undefined): Activity {
    if (scope && this.executionsOf(scope).length > 0) {
      const message = this.messages.get(path.dirname(scope.config)) ?? 'Starting';
      return { isRunning: true, hasFailed: false, message };
    }
    const { failed } = this;
    const hasFailed = Boolean(scope && failed && concerns(failed, scope));
    return {
      isRunning: false,
      hasFailed,
      message: hasFailed ? `The task “${failed?.name}” failed.` : '',
    };
  }

  async start(scope: RunScope, command: 'run' | 'buildAndRun' | 'profile'): Promise<void> {
    const { config, program } = scope;
    requireTrust();
    // The second click of a double click comes before the page knows of the first.
    if (this.executionsOf(scope).length > 0) return;
    if (program !== undefined)
      await vscode.commands.executeCommand(`faros.${command}`, { config, program });
    else {
      const fields = { action: 'all', profile: setting('profileBenchmarks') };
      await vscode.tasks.executeTask(taskFor(this.services, config, fields));
    }
  }

  cancel(scope: RunScope): void {
    for (const execution of this.executionsOf(scope)) execution.terminate();
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
  }

  private executionsOf(scope: RunScope): vscode.TaskExecution[] {
    return vscode.tasks.taskExecutions.filter(
      (execution) => !this.ended.has(execution) && concerns(execution.task, scope),
    );
  }
}

function concerns(task: vscode.Task, scope: RunScope): boolean {
  const { type, program, action = 'build' } = task.definition as Definition;
  if (type !== 'faros' || !['build', 'run', 'all', 'profile'].includes(action)) return false;
  const isProgram = program === undefined || (scope.program ?? program) === program;
  return isProgram && realPath(configOf(task) ?? scope.config) === scope.config;
}
