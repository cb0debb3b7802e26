import type * as vscode from 'vscode';
import * as analyze from './analyze.js';
import * as assembly from './assembly.js';
import * as availability from './availability.js';
import * as configEditing from './config-editing.js';
import * as createConfig from './create-config.js';
import * as diagnostics from './diagnostics.js';
import * as diffCommands from './diff/commands.js';
import * as diffLineNumbers from './diff/line-numbers.js';
import * as doctor from './doctor.js';
import * as example from './example.js';
import * as explain from './explain.js';
import * as exporting from './export.js';
import * as fixes from './fixes.js';
import * as harnessCommands from './harness/commands.js';
import * as compileProblems from './harness/compile-problems.js';
import * as interrupted from './harness/interrupted.js';
import * as tasks from './harness/tasks.js';
import * as hover from './hover.js';
import * as labels from './labels.js';
import * as locate from './locate.js';
import * as panel from './panel.js';
import { createServices } from './services.js';
import * as statusBar from './status-bar.js';
import * as steps from './steps.js';
import * as study from './study.js';
import * as changesTree from './trees/changes.js';
import * as findingsTree from './trees/findings.js';
import * as hotLoopsTree from './trees/hot-loops.js';
import * as programsTree from './trees/programs.js';
import * as tune from './tune.js';
import * as watcher from './watcher.js';

// prettier-ignore
const features = [
  watcher, diagnostics, labels, hover, statusBar, locate, availability,
  programsTree, hotLoopsTree, findingsTree, changesTree, diffCommands, diffLineNumbers,
  tasks, interrupted, harnessCommands, compileProblems, configEditing, panel,
  analyze, createConfig, fixes, tune, assembly, exporting, explain, doctor, study, steps, example,
];

export function activate(context: vscode.ExtensionContext): void {
  const services = createServices(context);
  for (const feature of features) feature.activate(services);
}
