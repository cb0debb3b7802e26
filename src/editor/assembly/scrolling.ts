import * as vscode from 'vscode';

/** How long the editor that follows is not listened to, lest the two chase each other. */
const ECHO_MS = 300;

/** Keeps the editors of two documents at the same top line. */
export function scrollTogether(uris: readonly vscode.Uri[]): vscode.Disposable {
  const names = uris.map(String);
  const isSide = ({ document }: vscode.TextEditor): boolean => names.includes(String(document.uri));
  let moved: { editor: vscode.TextEditor; at: number } | undefined;
  return vscode.window.onDidChangeTextEditorVisibleRanges(
    ({ textEditor, visibleRanges: [top] }) => {
      const isEcho = moved?.editor === textEditor && Date.now() - moved.at < ECHO_MS;
      if (!top || isEcho || !isSide(textEditor)) return;
      const editor = vscode.window.visibleTextEditors.find(
        (each) => isSide(each) && each.document !== textEditor.document,
      );
      if (!editor || editor.visibleRanges[0]?.start.line === top.start.line) return;
      moved = { editor, at: Date.now() };
      editor.revealRange(new vscode.Range(top.start, top.start), vscode.TextEditorRevealType.AtTop);
    },
  );
}
