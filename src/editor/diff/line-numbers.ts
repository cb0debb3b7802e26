// Annotations push a source's lines down, so the editor's own line numbers would mislead.
// The diff editor names neither side, so each annotation is followed by its build's name.
import * as vscode from 'vscode';
import type { Services } from '../services.js';
import { buildNameOf, diffScheme } from './view.js';

const mostNumbered = 500;

export function activate({ model, diffView, own }: Services): void {
  const type = vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor('editorLineNumber.foreground'), margin: '0 0 0 2em' },
  });
  const draw = async (editor: vscode.TextEditor): Promise<void> => {
    const { document } = editor;
    editor.options = { lineNumbers: vscode.TextEditorLineNumbersStyle.Off };
    const { sourceLines } = await model.core.diffSide(diffView.requestOf(document.uri));
    const annotated = sourceLines.flatMap((line, row) => {
      const hasNotes = sourceLines[row - 1] !== line && sourceLines[row + 1] === line;
      if (!hasNotes || row + 1 >= document.lineCount) return [];
      return [`line ${line}`, buildNameOf(document.uri)].map((contentText, below) => {
        const { end } = document.lineAt(row + below).range;
        return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
      });
    });
    editor.setDecorations(type, annotated.slice(0, 2 * mostNumbered));
  };
  const drawAll = (): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document.uri.scheme === diffScheme) model.inBackground(draw(editor));
    }
  };
  own(
    type,
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    vscode.workspace.onDidChangeTextDocument(
      ({ document }) => document.uri.scheme === diffScheme && drawAll(),
    ),
  );
}
