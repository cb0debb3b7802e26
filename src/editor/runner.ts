// Runs the bundled `faros` command on the editor's own Node. Nothing else in the editor spawns.
import { fork } from 'node:child_process';
import * as vscode from 'vscode';
import type { CommandEvent } from '../process/events.js';
import { assetPath } from '../support/assets.js';
import { UserError } from '../support/errors.js';
import { plain } from './ui.js';
import type { Unfinished, Work } from './unfinished.js';

export interface Invocation {
  args: string[];
  cwd: string;
}

export interface Running {
  /** The exit code. */
  ended: Promise<number>;
  /** Ends it, with all that it started. */
  cancel: () => void;
}

export interface Listeners {
  output: (text: string, stream: 'stdout' | 'stderr') => void;
  event?: (event: CommandEvent) => void;
}

export interface Result {
  code: number;
  stdout: string;
  warnings: string[];
  errors: string[];
}

export interface RunOptions extends Invocation {
  /** Shown with the progress. */
  title: string;
  /** Progress in the status bar, not in a notification with a Cancel button. */
  isQuiet?: boolean;
  token?: vscode.CancellationToken;
}

export function requireTrust(): void {
  if (vscode.workspace.isTrusted) return;
  throw new UserError(
    'This runs commands from the workspace. Trust it first, with "Workspaces: Manage Workspace Trust".',
  );
}

export class Runner implements vscode.Disposable {
  private readonly running = new Set<Running>();
  private readonly events = new vscode.EventEmitter<{ cwd: string; event: CommandEvent }>();
  /** What any command reports, with the folder that it runs in. */
  readonly onEvent = this.events.event;

  constructor(
    private readonly log: vscode.LogOutputChannel,
    private readonly unfinished: Unfinished,
  ) {}

  /** With `work`, the next window tells of it if this one closes first. */
  start({ args, cwd }: Invocation, listeners: Listeners, work?: Work): Running {
    requireTrust();
    this.log.info(`faros ${args.join(' ')} (in ${cwd})`);
    const child = fork(assetPath('dist/faros.cjs'), args, {
      cwd,
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: [],
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]
        ?.setEncoding('utf8')
        .on('data', (text: string) => listeners.output(text, stream));
    }
    child.on('message', (event: CommandEvent) => {
      listeners.event?.(event);
      this.events.fire({ cwd, event });
    });
    const ended = new Promise<number>((resolve) => {
      child.on('close', (code) => resolve(code ?? 130));
      // After a disconnect, Node sends no `close`.
      child.on('exit', (code) => isDisconnected && resolve(code ?? 130));
      child.on('error', (error) => {
        const message = `Cannot run in ${cwd}: ${error.message}`;
        listeners.output(`error: ${message}\n`, 'stderr');
        listeners.event?.({ type: 'error', message });
        resolve(2);
      });
    });
    let isDisconnected = false;
    const cancel = (): void => {
      // Windows has no signal that would let the command end its own children first.
      isDisconnected = process.platform === 'win32' && child.connected;
      if (isDisconnected) child.disconnect();
      else child.kill();
    };
    const running = { ended: ended.finally(() => this.running.delete(running)), cancel };
    this.running.add(running);
    if (work) this.unfinished.keepUntil(ended, work);
    return running;
  }

  /** Runs with progress shown. Undefined if it was cancelled. */
  async run({ title, isQuiet, token, ...invocation }: RunOptions): Promise<Result | undefined> {
    const { Window, Notification } = vscode.ProgressLocation;
    const options = {
      title: plain(title),
      location: isQuiet ? Window : Notification,
      cancellable: true,
    };
    return vscode.window.withProgress(options, async (progress, button) => {
      const texts = { stdout: '', stderr: '' };
      const warnings: string[] = [];
      const errors: string[] = [];
      const { ended, cancel } = this.start(
        invocation,
        {
          output: (text, stream) => (texts[stream] += text),
          event: (event) => {
            if (event.type === 'progress') progress.report({ message: plain(event.message) });
            else if (event.type === 'warning') warnings.push(event.message);
            else if (event.type === 'error') errors.push(event.message);
          },
        },
        isQuiet ? undefined : { title },
      );
      const listeners = [button, token].flatMap(
        (each) => each?.onCancellationRequested(cancel) ?? [],
      );
      const code = await ended;
      vscode.Disposable.from(...listeners).dispose();
      if (texts.stderr) this.log.info(texts.stderr.trimEnd());
      const isCancelled = button.isCancellationRequested || token?.isCancellationRequested;
      return isCancelled ? undefined : { code, stdout: texts.stdout, warnings, errors };
    });
  }

  /** Runs with `--format json`, and gives the result. A failure throws the command's own message. */
  async json<Value>(options: RunOptions): Promise<Value | undefined> {
    const end = options.args.includes('--') ? options.args.indexOf('--') : options.args.length;
    const result = await this.run({
      ...options,
      args: options.args.toSpliced(end, 0, '--format', 'json'),
    });
    if (!result) return undefined;
    if (result.code !== 0) throw new UserError(complaintOf(result));
    return JSON.parse(result.stdout) as Value;
  }

  dispose(): void {
    this.unfinished.close();
    for (const { cancel } of this.running) cancel();
  }
}

/** The command's last error message. */
export function complaintOf({ code, errors }: Result): string {
  return errors.at(-1)?.trim().slice(0, 1000) ?? `faros ended with code ${code}.`;
}
