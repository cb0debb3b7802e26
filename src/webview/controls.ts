import { formatBytes, formatValue } from '../timing/format.js';
import type { Verdict, VerdictKind } from '../timing/verdict.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';

export function button(
  style: 'primary' | 'secondary' | 'link',
  label: Child,
  onclick: () => void,
  title?: string,
): HTMLElement {
  return h(`button.${style}`, { onclick, title }, label);
}

export function select(
  label: string,
  options: string[],
  chosen: string | undefined,
  choose: (option: string) => void,
): HTMLElement {
  const onchange = ({ target }: Event): void => choose((target as HTMLSelectElement).value);
  const items = options.map((value) => h('option', { value, selected: value === chosen }, value));
  return h('select', { 'aria-label': label, onchange }, items);
}

export function section(heading: Child, ...content: Child[]): HTMLElement {
  return h('section', {}, h('h2', {}, heading), content);
}

/** The first `most` items, and a button for the rest. */
export function fold<Item>(
  { choices, choose }: Page,
  list: string,
  items: Item[],
  most: number,
): { shown: Item[]; toggle: Child } {
  if (items.length <= most) return { shown: items, toggle: undefined };
  const isOpen = choices.expanded.includes(list);
  const expanded = isOpen
    ? choices.expanded.filter((name) => name !== list)
    : [...choices.expanded, list];
  const label = isOpen ? 'Show fewer' : `Show all ${items.length.toLocaleString('en')}`;
  return {
    shown: isOpen ? items : items.slice(0, most),
    toggle: h(
      'p.more',
      {},
      button('link', label, () => choose({ expanded })),
    ),
  };
}

export function warnings(page: Page, sentences: string[]): HTMLElement {
  const { shown, toggle } = fold(page, 'warnings', sentences, 3);
  return h(
    'div',
    {},
    shown.map((text) => h('p.warning', {}, text)),
    toggle,
  );
}

const verdictWords: Record<VerdictKind, string> = {
  slower: 'slower',
  faster: 'faster',
  'no-clear-difference': 'no clear difference',
  'too-few-samples': 'too few samples',
  'no-ratio': 'no ratio',
  'same-code': 'same code',
  'no-openmp': 'no OpenMP',
};

export function verdictWord(verdict: Verdict | undefined): Child {
  return (
    verdict && h(`span.tone.${verdict.kind}`, { title: verdict.text }, verdictWords[verdict.kind])
  );
}

export function withUnit(value: number, unit: string): string {
  return unit === 'B' ? formatBytes(value) : `${formatValue(value)} ${unit}`;
}
