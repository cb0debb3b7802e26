// One program: the verdict, the charts and the tables.
import { formatBytes } from '../timing/format.js';
import type { StackSource } from '../timing/model.js';
import type { Detail } from '../timing/panel-data.js';
import { threadNotes, type BuildSummary } from '../timing/summary.js';
import { differenceText } from '../timing/verdict.js';
import { sampleChartsOf, scalingChartsOf, type Chart } from './charts.js';
import { section, withUnit } from './controls.js';
import { h, type Child } from './dom.js';
import { buildChoice, lead, type Headline } from './lead.js';
import type { Page, Sort } from './page.js';
import type { Picture } from './picture.js';
import { buildLabel } from './plot.js';
import { scalingColumns } from './scaling.js';
import {
  figure,
  intervalColumn,
  slowdownColumn,
  sortRows,
  table,
  verdictColumn,
  type Column,
} from './table.js';

const gap = 28;
const [leastChartWidth, mostChartWidth] = [300, 640];

type BuildColumn = Column<BuildSummary>;

const seconds = (value: number): string => `${value.toFixed(2)} s`;
const exactBytes = (count: number): string =>
  count < 1e6 ? `${count.toLocaleString('en')} B` : formatBytes(count);
const stack = (name: string, source: StackSource): BuildColumn =>
  figure(
    name,
    ({ facts }) => (facts.stackSource === source ? facts.stackBytes : undefined),
    exactBytes,
  );

const costColumns: BuildColumn[] = [
  figure('CPU time', (build) => build.cpuSeconds, seconds),
  figure('Peak memory', (build) => build.peakBytes, formatBytes),
  figure('Compile time', ({ facts }) => facts.compileSeconds, seconds),
  figure('Executable', ({ facts }) => facts.executableBytes, formatBytes),
  figure('.text', ({ facts }) => facts.textBytes, exactBytes),
  stack('Peak stack', 'massif'),
  stack('Largest frame', 'frame'),
];

function timeColumns({ unit, reference }: Detail): BuildColumn[] {
  const value = (amount: number): string => withUnit(amount, unit);
  return [
    figure('Mean', (build) => build.mean, value),
    {
      ...slowdownColumn,
      value: (build) => build.slowdown,
      cell: (build) => build.slowdown?.toFixed(3),
    },
    intervalColumn,
    {
      ...verdictColumn,
      cell: (build) =>
        build.name === reference ? h('span.quiet', {}, 'reference') : verdictColumn.cell(build),
    },
    figure('Median', (build) => build.median, value),
    figure('Minimum', (build) => build.min, value),
    figure('Deviation', (build) => build.deviation, value),
    figure('Samples', (build) => build.runs, String),
    figure('Outliers', (build) => build.outliers.length || undefined, String),
  ];
}

function nameColumn({ buildNames }: Detail): BuildColumn {
  return {
    name: 'Build',
    style: 'words',
    value: ({ name }) => name,
    cell: ({ name }) => buildLabel(buildNames, name),
  };
}

const sortOf = ({ choices }: Page): Sort | undefined => choices.sorts.Builds;

/** Unsorted, they keep the config's order, in which no row moves during a run. */
function sortedBuilds(page: Page, detail: Detail): BuildSummary[] {
  const builds = detail.buildNames.flatMap((name) =>
    detail.builds.filter((build) => build.name === name),
  );
  return sortRows(
    builds,
    [nameColumn(detail), ...timeColumns(detail), ...costColumns, ...scalingColumns(detail)],
    sortOf(page),
  );
}

function differenceIn({ builds, compared }: Detail): Headline['stressed'] {
  const { verdict, slowdown } = builds.find(({ name }) => name === compared) ?? {};
  const direction = verdict?.kind;
  if (slowdown === undefined || (direction !== 'slower' && direction !== 'faster')) return [];
  return [{ text: differenceText(slowdown, direction), direction }];
}

function headlineOf({ builds, compared, reference, unit }: Detail): string {
  const { verdict } = builds.find(({ name }) => name === compared) ?? {};
  const { mean = 0 } = builds.find(({ name }) => name === reference) ?? {};
  if (!verdict) return `${reference} has a mean of ${withUnit(mean, unit)}`;
  // The other verdicts start with a build's name, whose case must stay.
  const startsWithWord = ['too-few-samples', 'no-clear-difference'].includes(verdict.kind);
  return startsWithWord ? verdict.text.replace(/^./, (first) => first.toUpperCase()) : verdict.text;
}

export function verdictView(page: Page, detail: Detail): Child {
  const { builds, buildNames, compared, reference, notRun } = detail;
  const run = buildNames.filter((name) => !notRun.includes(name));
  const others = run.filter((name) => name !== reference);
  const { facts } = builds.find(({ name }) => name === reference) ?? {};
  const about = [
    facts?.metric,
    facts?.measure === '' && 'Wall time',
    ...threadNotes(builds),
    ...new Set(builds.flatMap((build) => build.facts.compiler ?? [])),
    facts?.machine?.processor,
    facts?.machine?.host,
    notRun.length > 0 && `no samples of ${notRun.join(', ')}`,
  ];
  return lead(
    { text: headlineOf(detail), stressed: differenceIn(detail) },
    about.filter(Boolean).join(' · '),
    buildChoice(page, 'compared', others, compared),
    buildChoice(page, 'reference', run, reference),
  );
}

/** All such tables have the same rows, so they share a sort. */
function buildsTable(page: Page, detail: Detail, columns: BuildColumn[]): HTMLElement {
  return table(page, {
    name: 'Builds',
    columns: [nameColumn(detail), ...columns],
    rows: sortedBuilds(page, detail),
    sort: sortOf(page),
  });
}

function chartsView({ width: room }: Page, charts: Chart[]): HTMLElement {
  const fitting = Math.floor((room + gap) / (leastChartWidth + gap));
  const across = Math.max(1, Math.min(charts.length, fitting));
  const width = Math.min(mostChartWidth, Math.floor((room - gap * (across - 1)) / across));
  const figures = charts.map(({ title, note, draw }) => {
    const caption = h('figcaption', {}, h('h2', {}, title), h('span.quiet', {}, note));
    return h('figure', {}, caption, draw(width));
  });
  return h('div.charts', {}, figures);
}

export function samplesView(page: Page, detail: Detail): Child {
  const charts = sampleChartsOf(detail, sortedBuilds(page, detail));
  return [chartsView(page, charts), buildsTable(page, detail, timeColumns(detail))];
}

export function scalingView(page: Page, detail: Detail): Child {
  const charts = scalingChartsOf(detail, sortedBuilds(page, detail));
  return (
    charts.length > 0 &&
    h('section', {}, chartsView(page, charts), buildsTable(page, detail, scalingColumns(detail)))
  );
}

export function costsView(page: Page, detail: Detail): Child {
  const isKnown = ({ value }: BuildColumn): boolean =>
    detail.builds.some((build) => value(build) !== undefined);
  return costColumns.some(isKnown) && section('Costs', buildsTable(page, detail, costColumns));
}

export function programPicture(page: Page, detail: Detail): Picture {
  const builds = sortedBuilds(page, detail);
  const charts = [...sampleChartsOf(detail, builds), ...scalingChartsOf(detail, builds)];
  return {
    title: `${detail.name}: ${headlineOf(detail)}`,
    charts: charts.map(({ title, note, draw }) => ({
      title: `${title} (${note})`,
      svg: draw(mostChartWidth),
    })),
  };
}
