// The side bar's changes between the build shown and its reference.
import type { ChangeKind } from '../../findings/compare.js';
import type { ListedChange } from '../../ide/protocol.js';
import { groupBy } from '../../support/collections.js';
import { changesVerdict } from '../../timing/sameness.js';
import type { Services } from '../services.js';
import { openTarget, setContext } from '../ui.js';
import { type Node, Tree, parent, verdictIcon } from './tree.js';

const looks: Record<ChangeKind, { label: string; icon: Parameters<typeof verdictIcon> }> = {
  lost: { label: 'Lost', icon: ['missed', 'regression'] },
  gained: { label: 'Gained', icon: ['applied', 'applied'] },
  changed: { label: 'Changed', icon: ['mixed', 'quiet'] },
};

export function activate({ model, diffView, own, command }: Services): void {
  const tree = new Tree('faros.changes', async () => {
    const pair = model.shown?.pair;
    const list = pair && (await model.core.changes(...pair));
    tree.view.description = list ? `${list.before.name} → ${list.after.name}` : '';
    tree.view.message =
      list?.obstacle ?? (list ? changesVerdict(list.changes.length, list.sameness) : '');
    if (!list) return [];
    const nodeOf = (change: ListedChange): Node & { change: ListedChange } => ({
      label: change.where,
      description: change.summary,
      tooltip: change.title,
      iconPath: verdictIcon(...looks[change.change].icon),
      contextValue: 'change',
      command: { command: 'faros.showChange', title: 'Show', arguments: [pair, change] },
      change,
    });
    return [...groupBy(list.changes, ({ change }) => change)].map(([kind, same], index) =>
      parent(
        { label: looks[kind].label, description: String(same.length) },
        same.map(nodeOf),
        index === 0 || kind !== 'changed',
      ),
    );
  });
  own(
    tree,
    model.onDidChangeShown(() => {
      setContext('hasPair', model.shown?.pair !== undefined);
      tree.refresh();
    }),
  );
  command('showChange', (pair: [string, string], change: ListedChange) =>
    diffView.show(...pair, change),
  );
  command(
    'openChange',
    ({ change }: { change: ListedChange }) => change.target && openTarget(change.target),
  );
}
