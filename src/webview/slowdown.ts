// Where the difference between two builds goes: a pair of bars for each loop.
import * as Plot from '@observablehq/plot';
import type { Detail } from '../timing/panel-data.js';
import type { SlowdownRow, SlowdownView } from '../timing/slowdown-view.js';
import { button, section } from './controls.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';
import { buildLabel, draw, lookOf } from './plot.js';
import type { Loops } from './protocol.js';

const heading = 'Time by loop';
const [barHeight, textRoom] = [14, 64];

/** `canProfile` is false in Restricted Mode. */
export function slowdownView(page: Page, detail: Detail, loops: Loops, canProfile: boolean): Child {
  const { slowdown, profileNote } = loops;
  if (!slowdown) {
    const hint = 'Sample one more run of each build';
    const start = button('link', 'Profile', () => page.send({ type: 'profile' }), hint);
    return (
      profileNote &&
      section(
        heading,
        h(
          profileNote.isFault ? 'p.warning' : 'p.quiet',
          {},
          profileNote.text,
          ' ',
          canProfile && start,
        ),
      )
    );
  }
  const { names, sentence, caveat, rows } = slowdown;
  const legend = names.map((name) => buildLabel(detail.buildNames, name));
  const width = Math.round(Math.max(170, Math.min(420, page.width * 0.36)));
  const items = rows.map((row, index) => {
    const { where, hasSource, difference, direction, cause } = row;
    const open = (): void => page.send({ type: 'openLoop', index });
    const notes = [cause, direction === 'unclear' && 'within sampling error'];
    return h(
      'li',
      {},
      hasSource ? button('link', where, open, 'Go to the source') : h('span', {}, where),
      h(
        hasSource ? 'span.bars.linked' : 'span.bars',
        { onclick: hasSource && open },
        barsOf(row, slowdown, detail, width),
      ),
      h(`span.difference.tone.${direction}`, {}, difference),
      h(
        direction === 'unclear' ? 'span.what.quiet' : 'span.what',
        {},
        notes.filter(Boolean).join('; '),
      ),
    );
  });
  return section(
    [heading, h('span.legend', {}, legend)],
    h('p', {}, sentence),
    h('ul.slowdown', {}, items),
    h('p.quiet', {}, caveat),
  );
}

/** All rows share a scale. A whisker spans the 95% interval. */
function barsOf(
  row: SlowdownRow,
  all: SlowdownView,
  { buildNames }: Detail,
  width: number,
): Element {
  const most = Math.max(...all.rows.flatMap(({ bars }) => bars.map((b) => b.seconds + b.error)));
  const bars = row.bars.map(({ seconds, error, text }, side) => {
    const name = all.names[side] ?? '';
    const [low, high] = [Math.max(0, seconds - error), seconds + error];
    return { side, name, seconds, low, high, text, ...lookOf(buildNames, name) };
  });
  const description = bars.map(({ name, text }) => `${name} ${text}`).join(', ');
  return draw(description, {
    ...{ width, height: 2 * barHeight + 2, margin: 0, marginLeft: 16, marginRight: textRoom },
    x: { axis: null, domain: [0, most] },
    y: { axis: null, type: 'band', padding: 0.16 },
    marks: [
      bars.map((bar) => [
        Plot.barX([bar], { y: 'side', x: 'seconds', fill: bar.fill }),
        Plot.dot([bar], { y: 'side', x: 0, dx: -10, r: 3, fill: bar.fill, symbol: bar.symbol }),
      ]),
      Plot.ruleY(bars, { y: 'side', x1: 'low', x2: 'high', marker: 'tick' }),
      Plot.text(bars, { y: 'side', x: 'high', text: 'text', textAnchor: 'start', dx: 6 }),
    ],
  });
}
