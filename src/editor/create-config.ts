import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { loadConfig } from '../harness/config/parse.js';
import type { Draft, NewConfig } from '../harness/scaffold/config.js';
import { projectKindOf } from '../harness/scaffold/kind.js';
import type { Proof } from '../harness/scaffold/prove.js';
import { languageOfSource } from '../source/languages.js';
import { readIfPresent } from '../support/files.js';
import { isInside } from '../support/walk.js';
import { askForArguments } from './config-arguments.js';
import { askForChoices } from './config-questions.js';
import type { ProgramRef } from './pickers.js';
import { requireTrust } from './runner.js';
import type { Services } from './services.js';
import { workspaceFolders } from './settings.js';
import { activePath, plain, uriOf } from './ui.js';

export function activate(services: Services): void {
  services.command('createConfig', async () => {
    const config = await createConfig(services);
    if (config) services.model.inBackground(tellOutcome(config));
  });
}

/** Asks, writes the config, tries it and opens it. Undefined if the user left, or there was one. */
export async function createConfig({ runner, model }: Services): Promise<NewConfig | undefined> {
  requireTrust();
  const project = await chooseProject();
  if (project === undefined) return undefined;
  const cwd = project.source === undefined ? project.folder : path.dirname(project.source);
  const existing = path.join(cwd, 'faros.yaml');
  if (existsSync(existing)) {
    await vscode.window.showTextDocument(uriOf(existing));
    return void vscode.window.showInformationMessage('This project has a config already.');
  }
  const init = <Value>(title: string, flags: string[]): Promise<Value | undefined> =>
    runner.json<Value>({ title, args: ['init', project.source ?? cwd, ...flags], cwd });
  const flags = await askForChoices((chosen) =>
    init<Draft>('FAROS: Looking at the project', ['--dry-run', ...chosen]),
  );
  if (!flags) return undefined;
  const tryWith = (more: string[]): Promise<NewConfig | undefined> =>
    init('FAROS: Trying the config', [...flags, ...more]);
  let config = await tryWith([]);
  let args: string | undefined;
  while (config) {
    args = await askForBetterArguments(config);
    // The user may have corrected the file meanwhile.
    if (!args || (await readIfPresent(config.path))?.toString() !== config.text) break;
    await rm(config.path);
    config = await tryWith([`--args=${args}`]);
  }
  if (!config) return undefined;
  await model.core.filesChanged([config.path]);
  await vscode.window.showTextDocument(uriOf(config.path), { preview: false });
  return args === undefined ? void model.inBackground(tellOutcome(config)) : config;
}

/** Empty if the arguments are to stay, and undefined if the user left. */
async function askForBetterArguments(config: NewConfig): Promise<string | undefined> {
  const { readsArguments, proof } = config;
  const prompts: Partial<Record<Proof['outcome'], string>> = {
    'still-running':
      'The run takes too long. Type arguments for about a second, or Enter to keep it.',
    'run-failed': 'The run failed. Type other arguments, or Enter to see why.',
  };
  const prompt = proof && prompts[proof.outcome];
  return readsArguments && prompt ? askForArguments(config, prompt, true) : '';
}

/** Whether its builds were made, and their runs did not fail. */
export const isWorking = ({ proof }: NewConfig): boolean =>
  proof?.outcome === 'ran' || proof?.outcome === 'still-running';

/** The new config's one program. It is tuned in its last build. */
export async function programOf({ path: config }: NewConfig): Promise<ProgramRef | undefined> {
  const [program] = (await loadConfig(config)).programs;
  return program && { config, program: program.name, build: program.builds.at(-1)?.name };
}

/** The outermost CMake project around the open file, the nearest Makefile, or else the file alone. */
async function chooseProject(): Promise<{ folder: string; source?: string } | undefined> {
  const active = activePath();
  const folders = workspaceFolders();
  const top =
    folders.find((folder) => active !== undefined && isInside(active, folder)) ??
    (folders.length > 1 ? (await vscode.window.showWorkspaceFolderPick())?.uri.fsPath : folders[0]);
  if (top === undefined) return undefined;
  const steps =
    active !== undefined && isInside(active, top)
      ? path.relative(top, active).split(path.sep)
      : [''];
  const chain = steps.map((_, depth) => path.join(top, ...steps.slice(0, depth)));
  const folder =
    chain.find((each) => projectKindOf(each) === 'cmake') ??
    chain.findLast((each) => projectKindOf(each) === 'make');
  if (folder !== undefined) return { folder };
  return active !== undefined && languageOfSource(active) && isInside(active, top)
    ? { folder: top, source: active }
    : { folder: top };
}

export async function tellOutcome(config: NewConfig): Promise<void> {
  const { doubts, proof } = config;
  const works = isWorking(config);
  const lead = works
    ? `Created faros.yaml. Both builds ${proof?.outcome === 'ran' ? 'run' : 'start'}.`
    : 'Created faros.yaml, but it does not work yet.';
  const message = plain([lead, ...doubts, proof?.message ?? ''].join(' ').trim());
  const show =
    works && doubts.length === 0
      ? vscode.window.showInformationMessage
      : vscode.window.showWarningMessage;
  const ref = await programOf(config);
  const whole = ref && { ...ref, build: undefined };
  const buttons = works
    ? [
        { title: 'Tune', command: 'faros.tune', argument: ref },
        { title: 'Run Benchmark', command: 'faros.run', argument: whole },
      ]
    : [{ title: 'Build', command: 'faros.build', argument: whole }];
  const choice = await show(message, ...buttons);
  if (choice) await vscode.commands.executeCommand(choice.command, choice.argument);
}
