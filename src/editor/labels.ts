// One short label at the end of a line.
import * as vscode from 'vscode';
import type { Label } from '../ide/protocol.js';
import type { Services } from './services.js';
import { onSettingChange, setting } from './settings.js';

const tones: Label['tone'][] = ['applied', 'missed', 'regression', 'quiet'];

export function activate({ documents, own }: Services): void {
  const types = tones.map((tone) => {
    const color = new vscode.ThemeColor(`faros.${tone}Label`);
    const type = vscode.window.createTextEditorDecorationType({
      after: { color, margin: '0 0 0 2em', fontStyle: 'italic' },
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedOpen,
      ...(tone === 'regression' && { overviewRulerColor: color }),
    });
    return { tone, type };
  });

  const draw = (editor: vscode.TextEditor): void => {
    const { document } = editor;
    const mode = setting('labels');
    const labels = (documents.viewOf(document)?.labels ?? []).filter(
      ({ line, verdict, tone }) =>
        line < document.lineCount &&
        (mode === 'all' ||
          (mode === 'missed' && (tone === 'missed' || ['missed', 'mixed'].includes(verdict)))),
    );
    for (const { tone, type } of types) {
      const decorations = labels
        .filter((label) => label.tone === tone)
        .map(({ line, text }) => {
          const { end } = document.lineAt(line).range;
          return {
            range: new vscode.Range(end, end),
            renderOptions: { after: { contentText: text } },
          };
        });
      editor.setDecorations(type, decorations);
    }
  };
  const drawAll = (): void => vscode.window.visibleTextEditors.forEach(draw);

  own(
    ...types.map(({ type }) => type),
    documents.onDidChange((changed) =>
      vscode.window.visibleTextEditors.filter(({ document }) => document === changed).forEach(draw),
    ),
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    onSettingChange(['labels'], drawAll),
  );
}
