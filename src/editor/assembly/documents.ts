// The read-only documents that hold machine code, with their samples and their way back to the source.
import path from 'node:path';
import * as vscode from 'vscode';
import type { Assembly } from '../../assembly/model.js';
import { assemblyRows, shareText, type AssemblyRow } from '../../reports/assembly.js';
import { sideBySide } from '../../reports/assembly-sides.js';
import { shownPath } from '../pickers.js';
import { uriOf } from '../ui.js';
import { scrollTogether } from './scrolling.js';

const scheme = 'faros-assembly';

interface Listing {
  rows: AssemblyRow[];
  /** The source that the rows' lines are in. Absent for a patched text, which is in no file. */
  source?: string;
}

export type Side = [name: string, assembly: Assembly];

/** From this part of a loop's samples on, a figure stands out. */
const HOT = 0.1;

export class AssemblyDocuments implements vscode.Disposable {
  private readonly listings = new Map<string, Listing>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly shares = vscode.window.createTextEditorDecorationType({
    before: { width: '7ch', color: new vscode.ThemeColor('editorLineNumber.foreground') },
  });
  private readonly differences = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('editor.rangeHighlightBackground'),
  });
  private scrolling: vscode.Disposable | undefined;
  private readonly disposables: vscode.Disposable[];

  constructor() {
    const { workspace, window, languages } = vscode;
    const provideTextDocumentContent = (uri: vscode.Uri): string => {
      const rows = this.listings.get(uri.toString())?.rows;
      return rows?.map(({ text }) => text).join('\n') ?? '; Run "FAROS: Show Assembly" again.';
    };
    const provideDefinition = (
      { uri }: vscode.TextDocument,
      position: vscode.Position,
    ): vscode.Location | undefined => {
      const { rows, source } = this.listings.get(uri.toString()) ?? {};
      const line = rows?.[position.line]?.line;
      if (source === undefined || line === undefined) return undefined;
      return new vscode.Location(uriOf(source), new vscode.Position(line - 1, 0));
    };
    const provider = { onDidChange: this.changed.event, provideTextDocumentContent };
    this.disposables = [
      this.shares,
      this.differences,
      workspace.registerTextDocumentContentProvider(scheme, provider),
      languages.registerDefinitionProvider({ scheme }, { provideDefinition }),
      window.onDidChangeVisibleTextEditors(() => this.draw()),
      workspace.onDidChangeTextDocument(
        ({ document }) => document.uri.scheme === scheme && this.draw(),
      ),
    ];
  }

  async show(assembly: Assembly): Promise<void> {
    const { origin } = assembly;
    const rows = assemblyRows(assembly, { shownPath });
    const name = origin.kind === 'build' ? origin.build : '';
    const uri = this.keep('alone', [name, assembly], { rows, source: assembly.path });
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
    this.draw();
  }

  /** In two groups, since the diff editor falls back to one column in a narrow one. */
  async compare(left: Side, right: Side, isPatched = false): Promise<void> {
    const rowsOf = ([, assembly]: Side): AssemblyRow[] =>
      assemblyRows(assembly, { shownPath, isComparable: true });
    const [leftRows, rightRows] = sideBySide(rowsOf(left), rowsOf(right));
    const source = left[1].path;
    const uris = [
      this.keep('left', left, { rows: leftRows, source }),
      this.keep('right', right, { rows: rightRows, source: isPatched ? undefined : source }),
    ] as const;
    // A preview would take the place of the diff view, which is one too.
    for (const [index, uri] of uris.entries())
      await vscode.window.showTextDocument(uri, {
        viewColumn: vscode.ViewColumn.One + index,
        preview: false,
      });
    this.scrolling?.dispose();
    this.scrolling = scrollTogether(uris);
    this.draw();
  }

  dispose(): void {
    this.scrolling?.dispose();
    vscode.Disposable.from(...this.disposables).dispose();
  }

  /** Showing a loop again replaces its text. The extension tells the editor the language. */
  private keep(use: string, [name, assembly]: Side, listing: Listing): vscode.Uri {
    const title = `${placeOf(assembly)} ${name}`.trim();
    const uri = vscode.Uri.from({
      scheme,
      path: `/${title}.loop.s`,
      query: `${use} ${assembly.path}`,
    });
    this.listings.set(uri.toString(), listing);
    this.changed.fire(uri);
    return uri;
  }

  /** Samples are drawn and not written, so that copied text is only the code. */
  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const rows = this.listings.get(editor.document.uri.toString())?.rows;
      if (!rows) continue;
      const hasShares = rows.some(({ share }) => share !== undefined);
      editor.setDecorations(this.shares, hasShares ? rows.map(marginOf) : []);
      const different = rows.flatMap(({ isDifferent }, row) =>
        isDifferent ? new vscode.Range(row, 0, row, 0) : [],
      );
      editor.setDecorations(this.differences, different);
    }
  }
}

const placeOf = ({ path: file, line }: Assembly): string => `${path.basename(file)}:${line}`;

function marginOf({ share }: AssemblyRow, row: number): vscode.DecorationOptions {
  const contentText = (share === undefined ? '' : shareText(share)).padStart(6, '\u00a0');
  const isHot = share !== undefined && share >= HOT;
  const emphasis = { fontWeight: 'bold', color: new vscode.ThemeColor('faros.regressionLabel') };
  const before = { contentText, ...(isHot && emphasis) };
  return { range: new vscode.Range(row, 0, row, 0), renderOptions: { before } };
}
