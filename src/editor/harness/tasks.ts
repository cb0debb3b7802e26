// Tasks of type `faros`: one for each program and action, and any that tasks.json defines.
import path from 'node:path';
import * as vscode from 'vscode';
import { UserError, messageOf } from '../../support/errors.js';
import { escapeTerminal } from '../../support/escape.js';
import { shownPath } from '../pickers.js';
import type { Invocation, Running } from '../runner.js';
import type { Services } from '../services.js';
import { setting, workspaceFolders } from '../settings.js';
import { showTuning } from '../tune/panel.js';
import { tuningIn } from '../tune/progress.js';
import { type TuneOptions, tuneInvocation } from '../tune/request.js';
import { uriOf } from '../ui.js';

export const actions = [
  'fetch',
  'build',
  'generate',
  'run',
  'stats',
  'all',
  'profile',
  'tune',
] as const;
export type Action = (typeof actions)[number];

export interface Definition extends vscode.TaskDefinition, TuneOptions {
  /** Relative to the task's workspace folder. */
  config?: string;
  program?: string;
  build?: string;
  action?: Action;
  repetitions?: number;
  slurm?: boolean;
  /** With `run` and `all`: profile each build afterwards. */
  profile?: boolean;
}

interface Step extends Invocation {
  /** Is given the standard output in place of the terminal, and gives what the terminal shows. */
  present?: (stdout: string) => Promise<string>;
}

export function activate(services: Services): void {
  const provideTasks = async (): Promise<vscode.Task[]> => {
    const configs = await services.model.core.configs();
    return configs.flatMap(({ path: config, programs }) =>
      programs.flatMap(({ name: program, fetch }) =>
        actions
          .filter((action) => action !== 'fetch' || fetch.length > 0)
          .map((action) => taskFor(services, config, { program, action })),
      ),
    );
  };
  const resolveTask = ({ definition, scope, name }: vscode.Task): vscode.Task =>
    newTask(services, definition, scope ?? vscode.TaskScope.Workspace, name);
  services.own(vscode.tasks.registerTaskProvider('faros', { provideTasks, resolveTask }));
}

/** `config` is absolute. */
export function taskFor(
  services: Services,
  config: string,
  fields: Omit<Definition, 'type'>,
): vscode.Task {
  const uri = uriOf(config);
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const relative = folder && path.relative(folder.uri.fsPath, uri.fsPath).replaceAll(path.sep, '/');
  const definition: Definition = { type: 'faros', config: relative ?? config, ...fields };
  const { action, program, build } = definition;
  const sharing = services.model.configs.filter(({ programs }) =>
    programs.some(({ name }) => name === program),
  );
  const name = [action, program, build, sharing.length > 1 && `(${shownPath(config)})`]
    .filter(Boolean)
    .join(' ');
  return newTask(services, definition, folder ?? vscode.TaskScope.Workspace, name);
}

/** The absolute path of the config that a task names, if it names one. */
export function configOf({
  definition,
  scope,
}: Pick<vscode.Task, 'definition' | 'scope'>): string | undefined {
  const { config } = definition as Definition;
  const base = typeof scope === 'object' ? scope.uri.fsPath : workspaceFolders()[0];
  return config === undefined ? undefined : path.resolve(base ?? '', config);
}

function newTask(
  services: Services,
  definition: Definition,
  scope: vscode.WorkspaceFolder | vscode.TaskScope,
  name: string,
): vscode.Task {
  const execution = new vscode.CustomExecution((resolved) =>
    Promise.resolve(
      terminalFor(services, () =>
        stepsOf(services, resolved, configOf({ definition: resolved, scope })),
      ),
    ),
  );
  // Compiler errors reach Problems as events, with the folder of each compile known.
  const task = new vscode.Task(definition, scope, name, 'faros', execution, []);
  if ((definition.action ?? 'build') === 'build') task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true, showReuseMessage: false };
  return task;
}

/** The task's command, and those that follow if it succeeds. Only the first decides how the task ends. */
async function stepsOf(
  services: Services,
  definition: Definition,
  named: string | undefined,
): Promise<Step[]> {
  const { model } = services;
  const {
    program,
    build,
    action = 'build',
    repetitions = setting('repetitions'),
    slurm,
    profile,
  } = definition;
  const configs = named === undefined ? await model.core.configs() : [];
  const holding = configs.filter(({ programs }) => programs.some(({ name }) => name === program));
  const [only, ...others] = holding.length > 0 ? holding : configs;
  const config = named ?? (others.length === 0 ? only?.path : undefined);
  if (config === undefined)
    throw new UserError('Say which config this task is for, with "config" in tasks.json.');
  if (action === 'tune') return [tuneStep(services, definition, config)];
  const run = ['-r', String(repetitions), '-s'];
  const flags = {
    fetch: ['-f'],
    build: ['-b'],
    generate: ['-g'],
    run: slurm ? run : ['--update', ...run],
    stats: ['-s'],
    all: ['-b', ...run],
    profile: slurm ? [] : ['--update'],
  };
  if (!actions.includes(action))
    throw new UserError(`Unknown action ${action}. Expected one of: ${actions.join(', ')}.`);
  const invocationOf = (step: keyof typeof flags): Invocation => {
    const args = [`--input=${path.basename(config)}`, ...flags[step]];
    if (step === 'profile') args.unshift('profile');
    if (program !== undefined) args.push(`--programs=${program}`);
    if (build !== undefined) args.push(`--variant=${build}`);
    if (slurm) args.push('--slurm');
    return { args, cwd: path.dirname(config) };
  };
  const alsoProfiles = profile && (action === 'run' || action === 'all');
  return [invocationOf(action), ...(alsoProfiles ? [invocationOf('profile')] : [])];
}

function tuneStep(services: Services, definition: Definition, config: string): Step {
  const { program, build, slurm, allow, tolerance, budget } = definition;
  const request = { config, program, build, slurm, allow, tolerance, budget };
  const present = async (stdout: string): Promise<string> => {
    const tuning = tuningIn(stdout);
    if (!tuning) return '';
    await showTuning(services, tuning, request);
    const { headlineOf } = await import('../../reports/tuning/sentences.js');
    return tuning.programs.map((each) => `${escapeTerminal(headlineOf(each))}.\n`).join('');
  };
  return { ...tuneInvocation(request), present };
}

function terminalFor({ runner }: Services, steps: () => Promise<Step[]>): vscode.Pseudoterminal {
  const written = new vscode.EventEmitter<string>();
  const closed = new vscode.EventEmitter<number>();
  const output = (text: string): void => written.fire(text.replace(/\r?\n/g, '\r\n'));
  let running: Running | undefined;
  let isClosed = false;
  const run = async (): Promise<number> => {
    for (const [index, step] of (await steps()).entries()) {
      if (isClosed) return 130;
      if (index > 0) output('\n');
      let result = '';
      running = runner.start(step, {
        output: (text, stream) =>
          step.present && stream === 'stdout' ? (result += text) : output(text),
      });
      const code = await running.ended;
      if (step.present) output(await step.present(result));
      if (code !== 0 && index === 0) return code;
    }
    return 0;
  };
  const fail = (error: unknown): number => (output(`error: ${messageOf(error)}\n`), 2);
  return {
    onDidWrite: written.event,
    onDidClose: closed.event,
    open: () =>
      void run()
        .catch(fail)
        .then((code) => closed.fire(code)),
    close: () => {
      isClosed = true;
      running?.cancel();
    },
    handleInput: (keys) => keys.includes('\x03') && running?.cancel(),
  };
}
