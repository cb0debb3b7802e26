import * as vscode from 'vscode';
import type { CandidateResult } from '../../fixes/trials/model.js';
import { editsFor, partsOf } from '../../ide/edits.js';
import { UserError } from '../../support/errors.js';
import { prosePlain } from '../../support/prose.js';
import { uriOf } from '../ui.js';

/** Offers a candidate's edits in the refactor preview. Gives the documents that the user let change. */
export async function applyCandidate({
  patch,
  paths,
  title,
  promise,
}: CandidateResult): Promise<vscode.TextDocument[]> {
  const edit = new vscode.WorkspaceEdit();
  const label = prosePlain(title);
  const metadata = {
    label,
    description: `You promise: ${prosePlain(promise)}`,
    needsConfirmation: true,
  };
  const versions = new Map<vscode.TextDocument, number>();
  for (const [index, part] of partsOf(patch).entries()) {
    const document = await vscode.workspace.openTextDocument(uriOf(paths[index] ?? ''));
    const edits = editsFor(document.getText(), part);
    if (!edits)
      throw new UserError('This code has changed since the fixes were tried. Try them again.');
    for (const { from, to, text } of edits)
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
