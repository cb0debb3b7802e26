// The palette's Fetch, Build, Run and Profile. Each asks for a program, unless it is given one.
import * as vscode from 'vscode';
import { type ProgramRef, isProgramRef, pickProgram, shownProgram } from '../pickers.js';
import { requireTrust } from '../runner.js';
import type { Services } from '../services.js';
import { setting } from '../settings.js';
import { type Action, type Definition, taskFor } from './tasks.js';

export function activate(services: Services): void {
  const { model, runner, command, own } = services;
  const register = (
    name: string,
    verb: string,
    start: (ref: ProgramRef) => Promise<unknown>,
  ): void =>
    command(name, async (given?: unknown) => {
      requireTrust();
      const ref = isProgramRef(given) ? given : await pickProgram(model, `The program to ${verb}`);
      if (ref) await start(ref);
    });
  const execute = async (
    ref: ProgramRef,
    action: Action,
    more: Partial<Definition> = {},
  ): Promise<unknown> => {
    const { config, program, build } = ref;
    const fields = { program, action, ...(build !== undefined && { build }), ...more };
    return vscode.tasks.executeTask(taskFor(services, config, fields));
  };
  const benchmark = async (ref: ProgramRef, rebuilds: boolean): Promise<void> => {
    // The task saves them anyway, but by then the number of samples is decided.
    if (vscode.workspace.getConfiguration('task').get('saveBeforeRun') === 'always')
      await vscode.workspace.saveAll();
    const { isBuilt, samples } = await model.core.readinessOf(ref.config, ref.program);
    const wanted = setting('repetitions');
    // The harness tops samples up. Someone who asks again, with none missing, wants more.
    const repetitions = samples < wanted || rebuilds ? wanted : samples + wanted;
    await execute(ref, isBuilt && !rebuilds ? 'run' : 'all', {
      repetitions,
      profile: setting('profileBenchmarks'),
    });
    await vscode.commands.executeCommand('faros.showTimings', {
      config: ref.config,
      program: ref.program,
    });
  };

  register('fetch', 'fetch', (ref) => execute(ref, 'fetch'));
  register('build', 'build', (ref) => execute(ref, 'build'));
  register('generateReports', 'write reports for', (ref) => execute(ref, 'generate'));
  const profile = async (ref: ProgramRef): Promise<void> => {
    await execute(ref, 'profile');
    await vscode.commands.executeCommand('faros.hotLoops.focus', { preserveFocus: true });
  };
  register('profile', 'profile', profile);
  // The Hot Loops view shows one build, so its button need not ask for the program.
  command('profileShown', () => {
    const shown = shownProgram(model);
    const ref = shown && { config: shown.config, program: shown.program };
    return vscode.commands.executeCommand('faros.profile', ref);
  });
  register('run', 'run', (ref) => benchmark(ref, false));
  register('buildAndRun', 'build and run', (ref) => benchmark(ref, true));

  // A fresh build outdates a selected one that is not the workspace's own, such as a scratch compile.
  own(
    runner.onEvent(({ event }) => {
      const ids = model.configs.flatMap(({ built }) =>
        Object.values(built).flatMap((b) => Object.values(b.ids)),
      );
      const { shown } = model.selection;
      const isProgram =
        event.type === 'built' && model.configs.some(({ built }) => event.program in built);
      if (isProgram && shown !== undefined && !ids.includes(shown))
        model.inBackground(model.select({}));
    }),
  );
}
