// Asks for a program's arguments, beside its project's examples and the options of its usage text.
import * as vscode from 'vscode';
import type { Draft } from '../harness/scaffold/config.js';
import { plain } from './ui.js';

interface Row extends vscode.QuickPickItem {
  /** Choosing the row answers with these arguments. */
  args?: string;
  /** Choosing the row adds this to what is typed. */
  addition?: string;
}

/** Empty if none were given, and undefined if the user left. `isAgain`: some were tried already. */
export function askForArguments(
  { examples, usage }: Draft,
  prompt: string,
  isAgain = false,
): Promise<string | undefined> {
  const untyped: Row = isAgain
    ? { label: 'Keep the arguments' }
    : examples.length > 0
      ? { label: 'Automatic', description: 'none, or else the first example that runs' }
      : { label: 'No arguments' };
  const known: Row[] = [
    ...examples.map((args) => ({ args, label: plain(args), description: "the project's example" })),
    ...usage.map(({ option, meaning }) => ({
      addition: /^[\w-]+=?/.exec(option)?.[0].replace(/[^=]$/, '$& '),
      label: plain(option),
      description: plain(meaning),
    })),
  ];
  const picker = vscode.window.createQuickPick<Row>();
  picker.title = 'Create Config: Arguments';
  picker.placeholder = prompt;
  picker.ignoreFocusOut = true;
  const list = (): void => {
    const typed = picker.value.trim();
    const first = typed ? { label: plain(typed), description: 'run with these' } : untyped;
    picker.items = [first, ...known].map((row) => ({ ...row, alwaysShow: true }));
    picker.activeItems = picker.items.slice(0, 1);
  };
  return new Promise<string | undefined>((resolve) => {
    picker.onDidChangeValue(list);
    picker.onDidHide(() => resolve(undefined));
    picker.onDidAccept(() => {
      const { args = picker.value.trim(), addition } = picker.selectedItems[0] ?? {};
      if (addition === undefined) return resolve(args);
      picker.value = `${args} ${addition}`.trimStart();
      list();
    });
    list();
    picker.show();
  }).finally(() => picker.dispose());
}
