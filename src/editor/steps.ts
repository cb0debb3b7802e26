// "Show Passes Step by Step": a tree of the passes that changed each function, each opening a diff.
import path from 'node:path';
import * as vscode from 'vscode';
import type { StepsJson } from '../reports/command-json.js';
import { describeStep } from '../reports/timing/steps.js';
import type { FunctionSteps, Step } from '../studies/history.js';
import { plural } from '../support/text.js';
import type { Services } from './services.js';
import {
  PRESETS,
  activeSource,
  askForCommon,
  askForWords,
  variantOption,
  type StudiedSource,
} from './study.js';
import { Tree, parent, type Node } from './trees/tree.js';
import { plain, setContext } from './ui.js';

export function activate({ context, own, command, runner }: Services): void {
  let rows: Node[] = [];
  const tree = new Tree('faros.steps', () => rows);
  own(tree);
  command('showSteps', async () => {
    const source = await activeSource(context);
    const name = path.basename(source.file);
    const title = `Passes of ${name}`;
    const variant = await askForVariant(source, title);
    const common = variant && (await askForCommon(source, title));
    if (!variant || !common) return;
    const args = ['study', '--steps', variantOption(variant), ...common];
    const result = await runner.json<StepsJson>({
      title,
      args,
      cwd: source.cwd,
    });
    if (!result) return;
    rows = rowsOf(result.variants.flatMap(({ functions }) => functions));
    tree.view.description = `${name} · ${variant}`;
    tree.view.message = rows.length === 0 ? 'No pass changed a function.' : undefined;
    tree.refresh();
    setContext('hasSteps', true);
    await vscode.commands.executeCommand('faros.steps.focus');
  });
}

async function askForVariant({ last }: StudiedSource, title: string): Promise<string | undefined> {
  const other = { label: 'Other flags or a pass pipeline…', text: undefined };
  const known = [...new Set([...(last.variants ?? []), ...PRESETS])].map((text) => ({
    text,
    label: plain(text),
  }));
  const picked = await vscode.window.showQuickPick([...known, other], {
    title,
    placeHolder: 'How to optimize it',
  });
  if (picked !== other) return picked?.text;
  return (
    await askForWords(title, 'Flags, such as -O2 -funroll-loops, or a pipeline, such as sroa,gvn.')
  )?.trim();
}

function rowsOf(functions: FunctionSteps[]): Node[] {
  const remaining = functions.filter(({ removed }) => !removed);
  const removed = functions.filter((each) => each.removed).map((each) => functionRow(each, false));
  const rest = { label: 'Inlined or removed', description: plural(removed.length, 'function') };
  return [
    ...remaining.map((each) => functionRow(each, remaining.length === 1)),
    ...(removed.length > 0 ? [parent(rest, removed, false)] : []),
  ];
}

function functionRow({ name, symbol, steps }: FunctionSteps, isOpen: boolean): Node {
  const item = {
    label: name,
    description: plural(steps.length, 'step'),
    tooltip: symbol,
    iconPath: new vscode.ThemeIcon('symbol-function'),
  };
  return parent(
    item,
    steps.map((step, index) => stepRow(name, step, index + 1)),
    isOpen,
  );
}

function stepRow(functionName: string, step: Step, number: number): Node {
  const sides = [step.before, step.after].map((file) => vscode.Uri.file(file));
  const title = `${functionName}: ${number}. ${step.pass}`;
  return {
    label: `${number}. ${step.pass}`,
    description: describeStep(step),
    // The focus stays in the tree, so that the keyboard can walk through the steps.
    command: {
      command: 'vscode.diff',
      title: 'Show Changes',
      arguments: [...sides, title, { preserveFocus: true }],
    },
  };
}
