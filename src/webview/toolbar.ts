// Where one is, what is running, and what one can do.
import { button, select } from './controls.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';
import { svgOf, type Picture } from './picture.js';
import type { Activity, Timings } from './protocol.js';

export function toolbar(
  page: Page,
  timings: Timings,
  activity: Activity,
  picture: (() => Picture) | undefined,
): HTMLElement {
  const { send } = page;
  const { message, hasFailed, isRunning } = activity;
  const exports = picture && [
    h('span.quiet', {}, 'Export'),
    button('link', 'CSV', () => send({ type: 'csv' })),
    button('link', 'JSON', () => send({ type: 'json' })),
    button('link', 'SVG', () => send({ type: 'svg', text: svgOf(picture()) })),
  ];
  return h(
    'header',
    {},
    h('nav', { 'aria-label': 'Place' }, crumbs(page, timings)),
    h(
      'div.status',
      { class: hasFailed ? 'failed' : isRunning && 'running', role: hasFailed && 'alert' },
      h('span', { title: message }, message),
      hasFailed && button('link', 'Show Terminal', () => send({ type: 'terminal' })),
    ),
    h(
      'div.actions',
      {},
      h('span.exports', { role: 'group', 'aria-label': 'Export' }, exports),
      h('span.runs', {}, runButtons(page, timings, activity)),
    ),
  );
}

function crumbs({ send }: Page, { sources, source, board }: Timings): Child {
  const { detail, metrics, programCount = 0 } = board ?? {};
  const parts = [
    sources.length > 1
      ? select('Results', sources, source, (text) => send({ type: 'source', text }))
      : h('span.quiet', { title: source }, source),
    metrics &&
      select('Metric', metrics.all, metrics.chosen, (text) => send({ type: 'metric', text })),
    detail && programCount > 1 && button('link', 'All programs', () => send({ type: 'overview' })),
    h('strong', { title: detail?.name }, detail?.name ?? 'All programs'),
  ];
  return parts
    .filter(Boolean)
    .map((part, index) => [index > 0 && h('span.crumb', { 'aria-hidden': 'true' }, '›'), part]);
}

/** Cancel takes the place of Run, and so its focus. */
function runButtons(
  { send }: Page,
  { isLit, isTrusted, board }: Timings,
  { isRunning }: Activity,
): Child {
  if (isRunning) {
    const hint = 'Stop, and keep the samples so far';
    return button('secondary', 'Cancel', () => send({ type: 'cancel' }), hint);
  }
  if (isLit || !board?.programCount) return undefined;
  const starter = (type: 'run' | 'buildAndRun', label: string, hint: string): HTMLElement => {
    const title = isTrusted ? hint : 'Trust this workspace to run its programs';
    const start = button(
      type === 'run' ? 'primary' : 'secondary',
      label,
      () => send({ type }),
      title,
    );
    start.toggleAttribute('disabled', !isTrusted);
    return start;
  };
  if (!board.detail)
    return starter(
      'run',
      'Run All',
      'Fetch and build every program, and take the samples that are missing',
    );
  return [
    starter('run', 'Run', 'Take more samples of each build, as it was last built'),
    board.detail.builds.length > 0 &&
      starter('buildAndRun', 'Build and Run', 'Build again after an edit, and time what changed'),
  ];
}
