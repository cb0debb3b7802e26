// The timing panel's page. It draws what the editor posts, and works out no statistics.
import { warnings } from './controls.js';
import { h, morph } from './dom.js';
import { earlierView } from './earlier.js';
import { emptyView } from './empty.js';
import { loopsView } from './loops.js';
import { notRunView, overviewPicture, overviewView } from './overview.js';
import type { Choices, Page } from './page.js';
import { costsView, programPicture, samplesView, scalingView, verdictView } from './program.js';
import type { Activity, Request, Screen, Timings } from './protocol.js';
import { slowdownView } from './slowdown.js';
import { toolbar } from './toolbar.js';

interface Stored extends Choices {
  version: 1;
}

declare function acquireVsCodeApi(): {
  postMessage(request: Request): void;
  getState(): Partial<Stored> | undefined;
  setState(state: Stored): void;
};

const editor = acquireVsCodeApi();
const stored = editor.getState();
let choices: Choices = {
  sorts: {},
  filter: '',
  expanded: [],
  ...(stored?.version === 1 && stored),
};
const screen: Partial<Screen> = {};
const header = document.body.appendChild(h('header'));
const main = document.body.appendChild(h('main'));
/** How far each view was scrolled, so that one comes back to where one left. */
const scrolls = new Map<string, number>();
let view: string | undefined;
let width = 0;

function choose(change: Partial<Choices>): void {
  choices = { ...choices, ...change };
  editor.setState({ ...choices, version: 1 });
  render();
}

function render({ isToolbarAlone = false } = {}): void {
  const { timings, activity = { isRunning: false, hasFailed: false, message: '' } } = screen;
  if (!timings) return;
  width = main.clientWidth;
  const page: Page = { width, choices, choose, send: (request) => editor.postMessage(request) };
  const { detail, overview } = timings.board ?? {};
  const picture = detail?.builds.length
    ? () => programPicture(page, detail)
    : overview?.rows.length
      ? () => overviewPicture(page, overview)
      : undefined;
  const hadFocus = document.hasFocus();
  morph(
    header,
    timings.board ? toolbar(page, timings, activity, picture) : h('header', { hidden: true }),
  );
  if (isToolbarAlone && picture) return;

  const next = JSON.stringify([timings.source, detail?.name]);
  const isNew = view !== undefined && view !== next;
  if (view !== undefined) scrolls.set(view, scrollY);
  if (isNew) main.replaceChildren();
  morph(main, content(page, timings, activity, picture !== undefined));
  view = next;
  if (!isNew) return;
  scrollTo(0, scrolls.get(next) ?? 0);
  const isChoosing = document.activeElement instanceof HTMLSelectElement;
  if (hadFocus && !isChoosing) main.querySelector('h1')?.focus({ preventScroll: true });
}

/** Each part has an element of its own, so that one which comes or goes leaves the others alone. */
function content(
  page: Page,
  timings: Timings,
  activity: Activity,
  hasSamples: boolean,
): HTMLElement {
  const { detail, overview, problems = [] } = timings.board ?? {};
  const loops = (detail?.compared !== undefined && screen.loops) || undefined;
  const parts = [
    !hasSamples && emptyView(page, timings, activity),
    hasSamples && detail && verdictView(page, detail),
    warnings(page, [...problems, ...(detail?.warnings ?? [])]),
    hasSamples && (detail ? samplesView(page, detail) : overview && overviewView(page, overview)),
    detail && loops && slowdownView(page, detail, loops, timings.isTrusted),
    detail && loops && loopsView(page, detail, loops),
    detail && scalingView(page, detail),
    detail && costsView(page, detail),
    detail ? earlierView(page, detail) : overview && notRunView(page, overview),
  ];
  return h(
    'main',
    {},
    parts.map((part) => h('div', {}, part)),
  );
}

addEventListener('message', ({ data }: MessageEvent<Partial<Screen>>) => {
  Object.assign(screen, data);
  render({ isToolbarAlone: !('timings' in data || 'loops' in data) });
});
new ResizeObserver(
  () => main.clientWidth !== width && requestAnimationFrame(() => render()),
).observe(main);
editor.postMessage({ type: 'ready' });
