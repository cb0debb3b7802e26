// "Tune": from a program to the edits that are proven to make it faster.
import * as vscode from 'vscode';
import type { Tuning } from '../fixes/tuning/model.js';
import { createConfig, isWorking, programOf, tellOutcome } from './create-config.js';
import type { Model } from './model.js';
import { type ProgramRef, isProgramRef, pickProgram, shownProgram } from './pickers.js';
import { requireTrust } from './runner.js';
import type { Services } from './services.js';
import { showTuning } from './tune/panel.js';
import { runTuning } from './tune/progress.js';
import { type TuneRequest, lastInvocation } from './tune/request.js';
import { plain } from './ui.js';

export function activate(services: Services): void {
  const { model, runner, command } = services;
  let isRunning = false;

  command('tune', async (given?: unknown) => {
    requireTrust();
    // Two at once would disturb each other's timings.
    if (isRunning)
      return void vscode.window.showInformationMessage(
        'A program is being tuned. Wait for it, or cancel it in its notification.',
      );
    // The compiler reads from disk.
    await vscode.workspace.saveAll(false);
    const hasConfig = isProgramRef(given) || (await model.core.configs()).length > 0;
    const request = hasConfig
      ? await requestFor(model, given, 'to tune')
      : await firstProgram(services);
    if (!request || isRunning) return;
    isRunning = true;
    const tuning = await runTuning(services, request).finally(() => (isRunning = false));
    if (tuning) await showTuning(services, tuning, request);
  });
  command('tuneShown', () => vscode.commands.executeCommand('faros.tune', shownProgram(model)));

  command('showTuning', async (given?: unknown) => {
    requireTrust();
    const request = await requestFor(model, given, 'that was tuned');
    if (!request) return;
    const title = 'Reading the last tuning';
    const tuning = await runner.json<Tuning>({ title, isQuiet: true, ...lastInvocation(request) });
    if (tuning) await showTuning(services, tuning, request);
  });
}

/** Creates the workspace's first config, and gives its program unless that does not work yet. */
async function firstProgram(services: Services): Promise<ProgramRef | undefined> {
  const config = await createConfig(services);
  if (!config) return undefined;
  if (!isWorking(config)) return void services.model.inBackground(tellOutcome(config));
  if (config.doubts.length > 0)
    void vscode.window.showWarningMessage(plain(config.doubts.join(' ')));
  return programOf(config);
}

/** Asks for what a command's argument leaves open. `which` completes "The program …". */
async function requestFor(
  model: Model,
  given: unknown,
  which: string,
): Promise<TuneRequest | undefined> {
  const ref = isProgramRef(given) ? given : await pickProgram(model, `The program ${which}`);
  const build = ref && (await buildOf(model, ref, `The build ${which}`));
  if (!ref || build === undefined) return undefined;
  const { config, program, allow, tolerance, budget, slurm }: TuneRequest = ref;
  return { config, program, build, allow, tolerance, budget, slurm };
}

/** Asks, unless the program has one build. The one that is shown comes first, or else the last. */
async function buildOf(
  model: Model,
  ref: ProgramRef,
  placeHolder: string,
): Promise<string | undefined> {
  if (ref.build !== undefined) return ref.build;
  const config = (await model.core.configs()).find(({ path }) => path === ref.config);
  const builds = config?.programs.find(({ name }) => name === ref.program)?.builds ?? [];
  if (builds.length === 1) return builds[0]?.name;
  const shown = shownProgram(model);
  const isShown = (name: string): boolean =>
    shown?.config === ref.config && shown.program === ref.program && shown.build === name;
  const items = builds
    .map(({ name }) => ({ name, label: plain(name), description: isShown(name) ? 'shown' : '' }))
    .reverse()
    .sort((a, b) => Number(isShown(b.name)) - Number(isShown(a.name)));
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.name;
}
