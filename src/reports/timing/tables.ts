import { unique } from '../../support/collections.js';
import { formatBytes, formatValue } from '../../timing/format.js';
import type { StackSource } from '../../timing/model.js';
import { samenessAdvice } from '../../timing/sameness.js';
import type { ScalingPoint } from '../../timing/scaling.js';
import { threadNotes, type BuildSummary, type ProgramSummary } from '../../timing/summary.js';
import { formatInterval } from '../../timing/verdict.js';

/** Rows of cells; the first row holds the headings. */
export type Table = string[][];

type Columns<Row> = Record<string, (row: Row) => string>;

export const cell = <T>(value: T | undefined, format: (value: T) => string): string =>
  value === undefined ? '' : format(value);

const timingColumns: Columns<BuildSummary> = {
  build: ({ name }) => name,
  runs: ({ runs }) => String(runs),
  mean: ({ mean }) => formatValue(mean),
  median: ({ median }) => formatValue(median),
  min: ({ min }) => formatValue(min),
  deviation: ({ deviation }) => cell(deviation, formatValue),
  outliers: ({ outliers }) => (outliers.length > 0 ? String(outliers.length) : ''),
  slowdown: ({ slowdown }) => cell(slowdown, (ratio) => ratio.toFixed(3)),
  '95% interval': ({ interval }) => cell(interval, formatInterval),
};

const costColumns: Columns<BuildSummary> = {
  build: ({ name }) => name,
  'CPU time': ({ cpuSeconds }) => cell(cpuSeconds, (seconds) => `${seconds.toFixed(2)} s`),
  'peak memory': ({ peakBytes }) => cell(peakBytes, formatBytes),
  'compile time': ({ facts }) => cell(facts.compileSeconds, (seconds) => `${seconds.toFixed(2)} s`),
  executable: ({ facts }) => cell(facts.executableBytes, formatBytes),
  '.text': ({ facts }) => cell(facts.textBytes, formatBytes),
  'peak stack': (build) => cell(stackOf(build, 'massif'), formatBytes),
  'largest frame': (build) => cell(stackOf(build, 'frame'), formatBytes),
};

export function stackOf({ facts }: BuildSummary, source: StackSource): number | undefined {
  return facts.stackSource === source ? facts.stackBytes : undefined;
}

const scalingColumns: Columns<ScalingPoint & { name: string }> = {
  build: ({ name }) => name,
  threads: ({ threads }) => String(threads),
  runs: ({ runs }) => String(runs),
  mean: ({ mean }) => formatValue(mean),
  'speed-up': ({ speedup }) => cell(speedup, (ratio) => ratio.toFixed(2)),
  '95% interval': ({ interval }) => cell(interval, formatInterval),
  efficiency: ({ efficiency }) => cell(efficiency, (share) => `${Math.round(share * 100)}%`),
};

/** The tables that text and Markdown share. Empty columns and tables are left out. */
export function tablesOf({ builds }: ProgramSummary): Table[] {
  const points = builds.flatMap(({ name, scaling }) =>
    scaling.map((point) => ({ name, ...point })),
  );
  return [
    tabulate(builds, timingColumns),
    tabulate(builds, costColumns),
    tabulate(points, scalingColumns),
  ].filter(([headings = []]) => headings.length > 1);
}

export function tabulate<Row>(rows: Row[], columns: Columns<Row>): Table {
  const used = Object.entries(columns).filter(([, read]) => rows.some((row) => read(row) !== ''));
  return [
    used.map(([heading]) => heading),
    ...rows.map((row) => used.map(([, read]) => read(row))),
  ];
}

/** The verdicts, and what a reader should know about them. */
export function conclusionsOf({ builds, notRun, better }: ProgramSummary): string[] {
  return [
    ...builds.flatMap(({ verdict }) => verdict?.text ?? []),
    ...unique(builds.flatMap(({ sameness }) => (sameness ? samenessAdvice(sameness) : []))),
    ...threadNotes(builds),
    ...(better === 'higher' ? ['higher values are better'] : []),
    ...(notRun.length > 0 ? [`no samples of ${notRun.join(', ')}: take some with -r 10`] : []),
  ];
}
