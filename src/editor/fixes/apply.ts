// Changes sources in one step that Undo takes back, and saves them.
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { editsBetween } from '../../ide/edits.js';
import { UserError } from '../../support/errors.js';
import { splitLines } from '../../support/text.js';
import { writeNamed } from '../../support/whole-file.js';
import { uriOf } from '../ui.js';

export interface Change {
  path: string;
  /** Gives the new contents, or throws if the change no longer fits. */
  edit: (bytes: Buffer) => Buffer | Promise<Buffer>;
}

/** A source that was changed. */
export interface Applied {
  document: vscode.TextDocument;
  /** Its text until then. */
  before: string;
}

interface Source extends Applied, Pick<Change, 'edit'> {
  /** The editor would change other bytes when it saves: letters that it cannot decode, or line ends. */
  isFragile: boolean;
}

/** Makes all of the changes or none. `label` and `description` are for a question, if one is needed. */
export async function applyChanges(
  changes: readonly Change[],
  label: string,
  description: string,
): Promise<Applied[]> {
  const sources: Source[] = [];
  for (const { path: file, edit } of changes) {
    const document = await vscode.workspace.openTextDocument(uriOf(file));
    const saved = await readFile(document.uri.fsPath);
    const newline = document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
    const shown = splitLines(await textOf(saved, document)).join(newline);
    const isFragile = !saved.equals(await bytesOf(shown, document));
    sources.push({ document, before: document.getText(), edit, isFragile });
  }
  if (sources.some(({ isFragile }) => isFragile)) return applyOnDisk(sources, label, description);
  await applyInEditor(sources);
  return sources;
}

const textOf = (bytes: Buffer, { encoding }: vscode.TextDocument): Thenable<string> =>
  vscode.workspace.decode(bytes, { encoding });

const bytesOf = async (text: string, { encoding }: vscode.TextDocument): Promise<Buffer> =>
  Buffer.from(await vscode.workspace.encode(text, { encoding }));

const nameOf = ({ document }: Source): string => path.basename(document.uri.fsPath);

async function applyInEditor(sources: readonly Source[]): Promise<void> {
  const all = new vscode.WorkspaceEdit();
  for (const { document, before, edit } of sources) {
    const after = await textOf(await edit(await bytesOf(before, document)), document);
    for (const { from, to, text } of editsBetween(before, after))
      all.replace(document.uri, new vscode.Range(from, 0, to, 0), text);
  }
  const isUnchanged = sources.every(({ document, before }) => document.getText() === before);
  if (!isUnchanged || !(await vscode.workspace.applyEdit(all)))
    throw new UserError(
      `${sources.map(nameOf).join(' or ')} is read-only or was being edited. Nothing was changed.`,
    );
  for (const source of sources) {
    if (source.document.isDirty && !(await source.document.save()))
      throw new UserError(`${nameOf(source)} was edited, but could not be saved.`);
  }
}

async function applyOnDisk(
  sources: readonly Source[],
  label: string,
  description: string,
): Promise<Applied[]> {
  const unsaved = sources.find(({ document }) => document.isDirty);
  if (unsaved) throw new UserError(`Save or revert your changes to ${nameOf(unsaved)} first.`);
  const fragile = sources.filter(({ isFragile }) => isFragile).map(nameOf);
  const detail = `${description}\n\nSaving in the editor would change other letters or line ends of ${fragile.join(' and ')}. So the edit goes straight to the disk.`;
  if (!(await vscode.window.showWarningMessage(label, { modal: true, detail }, 'Apply'))) return [];
  const writes = await Promise.all(
    sources.map(async ({ document: { uri }, edit }) => ({
      file: uri.fsPath,
      bytes: await edit(await readFile(uri.fsPath)),
    })),
  );
  for (const { file, bytes } of writes) await writeNamed(file, (draft) => writeFile(draft, bytes));
  return [...sources];
}
