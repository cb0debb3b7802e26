import { existsSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { loadConfig } from '../harness/config/parse.js';
import type { Draft, NewConfig } from '../harness/scaffold/config.js';
import { projectKindOf } from '../harness/scaffold/kind.js';
import { languageOfSource } from '../source/languages.js';
import { isInside } from '../support/walk.js';
import { askForChoices } from './config-questions.js';
import { requireTrust } from './runner.js';
import type { Services } from './services.js';
import { workspaceFolders } from './settings.js';
import { activePath, plain, uriOf } from './ui.js';

export function activate({ command, runner, model }: Services): void {
  command('createConfig', async () => {
    requireTrust();
    const project = await chooseProject();
    if (project === undefined) return;
    const cwd = project.source === undefined ? project.folder : path.dirname(project.source);
    const existing = path.join(cwd, 'faros.yaml');
    if (existsSync(existing)) {
      await vscode.window.showTextDocument(uriOf(existing));
      return void vscode.window.showInformationMessage('This project has a config already.');
    }
    const init = ['init', project.source ?? cwd];
    const flags = await askForChoices((chosen) =>
      runner.json<Draft>({
        title: 'FAROS: Looking at the project',
        args: [...init, '--dry-run', ...chosen],
        cwd,
      }),
    );
    if (!flags) return;
    const config = await runner.json<NewConfig>({
      title: 'FAROS: Trying the config',
      args: [...init, ...flags],
      cwd,
    });
    if (!config) return;
    await model.core.filesChanged([config.path]);
    await vscode.window.showTextDocument(uriOf(config.path), { preview: false });
    model.inBackground(tellOutcome(config));
  });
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

async function tellOutcome({ path: file, doubts, proof }: NewConfig): Promise<void> {
  const works = proof?.outcome === 'ran' || proof?.outcome === 'still-running';
  const lead = works
    ? `Created faros.yaml. Both builds ${proof.outcome === 'ran' ? 'run' : 'start'}.`
    : 'Created faros.yaml, but it does not work yet.';
  const message = plain([lead, ...doubts, proof?.message ?? ''].join(' ').trim());
  const [button, next] = works ? ['Run Benchmark', 'faros.run'] : ['Build', 'faros.build'];
  const show =
    works && doubts.length === 0
      ? vscode.window.showInformationMessage
      : vscode.window.showWarningMessage;
  const [program] = (await loadConfig(file)).programs;
  if (await show(message, button))
    await vscode.commands.executeCommand(next, program && { config: file, program: program.name });
}
