// All programs, a row each, the largest slowdown first.
import type { Comparison, Overview } from '../timing/panel-data.js';
import { button, fold, section, withUnit } from './controls.js';
import { h, type Child } from './dom.js';
import { buildChoice, lead } from './lead.js';
import type { Page, Sort } from './page.js';
import type { Picture } from './picture.js';
import { slowdownChart } from './slowdown-chart.js';
import {
  figure,
  intervalColumn,
  slowdownColumn,
  sortRows,
  table,
  verdictColumn,
  type Column,
} from './table.js';

const name = 'Programs';
const mostRows = 100;
const fewestToFilter = 12;
/** As in the style sheet. */
const chartWidths = { small: 140, medium: 220, large: 340 };
const pairWidth = 110;
const layouts = [
  { from: 1040, size: 'large', count: 7 },
  { from: 860, size: 'medium', count: 7 },
  { from: 700, size: 'medium', count: 5 },
  { from: 540, size: 'medium', count: 4 },
  { from: 380, size: 'small', count: 3 },
  { from: 0, size: undefined, count: 3 },
] as const;

const pairOf = ({ build, reference }: Comparison): string =>
  reference ? `${build} / ${reference.name}` : build;
const sortOf = ({ choices }: Page): Sort =>
  choices.sorts[name] ?? { column: slowdownColumn.name, isDescending: true };

/** The row that stands for all, if all compare the same two builds. */
function commonPair(rows: Comparison[]): Comparison | undefined {
  const compared = rows.filter(({ reference }) => reference);
  const [first] = compared;
  return new Set(compared.map(pairOf)).size === 1 ? first : undefined;
}

function columnsOf(page: Page, rows: Comparison[]): Column<Comparison>[] {
  const pair = commonPair(rows);
  const mean = (value: number, { unit }: Comparison): string => withUnit(value, unit);
  // A lone build is the reference, or else the one that is compared with it.
  const isLoneReference = (row: Comparison): boolean =>
    !row.reference && row.build === pair?.reference?.name;
  return [
    {
      name: 'Program',
      style: 'words program',
      value: (row) => row.program,
      cell: (row) => programLink(page, row.program),
    },
    {
      name: 'Builds',
      style: 'words quiet pair',
      value: (row) => (pair ? undefined : pairOf(row)),
      cell: pairOf,
    },
    slowdownColumn,
    intervalColumn,
    verdictColumn,
    {
      ...figure(
        'Reference',
        (row) => (isLoneReference(row) ? row.mean : row.reference?.mean),
        mean,
      ),
      heading: pair?.reference?.name,
    },
    {
      ...figure('Mean', (row) => (isLoneReference(row) ? undefined : row.mean), mean),
      heading: pair?.build,
    },
  ];
}

function programLink({ send }: Page, text: string): HTMLElement {
  return button('link', h('bdi', {}, text), () => send({ type: 'program', text }), text);
}

function matching(page: Page, { rows }: Overview): Comparison[] {
  const wanted = rows.length < fewestToFilter ? '' : page.choices.filter.trim().toLowerCase();
  const found = rows.filter(({ program }) => program.toLowerCase().includes(wanted));
  return sortRows(found, columnsOf(page, rows), sortOf(page));
}

/** What fits into the width: the chart's size, and how many columns from the left. */
function layoutOf({ width }: Page, rows: Comparison[]): (typeof layouts)[number] {
  const hasLongNames = rows.some(({ program }) => program.length > 30);
  const room = width - (commonPair(rows) ? 0 : pairWidth) - (hasLongNames ? 120 : 0);
  return layouts.find(({ from }) => room >= from) ?? layouts[5];
}

function overviewTable(page: Page, rows: Comparison[], shown: Comparison[]): HTMLElement {
  const { size, count } = layoutOf(page, rows);
  const chart: Column<Comparison> | undefined = size && {
    name: 'Chart',
    style: `chart-column ${size}`,
    overlay: slowdownChart(shown, chartWidths[size]),
    value: ({ slowdown }) => slowdown,
    cell: () => undefined,
  };
  const hasRatios = rows.some(({ reference }) => reference);
  const columns = columnsOf(page, rows).slice(0, hasRatios ? count : undefined);
  if (chart) columns.splice(2, 0, chart);
  return h('div.overview', {}, table(page, { name, columns, rows: shown, sort: sortOf(page) }));
}

export function overviewView(page: Page, overview: Overview): Child {
  const { headline, notes, rows, references, reference } = overview;
  const { shown, toggle } = fold(page, name, matching(page, overview), mostRows);
  const filter = h('input', {
    type: 'text',
    placeholder: 'Filter programs',
    'aria-label': 'Filter programs',
    value: page.choices.filter,
    oninput: ({ target }) => page.choose({ filter: (target as HTMLInputElement).value }),
  });
  return [
    lead(
      { text: headline, stressed: overview.differences },
      notes.join(' '),
      buildChoice(page, 'reference', references, reference),
      rows.length >= fewestToFilter && filter,
    ),
    shown.length > 0
      ? overviewTable(page, rows, shown)
      : h('p.overview.quiet', {}, 'No program has such a name.'),
    toggle,
  ];
}

export function notRunView(page: Page, { notRun, rows }: Overview): Child {
  const { shown, toggle } = fold(page, 'not run', notRun, mostRows);
  const links = shown.map((program) => h('li', {}, programLink(page, program)));
  return (
    links.length > 0 &&
    section(rows.length > 0 ? 'No samples yet' : 'Programs', h('ul.names', {}, links), toggle)
  );
}

export function overviewPicture(page: Page, overview: Overview): Picture {
  const rows = matching(page, overview);
  const hasOnePair = commonPair(overview.rows) !== undefined;
  const labels = rows.map((row) => (hasOnePair ? row.program : `${row.program}: ${pairOf(row)}`));
  return {
    title: overview.headline,
    charts: [{ title: 'Slowdown, with its 95% interval', svg: slowdownChart(rows, 520, labels) }],
  };
}
