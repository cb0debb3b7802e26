import yaml from 'js-yaml';
import { quote } from 'shlex';
import type { Compiler } from '../../toolchain/compilers.js';

/** What the user decided. Whatever is absent is learned from the project. */
export interface Choices {
  compiler?: string;
  target?: string;
  /** Variables of CMake or Make, for both builds. */
  options: Settings;
  args?: string;
}

export type Settings = Record<string, string>;

/** A variable of the build that had to be decided. */
export interface BuildOption {
  name: string;
  /** Empty if the project needs a value and none is known. */
  value: string;
  values: string[];
}

/** One program of a new config. */
export interface Plan {
  name: string;
  /** The compiler of its main language. */
  lead: Compiler;
  /** The executables that the project can build, the chosen one first. */
  targets: string[];
  options: BuildOption[];
  /** For the top of the config. */
  comments: string[];
  clean?: string;
  seq: string[];
  omp: string[];
  /** Relative to the folder that is built in. */
  executable: string;
  /** What had to be guessed, as sentences. */
  doubts: string[];
}

/** What a run is given. */
export interface Input {
  args: string;
  /** Relative to the folder that is built in. */
  files: string[];
  /** The program looks for its files in `..`, as it would from a build folder. */
  runsBelow: boolean;
}

export const outputFolder = '.faros';

/** The folder that a new config builds in, where the project leaves us the choice. */
export const buildFolder = `${outputFolder}/build`;

export const wordsOfSettings = (settings: Settings): string[] =>
  Object.entries(settings).map(([name, value]) => `${name}=${quote(value)}`);

export const settingsOf = (options: readonly BuildOption[]): Settings =>
  Object.fromEntries(options.filter(({ value }) => value).map(({ name, value }) => [name, value]));

export function configText(plan: Plan, buildDir: string, input: Input): string {
  const { name, comments, clean, seq, omp, executable, doubts } = plan;
  const bin = executable.replace(/^.*\//, '');
  const one = (commands: string[]): unknown => (commands.length === 1 ? commands[0] : commands);
  const program = {
    build_dir: buildDir,
    output_dir: outputFolder,
    ...(clean !== undefined && { clean }),
    build: { seq: one(seq), omp: one(omp) },
    copy: [executable, ...input.files],
    bin,
    run: input.runsBelow
      ? `mkdir -p run && cd run && env OMP_NUM_THREADS=1 ${quote(`../${bin}`)}`
      : `env OMP_NUM_THREADS=1 ${quote(`./${bin}`)}`,
    input: input.args,
  };
  const head = [
    'The program with and without OpenMP, on one thread. To build, run and compare:',
    '  faros -i faros.yaml -b -r 10 -s',
    'Its arguments are in input, and the files that it reads in copy.',
    ...comments,
    ...doubts,
  ];
  const key = name.replace(/[^\w+.-]+/g, '-').replace(/^[.-]+/, '') || 'program';
  const lines = head.flatMap((text) => text.split(/\r?\n|\r/)).map((line) => `# ${line}\n`);
  return lines.join('') + yaml.dump({ [key]: program }, { lineWidth: -1 });
}
