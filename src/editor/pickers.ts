import path from 'node:path';
import * as vscode from 'vscode';
import type { Program } from '../harness/config/model.js';
import { describeConfigProblem } from '../harness/config/model.js';
import { programPaths } from '../harness/paths.js';
import type { BuildInfo } from '../ide/protocol.js';
import { UserError } from '../support/errors.js';
import { plural } from '../support/text.js';
import { isInside, realPath } from '../support/walk.js';
import type { Model } from './model.js';
import { activePath, plain, uriOf } from './ui.js';

/** The argument of the commands that work on a program. */
export interface ProgramRef {
  config: string;
  program: string;
  build?: string;
}

export function isProgramRef(value: unknown): value is ProgramRef {
  return typeof value === 'object' && value !== null && 'config' in value && 'program' in value;
}

export const shownPath = (file: string): string => vscode.workspace.asRelativePath(uriOf(file));

/** The program and build that the side bar shows, if a config made it. */
export function shownProgram({ configs, shown }: Model): Required<ProgramRef> | undefined {
  for (const { path: config, built } of configs) {
    for (const [program, { ids }] of Object.entries(built)) {
      const build = Object.keys(ids).find((name) => ids[name] === shown?.build.id);
      if (build !== undefined) return { config, program, build };
    }
  }
  return undefined;
}

export async function pickBuild(
  builds: readonly BuildInfo[],
  placeHolder: string,
  current?: string,
): Promise<string | undefined> {
  const items = builds.map(({ id, label, program, files }) => ({
    id,
    label: plain(label),
    description: [id === current && 'shown', !program && plural(files, 'remark file')]
      .filter(Boolean)
      .join(' · '),
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.id;
}

/** Asks for a program, unless there is only one. That of the open file comes first. */
export async function pickProgram(
  model: Model,
  placeHolder: string,
): Promise<ProgramRef | undefined> {
  const configs = await model.core.configs();
  const active = realPath(activePath() ?? '/');
  const isActive = (program: Program): number =>
    Number(isInside(active, programPaths(path.dirname(program.configPath), program).buildDir));
  const programs = configs
    .flatMap((config) => config.programs)
    .sort((a, b) => isActive(b) - isActive(a));
  const items = programs.map(({ name, builds, configPath }) => ({
    label: plain(name),
    description: plain(
      [
        builds.map((build) => build.name).join(', '),
        ...(configs.length > 1 ? [shownPath(configPath)] : []),
      ].join(' · '),
    ),
    ref: { config: configPath, program: name },
  }));
  if (items.length > 1) return (await vscode.window.showQuickPick(items, { placeHolder }))?.ref;
  if (items.length === 1) return items[0]?.ref;
  const [fault] = configs.flatMap((config) =>
    config.problems.map((problem) => describeConfigProblem(shownPath(config.path), problem)),
  );
  throw new UserError(
    fault ??
      'No FAROS config is in this workspace. Run "FAROS: Create Config", or "FAROS: Open Example".',
  );
}
