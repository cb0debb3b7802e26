// Asks for the side bar's filter, one key at a time.
import * as vscode from 'vscode';
import type { Filter } from '../../findings/filter.js';
import { topics } from '../../findings/model.js';
import { percent } from '../../findings/time/words.js';
import { remarkKinds } from '../../remarks/model.js';

type Key = keyof Filter;

const names: Record<Key, string> = {
  topic: 'Topic',
  kind: 'Kind',
  pass: 'Pass',
  name: 'Remark name',
  function: 'Function',
  file: 'File',
  exclude: 'Leave out files',
  minShare: 'Least share of the time',
  minHotness: 'Least hotness',
  system: 'System headers',
  all: 'Minor findings',
};
const keys = Object.keys(names) as Key[];

const prompts = {
  pass: 'Passes, such as licm or loop-*',
  name: 'Names of remarks, such as TooCostly',
  function: 'Parts of function names',
  file: 'Files, folders or globs, such as src/solver',
  exclude: 'Files, folders or globs, such as third_party',
};

const textOf = (value: Filter[Key]): string =>
  value === true ? 'shown' : Array.isArray(value) ? value.join(', ') : value ? String(value) : '';

/** A share is shown as a percentage. */
const shownText = (filter: Filter, key: Key): string =>
  key === 'minShare' && filter.minShare ? percent(filter.minShare) : textOf(filter[key]);

export function describeFilter(filter: Filter): string {
  const used = keys.filter((key) => textOf(filter[key]));
  return used.map((key) => `${names[key].toLowerCase()} ${shownText(filter, key)}`).join('; ');
}

/** Undefined if the user backs out. */
export async function editFilter(filter: Filter): Promise<Filter | undefined> {
  const items = keys.map((key) => ({
    key,
    label: names[key],
    description: shownText(filter, key),
  }));
  const key = (await vscode.window.showQuickPick(items, { placeHolder: 'Filter findings by' }))
    ?.key;
  const value = key && (await askFor(key, filter));
  if (key === undefined || value === undefined) return undefined;
  const { [key]: _, ...others } = filter;
  return textOf(value) ? { ...others, [key]: value } : others;
}

async function askFor(key: Key, filter: Filter): Promise<Filter[Key]> {
  if (key === 'system' || key === 'all') return !filter[key];
  if (key === 'topic') return pickMany([...topics, 'alignment'], filter.topic);
  if (key === 'kind') return pickMany(remarkKinds, filter.kind);
  if (key === 'minShare') return askForShare(shownText(filter, key));
  const value = textOf(filter[key]);
  if (key === 'minHotness') {
    const validateInput = (text: string): string =>
      /^\d*$/.test(text) ? '' : 'Expected a whole number.';
    const text = await vscode.window.showInputBox({
      value,
      validateInput,
      prompt: 'How often the profile ran the code',
    });
    return text === undefined ? undefined : Number(text);
  }
  const text = await vscode.window.showInputBox({
    value,
    prompt: `${prompts[key]}, with commas between`,
  });
  return text
    ?.split(',')
    .map((word) => word.trim())
    .filter(Boolean);
}

async function askForShare(value: string): Promise<number | undefined> {
  const shareIn = (text: string): number => Number(text.replace('%', '')) / 100;
  const text = await vscode.window.showInputBox({
    value,
    validateInput: (typed) =>
      shareIn(typed) >= 0 && shareIn(typed) <= 1 ? '' : 'Expected a percentage.',
    prompt: "The loop's percentage of the profiled time",
  });
  return text === undefined ? undefined : shareIn(text);
}

async function pickMany(
  choices: readonly string[],
  picked: string[] = [],
): Promise<string[] | undefined> {
  const items = choices.map((label) => ({ label, picked: picked.includes(label) }));
  return (await vscode.window.showQuickPick(items, { canPickMany: true }))?.map(
    ({ label }) => label,
  );
}
