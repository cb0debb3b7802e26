// The top of a view: the verdict, what qualifies it, and the choices that it depends on.
import type { Direction } from '../timing/verdict.js';
import { select } from './controls.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';

/** A verdict, and the phrases in it that are to be coloured, in their order. */
export interface Headline {
  text: string;
  stressed: { text: string; direction: Direction }[];
}

function partsOf({ text, stressed: [first, ...others] }: Headline): Child[] {
  const at = first ? text.indexOf(first.text) : -1;
  if (!first || at === -1) return [text];
  const rest = partsOf({ text: text.slice(at + first.text.length), stressed: others });
  return [text.slice(0, at), h(`span.tone.${first.direction}`, {}, first.text), ...rest];
}

export function lead(headline: Headline, notes: string, ...choices: Child[]): HTMLElement {
  return h(
    'div.lead',
    {},
    h('div', {}, h('h1', { tabindex: '-1' }, partsOf(headline)), h('p.quiet', {}, notes)),
    h('div.options', {}, choices),
  );
}

/** Nothing, unless there is a choice. */
export function buildChoice(
  { send }: Page,
  type: 'reference' | 'compared',
  builds: string[],
  chosen: string | undefined,
): Child {
  const label = type === 'reference' ? 'Reference' : 'Compare';
  const menu = select(label, builds, chosen, (text) => send({ type, text }));
  return builds.length > 1 && h('label', {}, label, menu);
}
