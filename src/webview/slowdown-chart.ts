// Slowdowns with their intervals, a row each, on a scale where twice as fast mirrors twice as slow.
import * as Plot from '@observablehq/plot';
import type { Comparison } from '../timing/panel-data.js';
import { draw, marginFor } from './plot.js';

/** As in the style sheet, for the table that the chart lies over. */
const [rowHeight, headingHeight] = [24, 28];
const leastTickGap = 44;

/** With `labels` it stands alone; without, the table names its rows. */
export function slowdownChart(rows: Comparison[], width: number, labels?: string[]): Element {
  const points = rows.flatMap(({ slowdown, interval, verdict }, row) => {
    const isClear = verdict?.kind === 'slower' || verdict?.kind === 'faster';
    const colour = `var(--${isClear ? verdict.kind : 'quiet'})`;
    return slowdown === undefined
      ? []
      : { row, slowdown, ...interval, colour, fill: isClear ? colour : 'var(--background)' };
  });
  // One wild interval, as from three noisy samples, should not squeeze all the others.
  const ratios = points.map(({ slowdown }) => slowdown);
  const low = Math.max(
    Math.min(0.95, ...points.map((point) => point.low ?? point.slowdown)),
    Math.min(1, ...ratios) / 1.5,
  );
  const high = Math.min(
    Math.max(1.05, ...points.map((point) => point.high ?? point.slowdown)),
    Math.max(1, ...ratios) * 1.5,
  );
  const marginLeft = labels ? marginFor(labels) : 0;
  const pixelsPerLog = (width - 32) / Math.log(high / low);
  return draw('The slowdown of each program, with its 95% interval', {
    width: width + marginLeft,
    height: headingHeight + rowHeight * rows.length,
    margin: 0,
    marginTop: headingHeight,
    marginLeft,
    x: {
      ...{ type: 'log', domain: [low, high], clamp: true, inset: 16, grid: true },
      ...{ axis: 'top', label: null, tickSize: 0, tickPadding: 9 },
      ticks: ticksOf(low, high, pixelsPerLog),
      tickFormat: (ratio: number) => `${ratio}×`,
    },
    y: {
      ...{
        domain: [rows.length - 0.5, -0.5],
        axis: labels ? 'left' : null,
        label: null,
        tickSize: 0,
      },
      ticks: rows.map((_, row) => row),
      tickFormat: (row: number) => labels?.[row],
    },
    marks: [
      Plot.ruleX([1], { strokeOpacity: 0.5 }),
      Plot.ruleY(points, {
        y: 'row',
        x1: 'low',
        x2: 'high',
        stroke: 'colour',
        strokeWidth: 12,
        strokeOpacity: 0.3,
      }),
      Plot.dot(points, { x: 'slowdown', y: 'row', r: 2.5, stroke: 'colour', fill: 'fill' }),
    ],
  });
}

/** The roundest ratios that have room. */
function ticksOf(low: number, high: number, pixelsPerLog: number): number[] {
  const roundestFirst = [
    1, 2, 0.5, 10, 0.1, 100, 0.01, 1000, 0.001, 4, 0.25, 3, 1.5, 0.7, 1.2, 0.8, 1.1, 0.9, 1.05,
    0.95,
  ];
  const ticks: number[] = [];
  for (const ratio of roundestFirst.filter((each) => each >= low && each <= high)) {
    const hasRoom = (tick: number): boolean =>
      Math.abs(Math.log(ratio / tick)) * pixelsPerLog >= leastTickGap;
    if (ticks.every(hasRoom)) ticks.push(ratio);
  }
  return ticks.sort((a, b) => a - b);
}
