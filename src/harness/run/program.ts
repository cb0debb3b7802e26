import path from 'node:path';
import { progress, type Context } from '../../process/context.js';
import { Failure } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import type { BuildTimings } from '../../timing/model.js';
import { executableFacts, isSameExecutable } from '../build/facts.js';
import type { Program } from '../config/model.js';
import { confinedEnvironment } from '../fetch.js';
import { buildPaths } from '../paths.js';
import { emptyBuild, isUsable } from '../results/load.js';
import { ResultsStore } from '../results/store.js';
import { runInterleaved, type Series } from './interleave.js';
import type { RunSpec } from './sample.js';

/** Tops each of a program's builds up to `runs` samples, at each of its thread counts. */
export async function runProgram(program: Program, runs: number, context: Context): Promise<void> {
  const series = await allSeriesOf(program, context);
  if (series.every(({ taken }) => taken >= runs)) {
    progress(
      context,
      `${program.name} has ${plural(runs, 'sample')} of each build already; a larger -r takes more`,
    );
  }
  await runInterleaved(series, { runs, warmup: program.warmup }, context);
}

export async function lacksSamples(
  program: Program,
  runs: number,
  context: Context,
): Promise<boolean> {
  return (await allSeriesOf(program, context)).some(({ taken }) => taken < runs);
}

async function allSeriesOf(program: Program, context: Context): Promise<Series[]> {
  const store = await ResultsStore.open(program, context);
  for (const { name } of program.builds) await describeRun(program, name, store, context.root);
  const stored = await store.read();
  return program.builds.flatMap(({ name }) => {
    const timings = stored.find((build) => build.name === name) ?? emptyBuild(name);
    return runSpecsOf(context.root, program, name).map((spec) =>
      seriesOf(program, timings, spec, store, context),
    );
  });
}

/** How a config's build is run: once for each thread count. The first is the one builds are compared at. */
export function runSpecsOf(root: string, program: Program, build: string): [RunSpec, ...RunSpec[]] {
  const at = (threads: number | undefined): RunSpec => ({
    label: `${program.name} · ${build}${threads === undefined ? '' : ` on ${plural(threads, 'thread')}`}`,
    command: `${program.run.trimEnd()} ${program.input}`.trimEnd(),
    cwd: buildPaths(root, program, build).bin,
    env: confinedEnvironment(root, program),
    measure: program.measure,
    timeoutSeconds: program.timeout,
    threads,
  });
  return [at(program.threads[0]), ...program.threads.slice(1).map(at)];
}

export function countTaken(program: Program, timings: BuildTimings, { threads }: RunSpec): number {
  if (threads === program.threads[0]) return timings.samples.filter(isUsable).length;
  return timings.scalingSamples.filter((sample) => sample.threads === threads).length;
}

/** The executable may have been replaced, or the config changed, since the last samples. */
async function describeRun(
  program: Program,
  build: string,
  store: ResultsStore,
  root: string,
): Promise<void> {
  const { bin, executable } = buildPaths(root, program, build);
  const found = await executableFacts(program, bin);
  if (!found) throw new Failure(`There is no ${executable} to run. Build it first, with -b.`);
  const { compiler: signed, ...facts } = found;
  // The build knew its compiler. A flang executable names only the C library's GCC.
  const known = (await store.read()).find(({ name }) => name === build)?.facts;
  const compiler = (isSameExecutable(known, found) && known?.compiler) || signed;
  const [{ command, measure = '', threads = 0 }] = runSpecsOf(root, program, build);
  await store.describe(build, {
    ...facts,
    ...(compiler && { compiler }),
    command,
    measure,
    threads,
  });
}

function seriesOf(
  program: Program,
  timings: BuildTimings,
  spec: RunSpec,
  store: ResultsStore,
  context: Context,
): Series {
  const isMain = spec.threads === program.threads[0];
  const suffix = isMain ? '' : `-threads-${spec.threads}`;
  // An index is a place in the results file, where `.inf` entries take up places too.
  const skipped = isMain ? timings.samples.filter((sample) => !isUsable(sample)).length : 0;
  const fileOf = (stream: string, index: number): string =>
    path.join(spec.cwd, `${stream}-${index + skipped}${suffix}.txt`);
  return {
    spec,
    taken: countTaken(program, timings, spec),
    outputFiles: (index) => ({ stdout: fileOf('stdout', index), stderr: fileOf('stderr', index) }),
    save: async (sample) => {
      await store.add(timings.name, sample, isMain ? 'samples' : 'scalingSamples');
      context.emit({ type: 'sample', program: program.name, build: timings.name });
    },
  };
}
