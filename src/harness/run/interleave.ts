import { progress, type Context } from '../../process/context.js';
import { tailOf } from '../../support/files.js';
import { plural } from '../../support/text.js';
import type { Sample } from '../../timing/model.js';
import { commandOf, runSample, type OutputFiles, type RunSpec } from './sample.js';

/** One thing to sample again and again: a build, at one thread count. */
export interface Series {
  spec: RunSpec;
  /** How many samples it has already. */
  taken: number;
  /** Where the output of the sample with this index goes. Warm-up runs use the next sample's. */
  outputFiles(index: number): OutputFiles;
  /** Called as each sample arrives, before the next run starts. */
  save(sample: Sample): Promise<void> | void;
}

export interface RunCounts {
  /** The samples that each series is to end up with. */
  runs: number;
  warmup: number;
}

/**
 * Tops each series up, a sample of each per round, so that a machine's drift falls on all alike.
 * Every other round runs backwards, so that none is always first.
 */
export async function runInterleaved(
  all: Series[],
  { runs, warmup }: RunCounts,
  context: Context,
): Promise<void> {
  const open = all.filter(({ taken }) => taken < runs);
  for (let round = 0; round < warmup; round++) {
    for (const series of open) {
      progress(context, `Warming up ${series.spec.label} (${round + 1} of ${warmup})`);
      await runOnce(series, series.taken, context);
    }
  }
  const warned = new Set<Series>();
  for (let round = Math.min(...open.map(({ taken }) => taken)); round < runs; round++) {
    const due = open.filter(({ taken }) => taken <= round);
    for (const series of round % 2 === 0 ? due : due.reverse()) {
      progress(context, `Running ${series.spec.label} (${round + 1} of ${runs})`);
      const sample = await runOnce(series, round, context);
      if (sample.leftRunning && !warned.has(series)) {
        warned.add(series);
        context.warn(leftRunningText(series.spec.label, sample.leftRunning));
      }
      await series.save(sample);
    }
  }
}

export const leftRunningText = (label: string, count: number): string =>
  `The run of ${label} left ${plural(count, 'process', 'processes')} running, which FAROS ended. If that work is to count, have the command wait for it.`;

async function runOnce(series: Series, index: number, context: Context): Promise<Sample> {
  const files = series.outputFiles(index);
  context.detail(`$ ${commandOf(series.spec)}`);
  const sample = await runSample(series.spec, files, context.signal);
  for (const tail of [await tailOf(files.stdout), await tailOf(files.stderr)]) {
    if (tail !== '') context.detail(tail);
  }
  return sample;
}
