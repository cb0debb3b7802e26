// The side bar's findings of the build shown: ranked, and filterable.
import * as vscode from 'vscode';
import type { Filter } from '../../findings/filter.js';
import type { Capped, FindingList, ListedFinding } from '../../ide/protocol.js';
import type { Services } from '../services.js';
import { openCommand, setContext } from '../ui.js';
import { describeFilter, editFilter } from './filter.js';
import { type Node, Tree, levelTones, parent, verdictIcon } from './tree.js';

export function activate({ model, own, command }: Services): void {
  let filter: Filter = {};
  const tree = new Tree('faros.findings', async () => {
    const { shown } = model;
    const list = shown && (await model.core.findings(shown.build.id, filter));
    const filtered = describeFilter(filter);
    const rows = list ? groupsOf(list, filtered !== '') : [];
    tree.view.description = shown?.build.label ?? '';
    const nothing =
      shown && rows.length === 0
        ? filtered
          ? 'Nothing matches. '
          : 'The compiler said nothing about loops. Was the build optimized (-O2)?'
        : '';
    tree.view.message = nothing + (filtered && `Filter: ${filtered}`);
    return rows;
  });
  const setFilter = async (next: Filter): Promise<void> => {
    filter = next;
    setContext('hasFilter', describeFilter(filter) !== '');
    if (filter.system) await model.includeSystemHeaders();
    tree.refresh();
  };
  own(tree, model.onDidChangeShown(tree.refresh));
  // A row has its line in the saved file.
  own(vscode.workspace.onDidSaveTextDocument(() => tree.refresh()));
  command('filterFindings', async () => setFilter((await editFilter(filter)) ?? filter));
  command('clearFilter', () => setFilter({}));
}

function groupsOf(findings: FindingList, isFiltered: boolean): Node[] {
  const { actionable, quiet, applied, minor, unplaced } = findings;
  const group = <Item>(label: string, list: Capped<Item>, nodeOf: (item: Item) => Node): Node[] => {
    const { items, total } = list;
    const more = {
      label: `${total - items.length} more. Filter to see them.`,
      command: { command: 'faros.filterFindings', title: 'Filter' },
    };
    const rows = [...items.map(nodeOf), ...(total > items.length ? [more] : [])];
    const isOpen = isFiltered || list === actionable || actionable.total === 0;
    return total === 0
      ? []
      : [parent({ id: `${label} ${isOpen}`, label, description: String(total) }, rows, isOpen)];
  };
  return [
    ...group('To act on', actionable, findingNode),
    ...group('Optimized', applied, findingNode),
    ...group('Misses that seldom matter', quiet, findingNode),
    ...group('Minor', minor, findingNode),
    ...group('No source or position', unplaced, ({ function: name, source, findings }) => {
      const item = {
        label: name,
        description: source.file || 'no position: library code, or built without -g',
        iconPath: new vscode.ThemeIcon('symbol-function'),
        contextValue: source.file ? 'missingSource' : '',
      };
      return { ...parent(item, findings.map(findingNode), false), source };
    }),
  ];
}

function findingNode(finding: ListedFinding): Node {
  const { title, summary, where, verdict, level, target, markdown } = finding;
  return {
    label: where || title,
    description: where && summary,
    tooltip: new vscode.MarkdownString(markdown),
    iconPath: verdictIcon(verdict, levelTones[level]),
    ...(target && { command: openCommand(target) }),
  };
}
