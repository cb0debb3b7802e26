// Keeps the findings of each open source at their place in its text, through edits and compiles.
import * as vscode from 'vscode';
import type { FileView } from '../ide/protocol.js';
import type { Model } from './model.js';

const typingPauseMs = 120;
const mostCharacters = 8 << 20;

interface Tracked {
  view: FileView | undefined;
  /** The newest request. */
  pending: Promise<void>;
  timer?: NodeJS.Timeout | undefined;
}

/** Remarks can be about any language, so only what is surely no source is left out. */
const isSource = ({ uri, languageId }: vscode.TextDocument): boolean =>
  uri.scheme === 'file' && !/^(?:faros-remarks|yaml|jsonc?|markdown|log)$/.test(languageId);

export class Documents implements vscode.Disposable {
  private readonly tracked = new Map<vscode.TextDocument, Tracked>();
  private readonly changed = new vscode.EventEmitter<vscode.TextDocument>();
  readonly onDidChange = this.changed.event;
  private readonly disposables: vscode.Disposable[];

  constructor(
    private readonly model: Model,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const { workspace } = vscode;
    this.disposables = [
      model.onDidChangeFindings(() =>
        [...this.tracked.keys()].forEach((each) => this.refresh(each)),
      ),
      workspace.onDidOpenTextDocument((document) => this.opened([document])),
      workspace.onDidCloseTextDocument((document) => this.closed(document)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const tracked = this.tracked.get(document);
        if (!tracked?.view || contentChanges.length === 0) return;
        clearTimeout(tracked.timer);
        tracked.timer = setTimeout(() => this.refresh(document), typingPauseMs);
      }),
    ];
    this.opened(workspace.textDocuments);
  }

  isOpen(uri: vscode.Uri): boolean {
    return [...this.tracked.keys()].some((document) => document.uri.fsPath === uri.fsPath);
  }

  /** The last view. It may be one edit behind. */
  viewOf(document: vscode.TextDocument): FileView | undefined {
    return this.tracked.get(document)?.view;
  }

  /** The view of the text as it is now. */
  async currentViewOf(document: vscode.TextDocument): Promise<FileView | undefined> {
    const tracked = this.tracked.get(document);
    if (tracked?.timer) this.refresh(document);
    if (tracked && (!tracked.view || this.model.progress.remaining === 0)) await tracked.pending;
    return tracked?.view;
  }

  dispose(): void {
    for (const { timer } of this.tracked.values()) clearTimeout(timer);
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private opened(documents: readonly vscode.TextDocument[]): void {
    for (const document of documents.filter(isSource)) {
      this.tracked.set(document, { view: undefined, pending: Promise.resolve() });
      this.refresh(document);
    }
    const paths = [...this.tracked.keys()].map(({ uri }) => uri.fsPath);
    this.model.inBackground(this.model.core.setOpenSources(paths));
  }

  private closed(document: vscode.TextDocument): void {
    clearTimeout(this.tracked.get(document)?.timer);
    if (this.tracked.delete(document)) this.changed.fire(document);
  }

  private refresh(document: vscode.TextDocument): void {
    const tracked = this.tracked.get(document);
    if (!tracked) return;
    clearTimeout(tracked.timer);
    tracked.timer = undefined;
    const text = document.getText();
    if (text.length > mostCharacters)
      return this.log.warn(`${document.fileName} is too large to annotate.`);
    const pending = this.model.core.fileView(document.uri.fsPath, text).then((view) => {
      if (tracked.pending !== pending || (!view && !tracked.view)) return;
      tracked.view = view;
      this.changed.fire(document);
    });
    this.model.inBackground((tracked.pending = pending));
  }
}
