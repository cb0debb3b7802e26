// The builds of a CMake project, in a folder of our own.
import { readFile, readdir } from 'node:fs/promises';
import path from 'node:path';
import { join } from 'shlex';
import type { SourceLanguage } from '../../source/languages.js';
import { UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { compareText } from '../../support/text.js';
import { remarkFlag } from '../../toolchain/arguments.js';
import { chooseCompiler, type Compiler } from '../../toolchain/compilers.js';
import { cmakeOptions, openMPSwitchesOf } from './cmake-options.js';
import { configure, readCache, type Cache, type Configured, type Executable } from './configure.js';
import { isOpenMPFlag, rankOfTarget } from './names.js';
import {
  buildFolder,
  settingsOf,
  wordsOfSettings,
  type BuildOption,
  type Settings,
} from './plan.js';
import type { Planned, Project } from './project.js';
import { callsRuntime, guardFlags, openMPUseOf, withHeaders } from './sources.js';
import {
  askedCompiler,
  compilerNamed,
  locate,
  peerOf,
  runtimeFlags,
  shortestName,
} from './tools.js';

const languages: Record<SourceLanguage, { name: string; variable: string }> = {
  c: { name: 'C', variable: 'CC' },
  'c++': { name: 'CXX', variable: 'CXX' },
  fortran: { name: 'Fortran', variable: 'FC' },
};
const allLanguages = Object.keys(languages) as SourceLanguage[];

/** Each round may uncover an option that the last one's error hid. */
const mostRounds = 4;

export const planForCMake = (project: Project): Promise<Planned> =>
  withScratch((scratch) => plan(project, scratch));

async function plan(project: Project, scratch: string): Promise<Planned> {
  const { folder, choices } = project;
  const text = await readFile(path.join(folder, 'CMakeLists.txt'), 'utf8');
  const projectName = /\bproject\s*\(\s*([\w+.-]+)/i.exec(text)?.[1] ?? path.basename(folder);
  const env = environmentOf(await wantedCompilers(project, text), () => []);
  const options: BuildOption[] = [];
  const common = (): Settings => ({
    CMAKE_BUILD_TYPE: 'Release',
    ...settingsOf(options),
    ...choices.options,
  });
  const ask = (own: Settings = {}): Promise<Configured> =>
    configure(project, scratch, { ...common(), ...own }, env);

  let configured = await ask();
  const switches = new Set<string>();
  const all = (value: string): Settings =>
    Object.fromEntries([...switches].map((name) => [name, value]));
  for (let round = 0; round < mostRounds; round++) {
    const known = options.length + switches.size;
    for (const option of cmakeOptions(configured, text)) {
      if (!options.some(({ name }) => name === option.name))
        options.push({ ...option, value: choices.options[option.name] ?? option.value });
    }
    for (const name of openMPSwitchesOf(configured))
      if (!(name in choices.options)) switches.add(name);
    if (options.length + switches.size === known) break;
    configured = await ask(all('ON'));
  }

  const executables = ranked(configured, projectName, choices.target);
  const [chosen] = executables;
  const without = switches.size > 0 ? (await ask(all('OFF'))).executables : executables;
  // Both builds must leave the file that copy names.
  const plain = without.find(
    ({ name, artifact }) => name === chosen?.name && artifact === chosen.artifact,
  );
  const seqFlags = (plain ?? chosen)?.flags ?? [];
  const compilers = await compilersIn(configured.cache);
  const lead =
    compilers.find(({ language }) => languages[language].name === chosen?.language) ??
    compilers[0] ??
    (await chooseCompiler('c'));
  const sources = await withHeaders(folder, chosen?.sources ?? []);
  const use = openMPUseOf(sources);
  const guards = guardFlags(use, chosen?.flags ?? []);
  const keepsOpenMP = seqFlags.some(isOpenMPFlag);
  const stubs = !keepsOpenMP && callsRuntime(use, seqFlags);
  const isFlang = ({ family, language }: Compiler): boolean =>
    family === 'llvm' && language === 'fortran';
  // A launcher is the one way to have the last word in each of a project's compiles.
  const launchers = (keepsOpenMP ? compilers.filter((each) => !isFlang(each)) : []).map(
    ({ language }) =>
      [
        `CMAKE_${languages[language].name}_COMPILER_LAUNCHER`,
        'sh;-c;exec "$@" -fno-openmp;sh',
      ] as const,
  );
  const commands = (own: Settings, flags: (compiler: Compiler) => string[]): string[] => [
    [
      ...wordsOfSettings(environmentOf(compilers, (each) => ['-g', remarkFlag, ...flags(each)])),
      `cmake -S . -B ${buildFolder}`,
      ...wordsOfSettings({ ...common(), ...own }).map((word) => `-D${word}`),
    ].join(' '),
    join(['cmake', '--build', buildFolder, ...(chosen ? ['--target', chosen.name] : [])]),
  ];
  const artifact = chosen?.artifact ?? projectName;
  const missing =
    configured.error === undefined
      ? 'CMake lists no executable.'
      : `CMake could not configure the project: ${configured.error}\nAdd the options that it needs to both builds.`;
  return {
    name: chosen?.name ?? projectName,
    lead,
    targets: executables.map(({ name }) => name),
    options,
    sources,
    comments: [
      guards.length > 0 && `The directives are compiled only with ${guards.join(' ')}.`,
      launchers.length > 0 &&
        'The project adds -fopenmp itself, so seq ends each compile with -fno-openmp.',
    ].filter((comment) => comment !== false),
    clean: `rm -rf ${buildFolder}`,
    seq: commands({ ...all(plain ? 'OFF' : 'ON'), ...Object.fromEntries(launchers) }, (each) =>
      stubs ? runtimeFlags(each) : [],
    ),
    omp: commands(all('ON'), () => [
      ...(chosen?.flags.some(isOpenMPFlag) ? [] : ['-fopenmp']),
      ...guards,
    ]),
    executable: path.isAbsolute(artifact)
      ? path.relative(folder, artifact)
      : `${buildFolder}/${artifact}`,
    doubts: [
      !chosen && `${missing} Put the executable in copy, bin and run.`,
      keepsOpenMP &&
        isFlang(lead) &&
        'The project adds -fopenmp itself, so seq has OpenMP too. Turn that off in seq.',
    ].filter((doubt) => doubt !== false),
  };
}

function ranked(
  { executables, error }: Configured,
  project: string,
  target?: string,
): Executable[] {
  const names = executables.map(({ name }) => name);
  if (target !== undefined && error === undefined && !names.includes(target)) {
    throw new UserError(
      `The project has no executable ${target}. It has ${names.join(', ') || 'none'}.`,
    );
  }
  const rank = ({ name }: Executable): number =>
    name === target ? -1 : rankOfTarget(name, project);
  return executables.toSorted((a, b) => rank(a) - rank(b) || compareText(a.name, b.name));
}

/** Flags behind the compiler's name survive a project that sets `CMAKE_C_FLAGS` anew. */
const environmentOf = (compilers: Compiler[], flags: (compiler: Compiler) => string[]): Settings =>
  Object.fromEntries(
    compilers.map((each) => [
      languages[each.language].variable,
      [each.command, ...flags(each)].join(' '),
    ]),
  );

async function compilersIn(cache: Cache): Promise<Compiler[]> {
  const compilers: Compiler[] = [];
  for (const language of allLanguages) {
    const file = cache.get(`CMAKE_${languages[language].name}_COMPILER`)?.value;
    if (file && locate(file)) compilers.push(await compilerNamed(shortestName(file), language));
  }
  return compilers;
}

/** Those that were asked for, or else those of the user's own build folder. With none, CMake chooses. */
async function wantedCompilers({ folder, choices }: Project, text: string): Promise<Compiler[]> {
  if (choices.compiler !== undefined) {
    const asked = await askedCompiler(choices.compiler, 'c++');
    const used = allLanguages.filter((each) => each !== 'fortran' || /\bFortran\b/.test(text));
    return Promise.all(used.map((language) => peerOf(asked, language)));
  }
  for (const name of (await readdir(folder)).filter((each) => /build/i.test(each)).sort()) {
    const compilers = await compilersIn(await readCache(path.join(folder, name)));
    if (compilers.length > 0) return compilers;
  }
  return [];
}
