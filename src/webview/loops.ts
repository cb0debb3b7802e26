// The loops that changed between the two builds, each with links to its source and the diff view.
import type { Detail } from '../timing/panel-data.js';
import { changesVerdict } from '../timing/sameness.js';
import { button, fold, section } from './controls.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';
import type { ChangedLoop, Loops } from './protocol.js';

const looks: Record<ChangedLoop['change'], [label: string, tone: string]> = {
  lost: ['✗ lost', 'slower'],
  gained: ['✓ gained', 'faster'],
  changed: ['◐ changed', 'neutral'],
};

export function loopsView(
  page: Page,
  detail: Detail,
  { changes, obstacle, sameness }: Loops,
): Child {
  const note = obstacle ?? changesVerdict(changes.length, sameness);
  const { shown, toggle } = fold(page, 'loops', changes, 8);
  const items = shown.map(({ change, title, where, hasSource }, index) => {
    const [label, tone] = looks[change];
    const diff = button('link', 'Diff', () => page.send({ type: 'openDiff', index }));
    diff.setAttribute('aria-label', `Diff at ${where}`);
    return h(
      'li',
      {},
      h(`span.tone.${tone}`, {}, label),
      hasSource
        ? button('link', where, () => page.send({ type: 'openSource', index }), 'Go to the source')
        : h('span', {}, where),
      h('span.what', {}, title, ' ', hasSource && diff),
    );
  });
  return section(
    [
      'Changed loops',
      h('span.quiet', {}, `${detail.reference ?? detail.buildNames[0]} → ${detail.compared}`),
    ],
    (items.length === 0 || sameness !== undefined) &&
      h(sameness ? 'p.warning' : 'p.quiet', {}, note),
    items.length > 0 && h('ul.loops', {}, items),
    toggle,
  );
}
