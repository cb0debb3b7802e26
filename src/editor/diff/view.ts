// The diff editor: a source twice, each side with its build's findings under their lines.
import path from 'node:path';
import * as vscode from 'vscode';
import type { DiffRequest } from '../../ide/protocol.js';
import { UserError, messageOf } from '../../support/errors.js';
import { changesVerdict } from '../../timing/sameness.js';
import type { Model } from '../model.js';
import { activePath, plain, setContext, uriOf } from '../ui.js';

export const diffScheme = 'faros-diff';

type Address = Pick<DiffRequest, 'before' | 'after' | 'source' | 'side'>;

/** The name of the build that a side shows. */
export const buildNameOf = (side: vscode.Uri): string => path.posix.dirname(side.path).slice(1);

export class DiffView implements vscode.Disposable {
  private options: Pick<DiffRequest, 'raw' | 'filter'> = { raw: false, filter: {} };
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly disposables: vscode.Disposable[];

  constructor(private readonly model: Model) {
    const provideTextDocumentContent = (uri: vscode.Uri): Promise<string> =>
      model.core.diffSide(this.requestOf(uri)).then(({ text }) => text, messageOf);
    const provider = { onDidChange: this.changed.event, provideTextDocumentContent };
    this.disposables = [
      vscode.workspace.registerTextDocumentContentProvider(diffScheme, provider),
      model.onDidChangeShown(() => this.refresh()),
    ];
  }

  /**
   * Compares two builds, by id. Without `at`, it opens at the first regression. `at.source` is a
   * source's key in the second build, and `at.line` a line of its text as compiled.
   */
  async show(before: string, after: string, at?: { source: string; line: number }): Promise<void> {
    const list = await this.model.core.changes(before, after);
    if (list.obstacle) throw new UserError(list.obstacle);
    const active = list.sources.find((key) => uriOf(key).fsPath === activePath());
    const first = list.changes.find(({ source }) => list.sources.includes(source));
    const source = (at ?? first)?.source ?? active ?? list.sources[0] ?? '';
    const line = (at ?? first)?.line;
    const name = path.win32.basename(source);
    const uriFor = (side: Address['side']): vscode.Uri =>
      vscode.Uri.from({
        scheme: diffScheme,
        // It ends with the source's name, from which the editor tells the language.
        path: `/${list[side].name}/${name}`,
        query: JSON.stringify({ before, after, source, side } satisfies Address),
      });
    const { sourceLines } = await this.model.core.diffSide(this.requestOf(uriFor('after')));
    // With no change to show, it opens at the first verdict, below any licence and includes.
    const firstNoted = sourceLines.findIndex((each, index) => sourceLines[index + 1] === each);
    const row = Math.max(0, line === undefined ? firstNoted : sourceLines.indexOf(line));
    const title = `${name}: ${list.before.name} ↔ ${list.after.name}`;
    const options = { selection: new vscode.Range(row, 0, row, 0), preview: true };
    await vscode.commands.executeCommand(
      'vscode.diff',
      uriFor('before'),
      uriFor('after'),
      title,
      options,
    );
    const verdict = changesVerdict(list.changes.length, list.sameness);
    if (list.sameness && !at) void vscode.window.showWarningMessage(plain(verdict));
    else if (list.changes.length === 0)
      void vscode.window.setStatusBarMessage(plain(verdict), 8000);
  }

  /** The side that has the cursor, and the source line that the cursor is on. */
  async cursor(): Promise<{ request: DiffRequest; line: number }> {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.uri.scheme !== diffScheme)
      throw new UserError('Run "FAROS: Compare Builds" first.');
    const request = this.requestOf(editor.document.uri);
    const { sourceLines } = await this.model.core.diffSide(request);
    return { request, line: sourceLines[editor.selection.active.line] ?? 1 };
  }

  setOptions(options: Partial<DiffView['options']>): void {
    this.options = { ...this.options, ...options };
    setContext('showsRawRemarks', this.options.raw);
    this.refresh();
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }

  requestOf(uri: vscode.Uri): DiffRequest {
    return { ...(JSON.parse(uri.query) as Address), ...this.options };
  }

  private refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === diffScheme) this.changed.fire(uri);
    }
  }
}
