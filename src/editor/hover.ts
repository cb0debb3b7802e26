import * as vscode from 'vscode';
import { hitAt } from '../ide/hit-test.js';
import type { HoverAction, Spot } from '../ide/protocol.js';
import type { Services } from './services.js';
import { type SourceLine, rangeOf } from './ui.js';

const actions: Record<HoverAction, { title: string; command: string }> = {
  'try-fixes': { title: 'Try fixes', command: 'faros.tryFixes' },
  'compare-builds': { title: 'Compare builds', command: 'faros.compareBuilds' },
  'show-assembly': { title: 'Assembly', command: 'faros.showAssembly' },
  explain: { title: 'Explain with a model', command: 'faros.explain' },
};

export function activate({ documents, own }: Services): void {
  const provideHover = async (
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.Hover | undefined> => {
    const view = await documents.currentViewOf(document);
    const hit = hitAt(view, position, document.lineAt(position.line).text.length);
    if (!hit) return undefined;
    const contents = hit.spots.map((spot) => withLinks(spot, document.uri.fsPath));
    return new vscode.Hover(contents, hit.span && rangeOf(hit.span));
  };
  own(vscode.languages.registerHoverProvider({ scheme: 'file' }, { provideHover }));
}

/** The hover's links may run the commands of its actions, and no others. */
function withLinks(spot: Spot, path: string): vscode.MarkdownString {
  const { markdown, actionsAt, line } = spot;
  const place: SourceLine = { path, line };
  // A parenthesis would end the link.
  const query = encodeURIComponent(JSON.stringify([place]))
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
  const offered = spot.actions.map((action) => actions[action]);
  const links = offered.map(({ title, command }) => `[${title}](command:${command}?${query})`);
  const text = new vscode.MarkdownString(
    [markdown.slice(0, actionsAt), links.join(' · '), markdown.slice(actionsAt)].join('\n\n'),
  );
  text.isTrusted = { enabledCommands: offered.map(({ command }) => command) };
  return text;
}
