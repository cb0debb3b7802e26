// The figures behind the scaling chart: a row for each build, a column for each thread count.
import type { Detail } from '../timing/panel-data.js';
import type { ScalingPoint } from '../timing/scaling.js';
import type { BuildSummary } from '../timing/summary.js';
import { formatInterval } from '../timing/verdict.js';
import { withUnit } from './controls.js';
import { h, type Child } from './dom.js';
import type { Column } from './table.js';

export function threadCountsOf(builds: BuildSummary[]): number[] {
  const counts = builds.flatMap(({ scaling }) => scaling.map(({ threads }) => threads));
  return [...new Set(counts)].sort((a, b) => a - b);
}

export function describePoint(point: ScalingPoint, unit: string): string {
  const { mean, speedup, interval, efficiency } = point;
  const facts = [
    `mean ${withUnit(mean, unit)}`,
    speedup && `speed-up ${speedup.toFixed(2)}${interval ? ` (${formatInterval(interval)})` : ''}`,
    efficiency && `efficiency ${Math.round(100 * efficiency)}%`,
  ];
  return facts.filter(Boolean).join(', ');
}

export function scalingColumns({ builds, unit }: Detail): Column<BuildSummary>[] {
  return threadCountsOf(builds).map((threads) => {
    const pointOf = ({ scaling }: BuildSummary): ScalingPoint | undefined =>
      scaling.find((point) => point.threads === threads);
    const cell = (build: BuildSummary): Child => {
      const point = pointOf(build);
      if (!point) return undefined;
      const speedup = point !== build.scaling[0] && point.speedup?.toFixed(2);
      const title = describePoint(point, unit);
      return h(
        'span',
        { title },
        withUnit(point.mean, unit),
        speedup && h('span.quiet', {}, ` (${speedup}×)`),
      );
    };
    const name = threads === 1 ? '1 thread' : `${threads} threads`;
    return { name, value: (build) => pointOf(build)?.mean, cell };
  });
}
