// Where the harness keeps its files. `root` is the command's working directory, or in the editor
// the config's folder. It holds repos/, bin/, reports/ and results/, unless `output_dir` moves them.
import { statSync } from 'node:fs';
import path from 'node:path';
import { unique } from '../support/collections.js';
import { UserError } from '../support/errors.js';
import { isInside } from '../support/walk.js';
import { configsIn } from './config/find.js';
import type { Program } from './config/model.js';

export interface ProgramPaths {
  repos: string;
  /** Where `clean` and `build` run. */
  buildDir: string;
  bin: string;
  reports: string;
  /** The results file in the shape of LLNL's FAROS. */
  results: string;
}

export interface BuildPaths {
  bin: string;
  executable: string;
  remarks: string;
  stats: string;
  compileCommands: string;
  /** The output of the last clean and build. */
  log: string;
}

/** The folder that holds a program's repos/, bin/, reports/ and results/. */
export function outputRootOf(root: string, { configPath, outputDir }: Program): string {
  return outputDir === undefined ? root : path.join(path.dirname(configPath), outputDir);
}

/** The folder itself, and each `output_dir` of the configs in it. */
export function outputRootsIn(folder: string): string[] {
  const programs = configsIn(folder, 'output_dir').flatMap((config) => config.programs);
  return unique([folder, ...programs.map((program) => outputRootOf(folder, program))]);
}

/** The programs whose files may lie in `outputRoot`, of the configs in that folder and beside it. */
export function programsWritingTo(outputRoot: string): Program[] {
  const programsIn = (folder: string): Program[] =>
    configsIn(folder)
      .flatMap((config) => config.programs)
      .filter((program) => outputRootOf(folder, program) === outputRoot);
  return [outputRoot, path.dirname(outputRoot)].flatMap(programsIn);
}

/** Throws if the project has, or will build, a file where the harness needs a folder. */
export function refuseClash(root: string, program: Program): void {
  const top = outputRootOf(root, program);
  const { buildDir, bin, reports, results } = programPaths(root, program);
  const folders = [
    top,
    path.dirname(results),
    ...[bin, reports].flatMap((each) => [path.dirname(each), each]),
  ];
  const clash =
    folders.find((folder) => statSync(folder, { throwIfNoEntry: false })?.isFile()) ??
    program.copy.map((entry) => path.resolve(buildDir, entry)).find((file) => isInside(bin, file));
  if (clash === undefined) return;
  const remedy =
    program.outputDir === undefined
      ? 'Add "output_dir: .faros" to the program'
      : 'Choose another output_dir';
  throw new UserError(
    `${clash} belongs to the project, and FAROS needs a folder of its own there. ${remedy}. Nothing was written.`,
  );
}

export function programPaths(given: string, program: Program): ProgramPaths {
  const root = outputRootOf(given, program);
  const repos = path.resolve(root, 'repos');
  const base = program.fetch.length > 0 ? repos : path.dirname(program.configPath);
  return {
    repos,
    buildDir: path.resolve(base, program.buildDir),
    bin: path.resolve(root, 'bin', program.name),
    reports: path.resolve(root, 'reports', program.name),
    results: path.resolve(root, 'results', `results-${program.name}.yaml`),
  };
}

export function buildPaths(root: string, program: Program, build: string): BuildPaths {
  const { bin, reports } = programPaths(root, program);
  return {
    bin: path.join(bin, build),
    executable: path.join(bin, build, program.bin),
    remarks: path.join(reports, `${build}.opt.yaml`),
    stats: path.join(reports, `${build}.stats.yaml`),
    compileCommands: path.join(reports, `${build}.compile_commands.json`),
    log: path.join(reports, `${build}.log`),
  };
}

/** The output of the last fetch, and why it failed. No build's files can have these names. */
export function fetchPaths(root: string, program: Program): { log: string; failure: string } {
  const { reports } = programPaths(root, program);
  return {
    log: path.join(reports, '.fetch.log'),
    failure: path.join(reports, '.fetch-failure.json'),
  };
}

/** The file beside a results file that holds all that LLNL's format has no place for. */
export function detailsPath(resultsFile: string): string {
  return `${resultsFile.replace(/\.ya?ml$/, '')}.details.json`;
}
