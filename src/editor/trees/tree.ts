import * as vscode from 'vscode';
import type { Level, Verdict } from '../../findings/model.js';
import { messageOf } from '../../support/errors.js';

/** A row that holds its own children. */
export interface Node extends vscode.TreeItem {
  children?: Node[];
}

export function parent(item: vscode.TreeItem, children: Node[], isOpen: boolean): Node {
  const { Expanded, Collapsed } = vscode.TreeItemCollapsibleState;
  return { ...item, children, collapsibleState: isOpen ? Expanded : Collapsed };
}

export const levelTones: Record<Level, string> = {
  failed: 'regression',
  actionable: 'missed',
  applied: 'applied',
  quiet: 'quiet',
  hot: 'quiet',
  minor: 'quiet',
};

export function verdictIcon(verdict: Verdict, tone: string): vscode.ThemeIcon {
  const names = { applied: 'check', missed: 'close', mixed: 'color-mode', note: 'circle-small' };
  return new vscode.ThemeIcon(names[verdict], new vscode.ThemeColor(`faros.${tone}Label`));
}

/** A view that asks for its rows when it is visible and they are out of date. */
export class Tree implements vscode.TreeDataProvider<Node>, vscode.Disposable {
  readonly view: vscode.TreeView<Node>;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;

  constructor(
    id: string,
    private readonly roots: () => Promise<Node[]> | Node[],
  ) {
    this.view = vscode.window.createTreeView(id, { treeDataProvider: this });
  }

  readonly refresh = (): void => this.changed.fire();

  /** A build may go while its rows are asked for. VS Code would make that an error notification. */
  async getChildren(node?: Node): Promise<Node[]> {
    if (node) return node.children ?? [];
    try {
      return await this.roots();
    } catch (error) {
      return [{ label: messageOf(error), tooltip: messageOf(error) }];
    }
  }

  getTreeItem(node: Node): vscode.TreeItem {
    // A screen reader would otherwise read the tooltip alone, which need not name the row.
    const texts = [node.label, node.description].filter((text) => typeof text === 'string');
    node.accessibilityInformation ??= { label: texts.filter(Boolean).join(', ') };
    return node;
  }

  dispose(): void {
    this.view.dispose();
  }
}
