// Times the working candidates against the original, and compares what they print.
import path from 'node:path';
import { programPaths } from '../../harness/paths.js';
import { runInterleaved, type Series } from '../../harness/run/interleave.js';
import { runSpecsOf } from '../../harness/run/program.js';
import type { Context } from '../../process/context.js';
import { Failure } from '../../support/errors.js';
import { withFoldersIn } from '../../support/scratch.js';
import type { Sample } from '../../timing/model.js';
import { describeValues } from '../../timing/statistics.js';
import { slowdownOf, valuesOf, verdictOf } from '../../timing/verdict.js';
import type { TriedCandidate } from './candidate.js';
import { captureOutput, stampsIn } from './capture.js';
import { buildCandidates, type BuiltCandidate, type TimedBuild } from './executables.js';
import type { Measurement, Trial } from './model.js';
import { compareOutputs, type Output } from './outputs.js';
import { resultsIn } from './results.js';
import { requireRoomForRun } from './room.js';

interface TimedCandidate extends BuiltCandidate {
  samples: Sample[];
  outputs: Output[];
}

/** Gives each candidate its measurement, and tells the original's. */
export async function measureCandidates(
  timed: TimedBuild,
  tried: readonly TriedCandidate[],
  { runs, scratch }: { runs: number; scratch: string },
  context: Context,
): Promise<Trial['timing']> {
  const { program } = timed;
  return withFoldersIn(programPaths(context.root, program).bin, async (newPath) => {
    const entryOf = (label: string, tried?: TriedCandidate): TimedCandidate => ({
      label,
      tried,
      folder: newPath(),
      samples: [],
      outputs: [],
    });
    const original = entryOf('the original');
    const candidates = tried.map((each) => entryOf(each.candidate.names.join(' + '), each));
    const all = [original, ...candidates];
    await buildCandidates(timed, all, scratch, context);
    await runAll(timed, all, { runs, scratch }, context);
    for (const entry of candidates) {
      if (entry.tried) entry.tried.report.measurement = measurementOf(entry, original, timed);
    }
    return { runs, mean: describeValues(valuesOf(original.samples)).mean, unit: program.unit };
  });
}

/** A candidate whose promise is false may crash or never end. It drops out, and the rest go on. */
async function runAll(
  { program, build }: TimedBuild,
  all: readonly TimedCandidate[],
  { runs, scratch }: { runs: number; scratch: string },
  context: Context,
): Promise<void> {
  const [spec] = runSpecsOf(context.root, program, build.name);
  const streams = { stdout: path.join(scratch, 'stdout'), stderr: path.join(scratch, 'stderr') };
  let current: TimedCandidate | undefined;
  const stamps = new Map(
    await Promise.all(all.filter(isOpen).map(async (r) => [r, await stampsIn(r.folder)] as const)),
  );
  const seriesOf = (entry: TimedCandidate): Series => ({
    get spec() {
      const usual = entry.tried && all[0]?.samples[0]?.wallSeconds;
      const timeoutSeconds = spec.timeoutSeconds ?? (usual && Math.ceil(10 + 10 * usual));
      return { ...spec, label: entry.label, cwd: entry.folder, timeoutSeconds };
    },
    taken: entry.samples.length,
    outputFiles: () => {
      current = entry;
      return streams;
    },
    save: async (sample) => {
      await requireRoomForRun(entry.folder);
      entry.samples.push(sample);
      const before = stamps.get(entry) ?? new Map<string, string>();
      const output = await captureOutput(streams, entry.folder, before, spec.measure);
      entry.outputs.push(resultsIn(output, program.ignore ?? []));
      // A file that this run named after its time is not the next run's output.
      stamps.set(entry, await stampsIn(entry.folder));
    },
  });
  for (let warmup = program.warmup; ; warmup = 0) {
    try {
      return await runInterleaved(all.filter(isOpen).map(seriesOf), { runs, warmup }, context);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (current) await requireRoomForRun(current.folder);
      error.message = error.message.replaceAll(`${scratch}${path.sep}`, '');
      if (!current?.tried) throw error;
      current.failure = error.message;
    }
  }
}

const isOpen = ({ failure }: TimedCandidate): boolean => failure === undefined;

function measurementOf(
  entry: TimedCandidate,
  original: TimedCandidate,
  { program: { better } }: TimedBuild,
): Measurement {
  const { failure, samples, outputs } = entry;
  if (failure !== undefined) return { failure };
  const speedup = slowdownOf(original.samples, samples, better);
  return {
    mean: describeValues(valuesOf(samples)).mean,
    speedup: speedup?.ratio,
    interval: speedup?.interval,
    verdict: verdictOf({ name: '', samples }, { name: '', samples: original.samples }, better).kind,
    output: compareOutputs(original.outputs, outputs),
  };
}
