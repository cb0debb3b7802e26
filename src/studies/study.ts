import { rm } from 'node:fs/promises';
import path from 'node:path';
import { withProgram } from '../harness/actions.js';
import { buildProgram } from '../harness/build/build.js';
import type { Build, Program } from '../harness/config/model.js';
import { parseConfig } from '../harness/config/parse.js';
import { buildPaths } from '../harness/paths.js';
import { ResultsStore } from '../harness/results/store.js';
import { runProgram, runSpecsOf } from '../harness/run/program.js';
import { runSample } from '../harness/run/sample.js';
import { progress, type Context } from '../process/context.js';
import { Failure } from '../support/errors.js';
import { hashOf } from '../support/files.js';
import { saveFile } from '../support/whole-file.js';
import type { StackSource } from '../timing/model.js';
import { chooseCompiler } from '../toolchain/compilers.js';
import type { Study } from './prepare.js';
import { configText, runCommand, type RunPlan } from './recipe.js';
import { measureStacks, planStack } from './stack.js';
import { TIMER_FILE, TIMER_SOURCE } from './timer.js';

export interface StudyOptions extends Pick<RunPlan, 'args' | 'timeout'> {
  runs: number;
  inProcess?: boolean;
  stack?: StackSource;
}

export interface Studied {
  /** With the builds that worked. */
  program: Program;
  /** What went wrong with each of the others. */
  failures: Map<string, string>;
}

/** Builds and samples each variant anew. The context's root is the study's folder. */
export async function runStudy(
  study: Study,
  options: StudyOptions,
  outer: Context,
): Promise<Studied> {
  const stack = await planStack(options.stack, outer);
  const plan = {
    ...options,
    timerCompiler: options.inProcess ? await cCompilerOf(study) : undefined,
  };
  const text = configText(study, plan);
  const {
    programs: [whole],
    problems,
  } = parseConfig(text, path.join(study.folder, 'faros.yaml'));
  if (!whole)
    throw new Failure(problems.map(({ key, message }) => `${key}: ${message}`).join('\n'));

  return withProgram(whole, outer, async (context) => {
    await saveFile(whole.configPath, text);
    if (options.inProcess) await saveFile(path.join(study.folder, TIMER_FILE), TIMER_SOURCE);
    const store = await ResultsStore.open(whole, context);
    // Samples from another day, or without the variants that are new, would not be interleaved.
    for (const { name } of whole.builds) await store.retire(name);
    const studied = await keepWorking(whole, context);
    const { program } = studied;
    await runProgram({ ...program, warmup: 0 }, options.runs, context);
    await warnOfOutputs(program, context);
    const commandUnder = (wrapper: string[]): string => runCommand(study, plan, wrapper);
    for (const [name, facts] of await measureStacks(program, stack, commandUnder, context))
      await store.amend(name, facts);
    return studied;
  });
}

async function cCompilerOf({ compiler }: Study): Promise<string> {
  return (compiler.language === 'c' ? compiler : await chooseCompiler('c')).command;
}

/** One pipeline that breaks the program is a result, and no reason to drop the others. */
async function keepWorking(whole: Program, context: Context): Promise<Studied> {
  const failures = new Map<string, string>();
  const working = (): Build[] => whole.builds.filter(({ name }) => !failures.has(name));
  for (const step of [buildProgram, warmUp]) {
    for (const build of working()) {
      await step({ ...whole, builds: [build] }, context).catch((error: unknown) => {
        if (!(error instanceof Failure)) throw error;
        failures.set(build.name, error.message);
      });
    }
  }
  await rm(path.join(context.root, 'build'), { recursive: true, force: true });
  // Then the fault is most likely the source's, and the same for all.
  if (working().length === 0) throw new Failure([...failures.values()][0]);
  return { program: { ...whole, builds: working() }, failures };
}

async function warmUp(program: Program, context: Context): Promise<void> {
  for (const { name } of program.builds) {
    const [spec] = runSpecsOf(context.root, program, name);
    progress(context, `Warming up ${spec.label}`);
    const fileOf = (stream: string): string => path.join(spec.cwd, `${stream}-warmup.txt`);
    await runSample(spec, { stdout: fileOf('stdout'), stderr: fileOf('stderr') }, context.signal);
  }
}

/** A faster variant that computes something else is no gain. Output that varies anyway tells nothing. */
async function warnOfOutputs(program: Program, context: Context): Promise<void> {
  const outputs: { name: string; file: string; hash: string }[] = [];
  for (const { name } of program.builds) {
    const { bin } = buildPaths(context.root, program, name);
    const file = path.join(bin, 'stdout-0.txt');
    const hash = await hashOf([file]);
    if (hash !== (await hashOf([path.join(bin, 'stdout-warmup.txt')]))) return;
    outputs.push({ name, file, hash });
  }
  const [first] = outputs;
  for (const { name, file } of outputs.filter(({ hash }) => hash !== first?.hash))
    context.warn(`${name} prints something other than ${first?.name} does: see ${file}`);
}
