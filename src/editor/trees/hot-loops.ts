// The side bar's loops of the build shown, by their share of its profile.
import * as vscode from 'vscode';
import type { HotList, HotLoop } from '../../ide/protocol.js';
import type { Services } from '../services.js';
import { type SourceLine, openCommand } from '../ui.js';
import { type Node, Tree, levelTones, parent, verdictIcon } from './tree.js';

export function activate({ model, own }: Services): void {
  const tree = new Tree('faros.hotLoops', async () => {
    const { shown } = model;
    const list = shown && (await model.core.hotLoops(shown.build.id));
    const isStale = list?.state === 'stale';
    tree.view.description = shown ? `${shown.build.label}${isStale ? ' (stale)' : ''}` : '';
    tree.view.message = list ? messageOf(list) : '';
    return list ? rowsOf(list) : [];
  });
  own(tree, model.onDidChangeShown(tree.refresh));
}

function messageOf({ state, note, loops }: HotList): string {
  if (state !== 'fresh') return note;
  return loops.length === 0 ? 'No loop takes half a percent of the time.' : '';
}

function rowsOf({ state, note, loops, elsewhere }: HotList): Node[] {
  if (state === 'absent') return [];
  if (state !== 'fresh') {
    const command = { command: 'faros.profileShown', title: 'Profile' };
    return [{ label: 'Profile again', iconPath: new vscode.ThemeIcon('flame'), command }];
  }
  const others = elsewhere.map(({ share, name, target }) => ({
    label: share,
    description: name,
    tooltip: `${share} of the time is in ${name}.`,
    ...(target && { command: openCommand(target) }),
  }));
  const tooltip = "Time in a loop's callees is counted both here and with that loop.";
  return [
    ...loops.map(loopNode),
    ...(others.length > 0 ? [parent({ label: 'Outside loops', tooltip }, others, false)] : []),
    { label: '', description: note, tooltip: note },
  ];
}

/** A row is also the argument of Try Fixes and Show Assembly. */
function loopNode(loop: HotLoop): Node & Partial<SourceLine> {
  const { share, where, title, label, verdict, level, target, markdown, isFixable } = loop;
  return {
    label: `${share}  ${where}`,
    description: title,
    tooltip: new vscode.MarkdownString(markdown),
    accessibilityInformation: { label: `${share}, ${where}, ${label}` },
    iconPath: verdictIcon(verdict, levelTones[level]),
    ...(target && {
      command: openCommand(target),
      path: target.path,
      line: target.line + 1,
      contextValue: isFixable ? 'hotLoop.fixable' : 'hotLoop',
    }),
  };
}
