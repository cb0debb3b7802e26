// The side bar's programs with their builds, and the builds that no config accounts for.
import { readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import type { Program } from '../../harness/config/model.js';
import type { BuildInfo, ConfigInfo, Failed } from '../../ide/protocol.js';
import { originsPathOf } from '../../remarks/origins.js';
import { plural } from '../../support/text.js';
import { isAnalyzed } from '../analyze/compiling.js';
import { type ProgramRef, shownPath } from '../pickers.js';
import type { Services } from '../services.js';
import { openCommand } from '../ui.js';
import { activateNextStep } from './next-step.js';
import { type Node, Tree, parent } from './tree.js';

const errorIcon = new vscode.ThemeIcon('error', new vscode.ThemeColor('errorForeground'));

export function activate(services: Services): void {
  const { model, own, command } = services;
  const nextStepRows = activateNextStep(services);
  const buildNode = (label: string, id: string | undefined): Node => {
    const isShown = id !== undefined && id === model.shown?.build.id;
    return {
      label,
      description: id === undefined ? 'not built' : isShown ? 'shown' : '',
      iconPath: new vscode.ThemeIcon(
        isShown ? 'eye' : id === undefined ? 'circle-outline' : 'circle-filled',
      ),
      ...(id !== undefined && {
        command: { command: 'faros.selectBuild', title: 'Show', arguments: [id] },
      }),
    };
  };

  const programNode = (config: ConfigInfo, program: Program): Node & ProgramRef => {
    const ref = { config: config.path, program: program.name };
    const { ids = {}, failures = {}, fetchFailure } = config.built[program.name] ?? {};
    const failed = new Map(Object.entries(failures));
    const builds = program.builds.map(({ name }) => ({
      ...buildNode(name, ids[name]),
      ...failureLook(failed.get(name)),
      ...ref,
      build: name,
      contextValue: 'build',
    }));
    const item = {
      id: `${config.path} ${program.name}`,
      label: program.name,
      description: program.tags.join(', '),
      iconPath: failed.size > 0 || fetchFailure ? errorIcon : new vscode.ThemeIcon('package'),
      contextValue: Object.keys(ids).length > 1 ? 'program.comparable' : 'program',
    };
    const fetch = fetchFailure ? [{ label: 'Fetch', ...failureLook(fetchFailure) }] : [];
    return { ...parent(item, [...fetch, ...builds], config.programs.length <= 4), ...ref };
  };

  const configRows = (config: ConfigInfo): Node[] => {
    const errors = config.problems.filter(({ severity }) => severity === 'error');
    const faults = errors.map(({ program, message, line, column }) => ({
      label: program ?? shownPath(config.path),
      description: message,
      tooltip: message,
      iconPath: errorIcon,
      command: openCommand({ path: config.path, line: line - 1, start: column - 1, end: column }),
    }));
    return [...config.programs.map((program) => programNode(config, program)), ...faults];
  };

  const tree = new Tree('faros.programs', async () => {
    const { configs } = model;
    const known = configs.flatMap(({ built }) =>
      Object.values(built).flatMap(({ ids }) => Object.values(ids)),
    );
    const others = (await model.core.builds()).filter(({ id }) => !known.includes(id));
    const otherNode = ({ label, id, files }: BuildInfo): Node & ScratchRef => ({
      ...buildNode(label, id),
      tooltip: `${plural(files, 'remark file')} in ${id}`,
      ...(isAnalyzed(services, id) && { contextValue: 'scratch', scratch: id }),
    });
    const rows = configs.flatMap((config) => {
      const item = { label: shownPath(config.path), iconPath: new vscode.ThemeIcon('settings') };
      return configs.length === 1 ? configRows(config) : [parent(item, configRows(config), true)];
    });
    const all = [...rows, ...others.map(otherNode)];
    // An empty view shows its welcome text, which leads to Create Config too.
    return all.length > 0 ? [...(await nextStepRows()), ...all] : [];
  });
  own(
    tree,
    model.onDidChangeConfigs(tree.refresh),
    model.onDidChangeShown(tree.refresh),
    vscode.workspace.onDidGrantWorkspaceTrust(tree.refresh),
  );

  command('removeBuild', async ({ scratch }: ScratchRef = {}) => {
    if (scratch === undefined || !isAnalyzed(services, scratch)) return;
    await removeScratch(scratch);
    const { shown, baseline } = model.selection;
    if (scratch === shown || scratch === baseline) await model.select({});
    await model.core.rescan();
  });
}

/** The row of a build that Analyze This File made in the extension's own storage. */
interface ScratchRef {
  scratch?: string;
}

/** The builds of one source share a folder, which goes with the last of them. */
async function removeScratch(id: string): Promise<void> {
  for (const file of [id, originsPathOf(id)]) await rm(file, { force: true });
  const folder = path.dirname(id);
  if (!(await readdir(folder)).some((name) => name.endsWith('.opt.yaml')))
    await rm(folder, { recursive: true });
}

function failureLook(failure: Failed | undefined): vscode.TreeItem {
  if (!failure) return {};
  return {
    description: `failed: ${failure.cause}`,
    tooltip: failure.message,
    iconPath: errorIcon,
    command: {
      ...openCommand({ path: failure.log, line: 0, start: 0, end: 0 }),
      title: 'Open Log',
    },
  };
}
