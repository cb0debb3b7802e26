// Chooses a sampler, and runs something under it.
import { mkdir } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import which from 'which';
import { offeredThreads } from '../harness/run/threads.js';
import { progress, type Context } from '../process/context.js';
import { Failure, UserError } from '../support/errors.js';
import { requireRoom, withScratch } from '../support/scratch.js';
import type { SamplerName } from './model.js';
import { perfObstacle, perfSampler } from './samplers/perf.js';
import type { Recording } from './samplers/recording.js';
import { timerSampler } from './samplers/timer.js';
import { Binary } from './stacks/binary.js';

export interface SamplingOptions {
  /** By default perf, where it works. */
  sampler?: SamplerName;
  /** Samples for each second of a thread's processor time. */
  rate?: number;
}

export interface Launch {
  /** Names the run in messages. */
  label: string;
  /** The words of the command, as far as they are known. They tell what kind of run it is. */
  words: readonly string[];
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** The processor time of an earlier run. */
  expectedSeconds?: number;
}

const [HIGHEST_RATE, LOWEST_RATE] = [1000, 10];
/** Each sample takes 4 KB of the disk until the run ends. These keep that within bounds. */
const [MOST_PER_SECOND, ENOUGH_SAMPLES] = [8000, 100_000];
/** Their tasks are started by a daemon or on another machine, where perf does not follow. */
const REMOTE_LAUNCHER = /^(srun|jsrun|aprun|ibrun|flux)$/;

/** `run` starts the program under the wrapper that it is given, and throws if the run fails. */
export async function record<Result extends { wallSeconds?: number }>(
  launch: Launch,
  options: SamplingOptions,
  context: Context,
  run: (wrapper: string[]) => Promise<Result>,
): Promise<{ recording: Recording; result: Result }> {
  if (process.platform !== 'linux') throw new UserError('Profiling needs Linux.');
  const env = { ...process.env, ...launch.env };
  const isSpread =
    launch.words.some((word) => REMOTE_LAUNCHER.test(path.basename(word))) ||
    Number(env.SLURM_JOB_NUM_NODES) > 1;
  await requireRoom(os.tmpdir());
  const name = await chooseSampler(options.sampler, isSpread, context);
  const rate = options.rate ?? rateFor(launch, env);
  // Other machines do not see this one's temporary folder.
  const parent = isSpread && name === 'timer' ? launch.cwd : os.tmpdir();
  await mkdir(parent, { recursive: true });
  return withScratch(async (folder) => {
    const sampler =
      name === 'perf'
        ? await perfSampler(folder, rate, context.signal)
        : await timerSampler(
            { folder, rate, env, isStatic: await startsStatic(launch) },
            context.signal,
          );
    progress(context, `Profiling ${launch.label} with ${name === 'perf' ? 'perf' : 'the timer'}`);
    // On a full disk perf fails as if the program had, and the timer drops samples.
    const result = await run(sampler.wrapper).finally(() => requireRoom(parent));
    return { recording: { ...(await sampler.read()), wallSeconds: result.wallSeconds }, result };
  }, parent);
}

let hasToldOfTimer = false;

async function chooseSampler(
  wanted: SamplerName | undefined,
  isSpread: boolean,
  context: Context,
): Promise<SamplerName> {
  if (wanted === 'timer') return wanted;
  const obstacle =
    isSpread && !wanted
      ? 'it does not follow tasks to other nodes or job steps'
      : await perfObstacle();
  if (obstacle === undefined) return 'perf';
  if (wanted) throw new Failure(`perf cannot be used: ${obstacle}. --sampler timer needs no perf.`);
  if (!hasToldOfTimer) progress(context, `perf is not used: ${obstacle}`);
  hasToldOfTimer = true;
  return 'timer';
}

function rateFor({ words, expectedSeconds }: Launch, env: NodeJS.ProcessEnv): number {
  const cores = os.availableParallelism();
  const isMpi = words.some((word) => /^(mpirun|mpiexec|srun)/.test(path.basename(word)));
  const threads = isMpi ? cores : (offeredThreads(words.join(' '), env) ?? cores);
  const rate = expectedSeconds ? ENOUGH_SAMPLES / expectedSeconds : MOST_PER_SECOND / threads;
  return Math.max(LOWEST_RATE, Math.min(HIGHEST_RATE, rate));
}

async function startsStatic({ words, cwd }: Launch): Promise<boolean> {
  for (const [index, word] of words.entries()) {
    const onPath = index === 0 && !word.includes('/') && (await which(word, { nothrow: true }));
    const binary = await Binary.open(onPath || path.resolve(cwd, word));
    if (binary.isReadable && !binary.hasLoader && !/\.(o|so[.\d]*)$/.test(word)) return true;
  }
  return false;
}
