// The side bar's programs with their builds, and the builds that no config accounts for.
import * as vscode from 'vscode';
import type { Program } from '../../harness/config/model.js';
import type { BuildInfo, ConfigInfo } from '../../ide/protocol.js';
import { plural } from '../../support/text.js';
import { type ProgramRef, shownPath } from '../pickers.js';
import type { Services } from '../services.js';
import { openCommand } from '../ui.js';
import { type Node, Tree, parent } from './tree.js';

export function activate({ model, own }: Services): void {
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
    const ids = config.built[program.name]?.ids ?? {};
    const builds = program.builds.map(({ name }) => ({
      ...buildNode(name, ids[name]),
      ...ref,
      build: name,
      contextValue: 'build',
    }));
    const item = {
      id: `${config.path} ${program.name}`,
      label: program.name,
      description: program.tags.join(', '),
      iconPath: new vscode.ThemeIcon('package'),
      contextValue: Object.keys(ids).length > 1 ? 'program.comparable' : 'program',
    };
    return { ...parent(item, builds, config.programs.length <= 4), ...ref };
  };

  const configRows = (config: ConfigInfo): Node[] => {
    const errors = config.problems.filter(({ severity }) => severity === 'error');
    const faults = errors.map(({ program, message, line, column }) => ({
      label: program ?? shownPath(config.path),
      description: message,
      tooltip: message,
      iconPath: new vscode.ThemeIcon('error', new vscode.ThemeColor('errorForeground')),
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
    const otherNode = ({ label, id, files }: BuildInfo): Node => ({
      ...buildNode(label, id),
      tooltip: `${plural(files, 'remark file')} in ${id}`,
    });
    const rows = configs.flatMap((config) => {
      const item = { label: shownPath(config.path), iconPath: new vscode.ThemeIcon('settings') };
      return configs.length === 1 ? configRows(config) : [parent(item, configRows(config), true)];
    });
    return [...rows, ...others.map(otherNode)];
  });
  own(tree, model.onDidChangeConfigs(tree.refresh), model.onDidChangeShown(tree.refresh));
}
