import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { StructuredPatch } from 'diff';
import * as vscode from 'vscode';
import { bytesOfPatch } from '../../fixes/patch.js';
import type { CandidateResult } from '../../fixes/trials/model.js';
import { editsBetween } from '../../ide/edits.js';
import { partsOf, patchedBytes } from '../../source/patches.js';
import { UserError } from '../../support/errors.js';
import { prosePlain } from '../../support/prose.js';
import { splitLines } from '../../support/text.js';
import { writeNamed } from '../../support/whole-file.js';
import { uriOf } from '../ui.js';

interface Source {
  document: vscode.TextDocument;
  part: StructuredPatch;
  /** The editor would change other bytes when it saves: letters that it cannot decode, or line ends. */
  isFragile: boolean;
}

/** Offers a candidate's edits to the user. Gives the documents that the user let change. */
export async function applyCandidate(candidate: CandidateResult): Promise<vscode.TextDocument[]> {
  const sources: Source[] = [];
  for (const [index, part] of partsOf(bytesOfPatch(candidate)).entries()) {
    const document = await vscode.workspace.openTextDocument(uriOf(candidate.paths[index] ?? ''));
    const saved = await readFile(document.uri.fsPath);
    const newline = document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
    const shown = splitLines(await textOf(saved, document)).join(newline);
    sources.push({ document, part, isFragile: !saved.equals(await bytesOf(shown, document)) });
  }
  const label = prosePlain(candidate.title);
  const description = `You promise: ${prosePlain(candidate.promise)}`;
  const apply = sources.some(({ isFragile }) => isFragile) ? applyOnDisk : applyInPreview;
  return apply(sources, label, description);
}

const textOf = (bytes: Buffer, { encoding }: vscode.TextDocument): Thenable<string> =>
  vscode.workspace.decode(bytes, { encoding });

const bytesOf = async (text: string, { encoding }: vscode.TextDocument): Promise<Buffer> =>
  Buffer.from(await vscode.workspace.encode(text, { encoding }));

function patched(bytes: Buffer, part: StructuredPatch): Buffer {
  const after = patchedBytes(bytes, part);
  if (after) return after;
  throw new UserError('This code has changed since the fixes were tried. Try them again.');
}

async function applyInPreview(
  sources: readonly Source[],
  label: string,
  description: string,
): Promise<vscode.TextDocument[]> {
  const edit = new vscode.WorkspaceEdit();
  const metadata = { label, description, needsConfirmation: true };
  const versions = new Map<vscode.TextDocument, number>();
  for (const { document, part } of sources) {
    const before = document.getText();
    const after = await textOf(patched(await bytesOf(before, document), part), document);
    for (const { from, to, text } of editsBetween(before, after))
      edit.replace(document.uri, new vscode.Range(from, 0, to, 0), text, metadata);
    versions.set(document, document.version);
  }
  const previewed = vscode.workspace.applyEdit(edit, { isRefactoring: true });
  // The preview starts with nothing ticked.
  vscode.window.setStatusBarMessage('Tick the edit in Refactor Preview, then Apply.', previewed);
  await previewed;
  return [...versions]
    .filter(([document, version]) => document.version !== version)
    .map(([document]) => document);
}

async function applyOnDisk(
  sources: readonly Source[],
  label: string,
  description: string,
): Promise<vscode.TextDocument[]> {
  const nameOf = ({ document }: Source): string => path.basename(document.uri.fsPath);
  const unsaved = sources.find(({ document }) => document.isDirty);
  if (unsaved) throw new UserError(`Save or revert your changes to ${nameOf(unsaved)} first.`);
  const fragile = sources.filter(({ isFragile }) => isFragile).map(nameOf);
  const detail = `${description}\n\nSaving in the editor would change other letters or line ends of ${fragile.join(' and ')}. So the edit goes straight to the disk, with no preview.`;
  if (!(await vscode.window.showWarningMessage(label, { modal: true, detail }, 'Apply'))) return [];
  const writes = await Promise.all(
    sources.map(async ({ document: { uri }, part }) => ({
      file: uri.fsPath,
      bytes: patched(await readFile(uri.fsPath), part),
    })),
  );
  for (const { file, bytes } of writes) await writeNamed(file, (draft) => writeFile(draft, bytes));
  return sources.map(({ document }) => document);
}
