// The questions of "Create Config". Each is asked only where there is a choice, and Enter accepts.
import * as vscode from 'vscode';
import type { Draft } from '../harness/scaffold/config.js';
import { isMpiSwitch } from '../harness/scaffold/names.js';
import { askForArguments } from './config-arguments.js';
import { plain } from './ui.js';

/** Gives the flags of `faros init`, or nothing if the user left. `draftWith` tries some flags. */
export async function askForChoices(
  draftWith: (flags: string[]) => Promise<Draft | undefined>,
): Promise<string[] | undefined> {
  const flags: string[] = [];
  let draft = await draftWith(flags);
  // An answer other than the default may change what is left to ask.
  const settle = async (
    flag: string,
    answer: string | undefined,
    usual?: string,
  ): Promise<void> => {
    if (answer === undefined) draft = undefined;
    else if (answer !== usual) {
      flags.push(flag + answer);
      draft = await draftWith(flags);
    }
  };

  if (draft && draft.compilers.length > 1) {
    await settle(
      '--compiler=',
      await pick('Compiler', 'The compiler of both builds', draft.compilers),
      draft.compilers[0],
    );
  }
  const asked = new Set<string>();
  for (let option; (option = draft?.options.find(({ name }) => !asked.has(name)));) {
    const { name, value, values } = option;
    asked.add(name);
    // The builds are timed as one process, so MPI stays off unless the project is in doubt without it.
    if (isMpiSwitch(name) && value !== '' && draft?.doubts.length === 0) continue;
    const prompt = `The value of ${name} in both builds`;
    const answer = await (values.length > 0
      ? pick(name, prompt, [value, ...values.filter((each) => each !== value)], value !== '')
      : type(name, prompt));
    await settle(`--option=${name}=`, answer, value);
  }
  if (draft && draft.targets.length > 1) {
    await settle(
      '--target=',
      await pick('Target', 'The executable to build and run', draft.targets),
      draft.targets[0],
    );
  }
  if (!draft?.readsArguments) return draft && flags;
  const args = await askForArguments(
    draft,
    "The program's arguments. A run of about a second is best.",
  );
  return args === undefined ? undefined : [...flags, ...(args ? [`--args=${args}`] : [])];
}

const optionsOf = (subject: string): { title: string; ignoreFocusOut: boolean } => ({
  title: plain(`Create Config: ${subject}`),
  ignoreFocusOut: true,
});

async function pick(
  subject: string,
  placeHolder: string,
  values: string[],
  hasDefault = true,
): Promise<string | undefined> {
  const items = values.filter(Boolean).map((value, index) => ({
    value,
    label: plain(value),
    description: index === 0 && hasDefault ? 'default' : undefined,
  }));
  return (await vscode.window.showQuickPick(items, { ...optionsOf(subject), placeHolder }))?.value;
}

const type = async (subject: string, prompt: string): Promise<string | undefined> =>
  vscode.window.showInputBox({ ...optionsOf(subject), prompt: plain(prompt) });
