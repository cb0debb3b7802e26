import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { progress, type Context } from '../../process/context.js';
import { Failure } from '../../support/errors.js';
import type { BuildFacts } from '../../timing/model.js';
import { samenessAdvice, samenessOf, samenessText } from '../../timing/sameness.js';
import { compileBuild, type CompileJob } from '../../toolchain/build/commands.js';
import type { Build, Program } from '../config/model.js';
import { confinedEnvironment } from '../fetch.js';
import { withLock } from '../lock.js';
import { buildPaths, programPaths } from '../paths.js';
import { ResultsStore } from '../results/store.js';
import { codeFactsOf } from './code.js';
import { collectReports } from './collect.js';
import { compilerOf, dataHashOf, executableFacts, isSameExecutable, revisionOf } from './facts.js';
import { recordingFailure } from './failure.js';
import { installStaged, stageFiles } from './install.js';
import { keepingOurFiles } from './keep.js';
import { saveProvenance } from './provenance.js';

/** Makes each of a program's builds. One that fails keeps its last good files, and stops no other. */
export async function buildProgram(program: Program, context: Context): Promise<void> {
  const { buildDir } = programPaths(context.root, program);
  if (!existsSync(buildDir)) throw new Failure(`There is no folder ${buildDir}. Check build_dir.`);
  const store = await ResultsStore.open(program, context);
  const failures: string[] = [];
  for (const build of program.builds) {
    try {
      await withBuildDir(buildDir, context, (locked) =>
        recordingFailure(program, build, locked, (watched) =>
          makeBuild(program, build, store, watched),
        ),
      );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures.push(error.message);
    }
  }
  if (failures.length > 0) throw new Failure(failures.join('\n'));
  await warnOfTwins(program, store, context);
}

/** Programs may share a folder, and two builds in it at once would mix their files. */
export function withBuildDir<T>(
  buildDir: string,
  context: Context,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const name = `folder-${createHash('sha256').update(buildDir).digest('hex').slice(0, 16)}`;
  return withLock(context, { name, subject: buildDir }, work);
}

/** How a config's build is compiled. */
export function compileJobOf(root: string, program: Program, build: Build): CompileJob {
  const { buildDir, reports, repos, bin } = programPaths(root, program);
  return {
    scope: `${program.name} · ${build.name}`,
    buildDir,
    clean: program.clean,
    commands: build.commands,
    env: confinedEnvironment(root, program),
    log: buildPaths(root, program, build.name).log,
    scratch: path.join(bin, '.compiles'),
    ignore: [path.dirname(reports), repos],
  };
}

async function makeBuild(
  program: Program,
  build: Build,
  store: ResultsStore,
  context: Context,
): Promise<void> {
  const paths = buildPaths(context.root, program, build.name);
  const job = compileJobOf(context.root, program, build);
  const stage = path.join(path.dirname(paths.bin), '.staged');
  progress(context, `Building ${job.scope}`);
  try {
    const old = await executableFacts(program, paths.bin);
    const compiled = await keepingOurFiles(program, context, (afterClean) =>
      compileBuild({ ...job, afterClean }, context),
    );
    await stageFiles(program, job.buildDir, stage);
    const staged = await executableFacts(program, stage);
    const facts: BuildFacts = {
      ...staged,
      dataHash: await dataHashOf(program, stage),
      code: await codeFactsOf(context.root, program, build, stage, compiled),
      compiler: await compilerOf(compiled.compiles, staged?.compiler),
      compileSeconds: build.commands.length > 0 ? compiled.seconds : undefined,
      revision: await revisionOf(job.buildDir, job.env),
      builtAt: new Date().toISOString(),
    };
    context.signal.throwIfAborted();

    const remarkFiles = await collectReports(
      compiled,
      paths,
      isSameExecutable(old, facts),
      context,
    );
    // A script, or the product of another toolchain, names no compiler and has no remarks to give.
    if (remarkFiles === 0 && build.commands.length > 0 && facts.compiler !== undefined) {
      context.warn(
        `${job.scope} wrote no remarks. Add -fsave-optimization-record to its compiler flags, and check that clean makes it compile.`,
      );
    }
    // Samples of LLNL's FAROS name no executable. They are those of the one that was installed.
    await store.describe(build.name, facts, { assumed: old ?? {} });
    await installStaged(stage, paths.bin, program.bin);
    await saveProvenance(context.root, program, build, compiled.startedAt, facts.code);
    context.emit({ type: 'built', program: program.name, build: build.name });
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}

async function warnOfTwins(program: Program, store: ResultsStore, context: Context): Promise<void> {
  const builds = (await store.read()).filter(({ name }) =>
    program.builds.some((build) => build.name === name && build.commands.length > 0),
  );
  for (const build of builds) {
    const earlier = builds.slice(0, builds.indexOf(build));
    const [sameness] = earlier.flatMap(
      ({ name, facts }) =>
        samenessOf({ name, code: facts.code }, { name: build.name, code: build.facts.code }) ?? [],
    );
    if (sameness) {
      context.warn(`${program.name}: ${samenessText(sameness)}. ${samenessAdvice(sameness)}`);
      continue;
    }
    const twin = earlier.find(({ facts }) => isSameExecutable(facts, build.facts));
    if (!twin) continue;
    context.warn(
      `${program.name}: ${twin.name} and ${build.name} have identical executables. Check that clean removes the objects, and that the flags reach the compiler.`,
    );
  }
}
