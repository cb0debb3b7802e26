// The one thing to do next in the state that the workspace is in, as the first row of Programs.
import * as vscode from 'vscode';
import { hasFixes } from '../../source/languages.js';
import type { Model } from '../model.js';
import type { ProgramRef } from '../pickers.js';
import type { Services } from '../services.js';
import type { Node } from './tree.js';

const steps = {
  createConfig: { title: 'Create Config', purpose: 'to build, profile and tune' },
  build: { title: 'Build', purpose: 'to see what the compiler did' },
  profile: { title: 'Profile', purpose: 'to see which loops take the time' },
  run: { title: 'Run Benchmark', purpose: 'to time each build' },
  tune: { title: 'Tune', purpose: 'to find fixes that make it faster' },
};

interface Step {
  name: keyof typeof steps;
  ref?: ProgramRef;
}

/**
 * Gives the function that makes the row. VS Code forgets a row's command arguments when the view starts
 * to refresh, and a click is then lost. So the row's command has none, and the step is kept here.
 */
export function activateNextStep({ model, command }: Services): () => Promise<Node[]> {
  let listed: Step | undefined;
  command(
    'nextStep',
    () => listed && vscode.commands.executeCommand(`faros.${listed.name}`, listed.ref),
  );
  return async () => {
    listed = vscode.workspace.isTrusted ? await nextStep(model) : undefined;
    return listed ? rowsOf(listed) : [];
  };
}

function rowsOf(next: Step): Node[] {
  const { title, purpose } = steps[next.name];
  return [
    {
      label: `Next: ${title}`,
      description: purpose,
      tooltip: [title, next.ref?.program, purpose].filter(Boolean).join(' '),
      iconPath: new vscode.ThemeIcon('arrow-right', new vscode.ThemeColor('textLink.foreground')),
      command: { command: 'faros.nextStep', title },
    },
  ];
}

/** It is about the shown build's program, or the only one. With neither, Build asks which. */
async function nextStep({ configs, shown, core }: Model): Promise<Step | undefined> {
  if (configs.length === 0) return { name: 'createConfig' };
  const programs = configs.flatMap(({ path: config, programs, built }) =>
    programs.map(({ name: program }) => ({
      ref: { config, program },
      ids: Object.values(built[program]?.ids ?? {}),
      hasFailed: Object.keys(built[program]?.failures ?? {}).length > 0,
    })),
  );
  // A config without a usable program has rows for its mistakes.
  if (programs.length === 0) return undefined;
  const shownId = shown?.build.id ?? '';
  const program =
    programs.find(({ ids }) => ids.includes(shownId)) ??
    (programs.length === 1 ? programs[0] : programs.find(({ ids }) => ids.length > 0));
  if (!program) return { name: 'build' };
  const { ref, ids, hasFailed } = program;
  const id = ids.includes(shownId) ? shownId : ids.at(-1);
  if (id === undefined || hasFailed) return { name: 'build', ref };
  // A build that has just ended may not be loaded yet. Loading it refreshes the view.
  const profile = await core.hotLoops(id).catch(() => undefined);
  if (profile?.state !== 'fresh') return { name: 'profile', ref };
  const isTunable = profile.loops.some(({ target }) => target && hasFixes(target.path));
  return { name: isTunable ? 'tune' : 'run', ref };
}
