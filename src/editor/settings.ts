import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';

/** The `faros.*` settings. A test holds this list against package.json. */
export interface Settings {
  labels: 'all' | 'missed' | 'off';
  exclude: string[];
  configs: string[];
  remarkFolders: string[];
  pathMap: Record<string, string>;
  repetitions: number;
  profileBenchmarks: boolean;
  tuneBudget: number;
  analyzeOnSave: boolean;
  compiler: string;
  explainWithModel: boolean;
}

export function setting<Key extends keyof Settings>(key: Key): Settings[Key] {
  return vscode.workspace.getConfiguration('faros').get(key) as Settings[Key];
}

export function onSettingChange(keys: (keyof Settings)[], listener: () => void): vscode.Disposable {
  return vscode.workspace.onDidChangeConfiguration((event) => {
    if (keys.some((key) => event.affectsConfiguration(`faros.${key}`))) listener();
  });
}

export function workspaceFolders(): string[] {
  const folders = vscode.workspace.workspaceFolders ?? [];
  return folders.filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => uri.fsPath);
}

/** A path from a setting: absolute, under `~`, or relative to the first workspace folder. */
export function settingPath(given: string): string {
  const [base = os.homedir()] = workspaceFolders();
  const spelled = given
    .replace('${workspaceFolder}', () => base)
    .replace(/^~(?=$|[\\/])/, () => os.homedir());
  return path.resolve(base, spelled);
}
