import * as vscode from 'vscode';
import { messageOf } from '../support/errors.js';
import { DiffView } from './diff/view.js';
import { Documents } from './documents.js';
import { Model } from './model.js';
import { Runner } from './runner.js';
import { plain } from './ui.js';
import { Unfinished } from './unfinished.js';

/** What a feature is given. */
export interface Services {
  context: vscode.ExtensionContext;
  log: vscode.LogOutputChannel;
  /** Builds, configs and the user's selection; `model.core` asks the worker. */
  model: Model;
  /** The findings of each open source, where they are now. */
  documents: Documents;
  /** Runs the bundled `faros` command. */
  runner: Runner;
  diffView: DiffView;
  /** Disposes of things when the extension ends. */
  own: (...disposables: vscode.Disposable[]) => void;
  /** Registers `faros.NAME`. What it throws is shown to the user. */
  command: <Args extends unknown[]>(name: string, run: (...args: Args) => unknown) => void;
}

export function createServices(context: vscode.ExtensionContext): Services {
  const own: Services['own'] = (...disposables) => void context.subscriptions.push(...disposables);
  const log = vscode.window.createOutputChannel('FAROS', { log: true });
  const model = new Model(context.workspaceState, log);
  const documents = new Documents(model, log);
  const runner = new Runner(log, new Unfinished(context.workspaceState));
  const diffView = new DiffView(model);
  own(log, model, documents, runner, diffView);
  const command: Services['command'] = (name, run) => {
    const guarded = async (...args: Parameters<typeof run>): Promise<unknown> => {
      try {
        return await run(...args);
      } catch (error) {
        log.error(error instanceof Error ? error : String(error));
        void showError(messageOf(error), log);
        return undefined;
      }
    };
    own(vscode.commands.registerCommand(`faros.${name}`, guarded));
  };
  command('showLog', () => log.show());
  return { context, log, model, documents, runner, diffView, own, command };
}

async function showError(message: string, log: vscode.LogOutputChannel): Promise<void> {
  if (await vscode.window.showErrorMessage(plain(message), 'Show Log')) log.show();
}
