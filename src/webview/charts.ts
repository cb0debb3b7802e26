// The charts of one program.
import * as Plot from '@observablehq/plot';
import type { Detail } from '../timing/panel-data.js';
import type { BuildSummary } from '../timing/summary.js';
import { withUnit } from './controls.js';
import { clip, draw, lookOf, marginFor } from './plot.js';
import { describePoint, threadCountsOf } from './scaling.js';

export interface Chart {
  title: string;
  note: string;
  draw: (width: number) => Element;
}

interface Point {
  value: number;
  run: number;
  /** From the build's median, in per cent, so that drift shows however far apart the builds are. */
  departure: number;
  /** From -1 to 1. It parts equal values, and stays as more samples arrive. */
  offset: number;
  isOutlier: boolean;
  title: string;
}

const leastHeight = 190;
const frame = { marginTop: 24, marginBottom: 38 };
const axis = { tickSize: 0, tickPadding: 6, labelArrow: 'none', nice: true } as const;

/** `builds` are in the table's order. */
export function sampleChartsOf(detail: Detail, builds: BuildSummary[]): Chart[] {
  const hasOutliers = builds.some(({ outliers }) => outliers.length > 0);
  const charts: (Chart | false)[] = [
    {
      title: 'Samples',
      note: `a bar is the mean${hasOutliers ? ', a ring an outlier' : ''}`,
      draw: (width) => samplesChart(detail, builds, width),
    },
    builds.some(({ runs }) => runs > 1) && {
      title: 'Run order',
      note: 'a slope is drift',
      draw: (width) => orderChart(detail, builds, width),
    },
  ];
  return charts.filter((chart) => chart !== false);
}

/** None without a scaling study. */
export function scalingChartsOf(detail: Detail, builds: BuildSummary[]): Chart[] {
  if (threadCountsOf(builds).length === 0) return [];
  const note = 'the dashed line is ideal';
  return [{ title: 'Scaling', note, draw: (width) => scalingChart(detail, builds, width) }];
}

const hasOrder = ({ builds }: Detail): boolean =>
  builds.every(({ samples }) => samples.every(({ order }) => order !== undefined));
const heightOf = (builds: BuildSummary[]): number => Math.max(leastHeight, 62 + 28 * builds.length);
const valueLabel = ({ unit, better }: Detail): string =>
  `${unit === 's' ? 'seconds' : unit}, ${better} is better`;

function pointsOf(detail: Detail, { name, samples, outliers, median }: BuildSummary): Point[] {
  const isOrdered = hasOrder(detail);
  return samples.map(({ value, order = 0, host }, index) => {
    const isOutlier = outliers.includes(index);
    const facts = [
      `${name}: ${withUnit(value, detail.unit)}`,
      `sample ${index + 1}`,
      host,
      isOutlier && 'outlier',
    ];
    return {
      value,
      run: (isOrdered ? order : index) + 1,
      departure: (100 * (value - median)) / (Math.abs(median) || 1),
      offset: 2 * ((0.5 + index * 0.618) % 1) - 1,
      isOutlier,
      title: facts.filter(Boolean).join(' · '),
    };
  });
}

function dots(detail: Detail, build: BuildSummary, place: Plot.DotOptions): Plot.Markish {
  const points = pointsOf(detail, build);
  const look = lookOf(detail.buildNames, build.name);
  const r = points.length > 100 ? 2 : 3.2;
  return [
    Plot.dot(points, {
      ...place,
      ...look,
      r,
      fillOpacity: 0.8,
      title: 'title',
      ariaLabel: 'title',
    }),
    Plot.dot(
      points.filter(({ isOutlier }) => isOutlier),
      { ...place, r: r + 3.5, stroke: look.fill, strokeWidth: 1 },
    ),
  ];
}

function samplesChart(detail: Detail, builds: BuildSummary[], width: number): Element {
  const names = builds.map(({ name }) => clip(name, Math.floor(width / 22)));
  const row = (build: BuildSummary): number => builds.indexOf(build);
  return draw(`Every sample of ${detail.name}, by build`, {
    ...frame,
    width,
    height: heightOf(builds),
    marginLeft: marginFor(names),
    x: {
      ...axis,
      grid: true,
      inset: 12,
      ticks: (width - marginFor(names)) / 90,
      label: valueLabel(detail),
      labelAnchor: 'center',
    },
    y: {
      domain: [builds.length - 0.5, -0.5],
      ticks: builds.map(row),
      tickFormat: (index: number) => names[index],
      tickSize: 0,
      label: null,
    },
    marks: [
      builds.map((build) =>
        dots(detail, build, { x: 'value', y: ({ offset }: Point) => row(build) + 0.24 * offset }),
      ),
      Plot.ruleX(builds, {
        x: 'mean',
        y1: (build: BuildSummary) => row(build) - 0.36,
        y2: (build: BuildSummary) => row(build) + 0.36,
        strokeWidth: 1.5,
        title: ({ name, mean }: BuildSummary) => `${name}: mean ${withUnit(mean, detail.unit)}`,
      }),
    ],
  });
}

function orderChart(detail: Detail, builds: BuildSummary[], width: number): Element {
  const place = { x: 'run', y: 'departure' };
  const label = hasOrder(detail) ? 'run' : 'sample of its build';
  const whole = (run: number): string => (Number.isInteger(run) ? String(run) : '');
  return draw(`The samples of ${detail.name}, in the order of their runs`, {
    ...frame,
    width,
    height: heightOf(builds),
    marginLeft: 52,
    x: {
      ...axis,
      nice: false,
      inset: 10,
      ticks: width / 90,
      tickFormat: whole,
      label,
      labelAnchor: 'center',
    },
    y: {
      ...axis,
      grid: true,
      inset: 8,
      ticks: 4,
      tickFormat: (share: number) => `${share > 0 ? '+' : ''}${share}%`.replace('-', '−'),
      label: "from the build's median",
    },
    marks: [
      // Noise far below 1% should look as small as it is.
      Plot.ruleY([-1, 1], { stroke: 'none' }),
      Plot.ruleY([0], { strokeOpacity: 0.4 }),
      builds.map((build) => [
        Plot.line(pointsOf(detail, build), {
          ...place,
          stroke: lookOf(detail.buildNames, build.name).fill,
          strokeWidth: 1,
          strokeOpacity: 0.35,
        }),
        dots(detail, build, place),
      ]),
    ],
  });
}

function scalingChart(detail: Detail, builds: BuildSummary[], width: number): Element {
  const counts = threadCountsOf(builds);
  const fewest = Math.min(...counts);
  const ideal = [fewest, Math.max(...counts)].map((threads) => ({
    threads,
    speedup: threads / fewest,
  }));
  const place = { x: 'threads', y: 'speedup' };
  const lines = builds.map(({ name, scaling }) => {
    const look = lookOf(detail.buildNames, name);
    const points = scaling.map((point) => ({
      ...point,
      ...point.interval,
      title: `${name} at ${point.threads}: ${describePoint(point, detail.unit)}`,
    }));
    return [
      Plot.line(points, { ...place, stroke: look.fill }),
      Plot.ruleX(points, { x: 'threads', y1: 'low', y2: 'high', stroke: look.fill }),
      Plot.dot(points, { ...place, ...look, r: 3.5, title: 'title', ariaLabel: 'title' }),
    ];
  });
  return draw(`The speed-up of ${detail.name} against threads`, {
    ...frame,
    width,
    height: heightOf(builds),
    marginLeft: 44,
    x: {
      ...axis,
      type: 'log',
      base: 2,
      nice: false,
      inset: 10,
      ticks: counts,
      tickFormat: String,
      label: 'threads',
      labelAnchor: 'center',
    },
    y: {
      ...axis,
      type: 'log',
      base: 2,
      nice: false,
      grid: true,
      inset: 8,
      ticks: 4,
      tickFormat: (ratio: number) => `${Number(ratio.toPrecision(3))}×`,
      label: 'speed-up',
    },
    marks: [
      Plot.line(ideal, { ...place, strokeDasharray: '3 4', strokeWidth: 1, strokeOpacity: 0.6 }),
      lines,
    ],
  });
}
