// Writes a first config for a CMake, Make or single-file project.
import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { languageOfSource } from '../../source/languages.js';
import { unique } from '../../support/collections.js';
import { UserError, codeOf, messageOf } from '../../support/errors.js';
import { createWhole, saveFile } from '../../support/whole-file.js';
import { findCompilers, linksOpenMP } from '../../toolchain/compilers.js';
import type { Program } from '../config/model.js';
import { parseConfig } from '../config/parse.js';
import { planForCMake } from './cmake.js';
import {
  exampleArguments,
  exampleFiles,
  inputOf,
  readsArguments,
  usageOf,
  type UsageLine,
} from './inputs.js';
import { kindOfFile, projectKindOf } from './kind.js';
import { planForMake } from './make.js';
import { isOpenMPValue } from './names.js';
import { configText, outputFolder, type BuildOption, type Choices } from './plan.js';
import type { Planned, Project } from './project.js';
import { proveBuilds, proveRuns, type Proof } from './prove.js';
import { planForSource } from './single.js';
import { openMPUseOf, readSources } from './sources.js';

/** A config that is not written yet, and what else could be chosen. */
export interface Draft {
  path: string;
  text: string;
  /** What the user should check. The config's comments say the same. */
  doubts: string[];
  /** Here and in `targets`, the chosen one comes first. */
  compilers: string[];
  targets: string[];
  options: BuildOption[];
  readsArguments: boolean;
  /** Arguments that the project's READMEs and scripts give, and its input files. */
  examples: string[];
  /** The options that its usage text describes. */
  usage: UsageLine[];
}

export interface NewConfig extends Draft {
  /** Absent if the config was not tried. */
  proof?: Proof;
}

/** `given` is a project's folder or build file, or a source that is a program by itself. */
export async function draftConfig(
  given: string,
  choices: Choices,
  signal: AbortSignal,
): Promise<{ draft: Draft; textFor: (args: string) => string }> {
  const stats = await stat(given).catch(() => undefined);
  if (!stats) throw new UserError(`${given}: there is no such file or folder.`);
  const home = path.resolve(stats.isDirectory() ? given : path.dirname(given));
  const file = path.join(home, 'faros.yaml');
  if (existsSync(file)) throw new UserError(`${file} exists already, and stays as it is.`);
  await refuseTakenFolder(path.join(home, outputFolder));
  const top = await realpath(home);
  const folder = stats.isDirectory() ? await buildFolderOf(top) : top;
  const plan = await planFor(
    { folder, choices, signal },
    stats.isDirectory() ? undefined : path.basename(given),
  );
  if (!(await linksOpenMP(plan.lead))) {
    plan.doubts.push(
      `${plan.lead.command} cannot link OpenMP, so omp will not build. Install its runtime (apt install libomp-dev).`,
    );
  }
  if (plan.sources.size > 0 && !openMPUseOf(plan.sources).isUsed) {
    plan.doubts.push(
      `The sources of ${plan.name} have no OpenMP directive, so seq and omp will not differ.`,
    );
  }
  const others = plan.targets.slice(1, 11);
  if (others.length > 0) plan.comments.push(`Other executables: ${others.join(', ')}.`);
  const textFor = (args: string): string =>
    configText(plan, path.relative(top, folder) || '.', inputOf(args, folder, plan.sources));
  const installed = (await findCompilers()).filter(
    ({ language }) => language === plan.lead.language,
  );
  const draft = {
    path: file,
    text: textFor(choices.args ?? ''),
    doubts: plan.doubts,
    compilers: unique([plan.lead, ...installed].map(({ command }) => command)),
    targets: plan.targets,
    options: plan.options,
    readsArguments: readsArguments(plan.sources),
    examples: unique([
      ...(await exampleArguments(top, folder, path.basename(plan.executable))),
      ...(await exampleFiles(folder, plan.sources)),
    ]),
    usage: usageOf(plan.sources),
  };
  return { draft, textFor };
}

/**
 * Overwrites nothing. With `proves`, builds and runs the config; a program that was given no
 * arguments and does not run without gets the first of its examples that does.
 */
export async function createConfig(
  given: string,
  choices: Choices,
  proves: boolean,
  outer: Context,
): Promise<NewConfig> {
  const { draft, textFor } = await draftConfig(given, choices, outer.signal);
  const context = { ...outer, root: path.dirname(draft.path) };
  const programOf = (text: string): Program => {
    const {
      programs: [program],
      problems,
    } = parseConfig(text, draft.path);
    if (!program) throw new UserError(`No config can be written: ${problems[0]?.message}`);
    return program;
  };
  const program = programOf(draft.text);
  await saveFile(path.join(context.root, outputFolder, '.gitignore'), '*\n');
  await createWhole(draft.path, draft.text).catch((error: unknown) => {
    throw new UserError(`Cannot write ${draft.path}: ${messageOf(error)}`);
  });
  if (!proves || draft.targets.length === 0) return draft;
  const proof = (await proveBuilds(program, context)) ?? (await proveRuns(program, context));
  for (const args of proof.outcome === 'run-failed' && choices.args === undefined
    ? draft.examples
    : []) {
    const text = textFor(args);
    const again = await proveRuns(programOf(text), context);
    if (again.outcome === 'run-failed') continue;
    await saveFile(draft.path, text);
    return { ...draft, text, proof: again };
  }
  return { ...draft, proof };
}

/** The config's `clean` deletes inside this folder, so it must hold nothing of the user's. */
async function refuseTakenFolder(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error: unknown) =>
    codeOf(error) === 'ENOENT' ? new Array<string>() : undefined,
  );
  if (names?.length === 0 || names?.includes('.gitignore') || names?.includes('reports')) return;
  throw new UserError(
    `${folder} is in use, and a new config keeps its files there. Move it away. Nothing was written.`,
  );
}

/** A project with no build file at its top may have one a level down, as in src/ or openmp/. */
async function buildFolderOf(top: string): Promise<string> {
  const names = await readdir(top);
  if (projectKindOf(top) || names.some(languageOfSource)) return top;
  const below = names
    .filter((name) => !name.startsWith('.') && projectKindOf(path.join(top, name)))
    .sort();
  const likely = [
    below,
    below.filter((name) => isOpenMPValue(name.replace(/^src[-_]|[-_](?:threading|cpu)$/, ''))),
    below.filter((name) => /^(?:src|source)$/.test(name)),
  ].find((each) => each.length === 1);
  if (below.length > 0 && !likely) {
    throw new UserError(`${top} has several projects. Name one: ${below.slice(0, 10).join(', ')}.`);
  }
  return path.join(top, likely?.[0] ?? '');
}

async function planFor(project: Project, file: string | undefined): Promise<Planned> {
  const { folder } = project;
  const kind = file === undefined ? projectKindOf(folder) : kindOfFile(file);
  if (kind === 'cmake') return planForCMake(project);
  if (kind === 'make') return planForMake(project);
  if (file !== undefined) return planForSource(project, file);
  const below = await readdir(path.join(folder, 'src')).catch(() => []);
  const names = [...(await readdir(folder)), ...below.map((name) => `src/${name}`)];
  const sources = await readSources(
    names
      .filter(languageOfSource)
      .sort()
      .map((name) => path.join(folder, name)),
  );
  const programs = [...sources]
    .filter(([, text]) => /\bmain\s*\(|^\s*program\s+\w/im.test(text))
    .map(([name]) => path.relative(folder, name));
  const [only, ...others] = programs;
  if (only !== undefined && others.length === 0) return planForSource(project, only);
  throw new UserError(
    only === undefined
      ? `${folder} has no CMakeLists.txt, no Makefile and no source with a main function.`
      : `${folder} has several programs. Name one: ${programs.slice(0, 10).join(', ')}.`,
  );
}
