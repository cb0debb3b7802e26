// "Study Flags and Pass Orders": asks for the variants of the open source, and shows their timings.
import path from 'node:path';
import * as vscode from 'vscode';
import { splitWords } from '../process/words.js';
import type { StudyJson } from '../reports/command-json.js';
import { kindOfVariant } from '../studies/variants.js';
import { UserError, messageOf } from '../support/errors.js';
import { complaintOf, requireTrust } from './runner.js';
import type { Services } from './services.js';
import { setting } from './settings.js';
import { plain } from './ui.js';

/** What was last chosen for a source. */
interface Answers {
  variants?: string[];
  common?: string;
  args?: string;
  inProcess?: boolean;
}

export interface StudiedSource {
  file: string;
  cwd: string;
  last: Answers;
  remember: (answers: Answers) => Thenable<void>;
}

const USUAL = ['-O2', '-O3', '-O3 -march=native'];
export const PRESETS = [...USUAL, '-O3 -march=native -ffast-math', '-Os', '-O1', '-O0'];

export function activate(services: Services): void {
  services.command('study', async () => {
    const source = await activeSource(services.context);
    const args = await askForStudy(source);
    if (!args) return;
    const title = `Studying ${path.basename(source.file)}`;
    const result = await services.runner.run({ title, args, cwd: source.cwd });
    if (!result) return;
    // A variant that fails leaves the others' results.
    if (result.stdout === '') throw new UserError(complaintOf(result));
    const { config, programs } = JSON.parse(result.stdout) as StudyJson;
    await vscode.commands.executeCommand('faros.showTimings', {
      config,
      program: programs[0]?.name,
    });
    for (const warning of [
      ...(result.code === 0 ? [] : [complaintOf(result)]),
      ...result.warnings.slice(0, 2),
    ])
      void vscode.window
        .showWarningMessage(plain(warning), 'Show Log')
        .then((chosen) => chosen && services.log.show());
  });
}

/** The open source, saved, with the folder that its flags and arguments are relative to. */
export async function activeSource(context: vscode.ExtensionContext): Promise<StudiedSource> {
  requireTrust();
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== 'file') throw new UserError('Open the source to study first.');
  if (document.isDirty) await document.save();
  const file = document.uri.fsPath;
  const key = `study.1.${file}`;
  const answers = (): Answers => context.workspaceState.get<Answers>(key, {});
  return {
    file,
    cwd: vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? path.dirname(file),
    last: answers(),
    remember: (more) => context.workspaceState.update(key, { ...answers(), ...more }),
  };
}

export function variantOption(text: string): string {
  return `--${kindOfVariant(text)}=${text}`;
}

export function askForWords(
  title: string,
  prompt: string,
  value = '',
): Thenable<string | undefined> {
  const validateInput = (text: string): string | undefined => {
    try {
      return void splitWords(text);
    } catch (error) {
      return plain(messageOf(error));
    }
  };
  return vscode.window.showInputBox({ title, prompt, value, validateInput, ignoreFocusOut: true });
}

/** The end of the command line: the source, and what all its variants share. */
export async function askForCommon(
  source: StudiedSource,
  title: string,
): Promise<string[] | undefined> {
  const prompt = 'What else it needs to compile, such as -fopenmp util.c -lm. May be empty.';
  const common = await askForWords(title, prompt, source.last.common);
  if (common === undefined) return undefined;
  await source.remember({ common });
  return [source.file, '--', ...splitWords(common)];
}

async function askForStudy(source: StudiedSource): Promise<string[] | undefined> {
  const title = `Study ${path.basename(source.file)}`;
  const variants = await askForVariants(source, title);
  const common = variants && (await askForCommon(source, title));
  const args =
    common &&
    (await askForWords(title, "The program's arguments. May be empty.", source.last.args));
  if (!variants || !common || args === undefined) return undefined;
  await source.remember({ args });
  return [
    'study',
    '--format=json',
    `--run=${setting('repetitions')}`,
    `--args=${args}`,
    ...variants,
    ...common,
  ];
}

async function askForVariants(source: StudiedSource, title: string): Promise<string[] | undefined> {
  const { variants: last = USUAL, inProcess: wasInProcess } = source.last;
  const known = [...new Set([...last, ...PRESETS])].map((text) => ({
    text,
    label: plain(text),
    picked: last.includes(text),
  }));
  const typing = { label: 'Other flags or pass pipelines…' };
  const listing = { label: 'Variants from a file…', description: 'one on each line' };
  const timer = {
    label: 'Time main alone',
    description: 'for tiny programs',
    picked: wasInProcess,
  };
  const line = { label: '', kind: vscode.QuickPickItemKind.Separator };
  const picked = await vscode.window.showQuickPick<vscode.QuickPickItem>(
    [...known, line, typing, listing, line, timer],
    {
      title,
      placeHolder: 'The variants to compare',
      canPickMany: true,
    },
  );
  if (!picked) return undefined;
  const variants = known.filter((item) => picked.includes(item)).map(({ text }) => text);
  while (picked.includes(typing)) {
    const text = await askForWords(
      title,
      `Variant ${variants.length + 1}, such as -O2 -funroll-loops, or sroa,gvn. Leave it empty to go on.`,
    );
    if (text === undefined) return undefined;
    if (text.trim() === '') break;
    variants.push(text.trim());
  }
  const defaultUri = vscode.Uri.file(source.cwd);
  const files = picked.includes(listing)
    ? await vscode.window.showOpenDialog({ title: 'Variants', defaultUri })
    : [];
  if (!files) return undefined;
  if (variants.length + files.length === 0) throw new UserError('Choose at least one variant.');
  const inProcess = picked.includes(timer);
  await source.remember({ variants, inProcess });
  return [
    ...variants.map(variantOption),
    ...files.map(({ fsPath }) => `--variants=${fsPath}`),
    ...(inProcess ? ['--in-process'] : []),
  ];
}
