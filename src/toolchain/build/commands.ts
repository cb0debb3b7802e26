import { existsSync } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { runLogged, type LoggedCommands } from '../../process/logged.js';
import type { Command } from '../../process/shell.js';
import { Failure } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { CompilerMessageParser, foldersEnteredBy } from '../messages.js';
import type { Step } from '../record/model.js';
import { recorderEnvironment, type Addition } from '../record/recorder.js';
import { stepsIn } from '../record/steps.js';
import {
  REJECTION,
  compilesOf,
  productsOf,
  readCompiles,
  recordingEnvironment,
  type Compile,
} from './compiles.js';
import { findProducts, productsBeside, type Products } from './products.js';

export interface CompileJob extends Pick<LoggedCommands, 'unkeptLogShows'> {
  /** Names the build in events. */
  scope: string;
  buildDir: string;
  clean: string[];
  commands: readonly Command[];
  /** Changes to the environment. A `CCC_OVERRIDE_OPTIONS` here is added to, not replaced. */
  env: NodeJS.ProcessEnv;
  log: string;
  /** A folder to use and remove. The same each time, since some flags put its path into the executable. */
  scratch: string;
  /** Folders under `buildDir` whose remark files are no build's own. */
  ignore: string[];
  /** Takes effect only where the build's tools can be recorded. */
  addition?: Addition;
  afterClean?: () => Promise<void>;
}

export interface Compiled {
  /** Of the build commands, without `clean`. */
  seconds: number;
  /** When they began, in milliseconds since 1970. */
  startedAt: number;
  compiles: Compile[];
  /** None where the build's tools cannot be recorded. `compiles` then has only clang's. */
  steps: Step[];
  /** The remark and statistics files that the build wrote. */
  written: Products;
}

/** Cleans and builds, and tells what the compilers did. Installs and publishes nothing. */
export async function compileBuild(job: CompileJob, context: Context): Promise<Compiled> {
  context.emit({ type: 'compiling', scope: job.scope });
  const buildIn = (scratch: string): Promise<Compiled> =>
    attempt({ ...job, scratch }, !/\s/.test(scratch), context);
  if (/\s/.test(job.scratch)) return withScratch(buildIn);
  try {
    await rm(job.scratch, { recursive: true, force: true });
    return await buildIn(job.scratch);
  } finally {
    await rm(job.scratch, { recursive: true, force: true });
  }
}

async function attempt(job: CompileJob, record: boolean, context: Context): Promise<Compiled> {
  const { buildDir: cwd, commands, log, unkeptLogShows, scope, scratch } = job;
  const cleaned = await runLogged(
    { commands: job.clean, cwd, env: job.env, log, unkeptLogShows },
    context,
  );
  if (cleaned.failure) throw new Failure(`The clean before ${scope} ${cleaned.failure}`);
  await job.afterClean?.();
  await mkdir(scratch, { recursive: true });

  const before = await findProducts(cwd, job.ignore);
  const recorder = await recorderEnvironment(scratch, { ...process.env, ...job.env }, job.addition);
  const startedAt = Date.now();
  const existing = job.env.CCC_OVERRIDE_OPTIONS ?? process.env.CCC_OVERRIDE_OPTIONS;
  const env = {
    ...job.env,
    ...recorder,
    ...(record ? recordingEnvironment(scratch, existing) : {}),
    // On a hit, ccache starts no compiler, and gives back an object without its remarks.
    CCACHE_DISABLE: '1',
  };
  const messages = new CompilerMessageParser(cwd, (message) =>
    context.emit({ type: 'compiler-message', scope, ...message }),
  );
  const onLine = (line: string): void => messages.read(line);
  const { failure, seconds } = await runLogged(
    { commands, cwd, env, log, unkeptLogShows, append: true, onLine },
    context,
  );
  // A command such as `make clean all` may have removed it.
  await mkdir(scratch, { recursive: true });
  const steps = stepsIn(scratch);
  const compiles = compilesOf(steps, readCompiles(scratch));
  messages.finish([
    ...new Set(compiles.map(({ directory }) => directory)),
    ...commands.flatMap((command) =>
      typeof command === 'string' ? foldersEnteredBy(command, cwd) : [],
    ),
  ]);
  if (failure && record && (await wasRejected([log, path.join(cwd, 'config.log')]))) {
    context.detail('This clang is too old to record its compiles. Building again without that.');
    return attempt(job, false, context);
  }
  if (failure) throw new Failure(`The build of ${scope} ${failure}`);

  const after = await findProducts(cwd, job.ignore);
  const changed = [...after].filter(([file, stamp]) => before.get(file) !== stamp);
  const outside = await productsBeside(compiles.flatMap(productsOf), startedAt);
  const written = new Map([...changed, ...[...outside].filter(([file]) => !after.has(file))]);
  return { seconds, startedAt, compiles, steps, written };
}

async function wasRejected(logs: string[]): Promise<boolean> {
  const texts = await Promise.all(
    logs.filter(existsSync).map((log) => readFile(log, 'latin1').catch(() => '')),
  );
  return texts.some((text) => REJECTION.test(text));
}
