// The compilers of this machine. A name tells what one should be; only a run tells what it can do.
import { constants } from 'node:fs';
import { access, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { isRemarkFileName } from '../remarks/names.js';
import type { SourceLanguage } from '../source/languages.js';
import { uniqueBy } from '../support/collections.js';
import { UserError } from '../support/errors.js';
import { withScratch } from '../support/scratch.js';

export type Family = 'llvm' | 'gcc';

export interface Compiler {
  /** What a shell needs to start it: its name if it is on PATH, and else its path. */
  command: string;
  family: Family;
  language: SourceLanguage;
}

/** In the order of preference. */
const drivers: [name: string, Family, SourceLanguage][] = [
  ['clang', 'llvm', 'c'],
  ['clang++', 'llvm', 'c++'],
  ['flang', 'llvm', 'fortran'],
  ['flang-new', 'llvm', 'fortran'],
  ['gcc', 'gcc', 'c'],
  ['g++', 'gcc', 'c++'],
  ['gfortran', 'gcc', 'fortran'],
];

/** Homebrew keeps its LLVM off PATH. */
const otherFolders = ['/opt/homebrew/opt/llvm/bin', '/usr/local/opt/llvm/bin'];

/** Each compiler once: LLVM's before GCC's, and a plain name before versioned ones, newest first. */
export async function findCompilers(): Promise<Compiler[]> {
  const onPath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder));
  const found: { compiler: Compiler; version: number; real: string }[] = [];
  for (const folder of [...onPath, ...otherFolders]) {
    for (const entry of await readdir(folder).catch(() => [])) {
      const [, name, version] = /^(.+?)(?:-(?:mp-)?(\d+))?(?:\.exe)?$/.exec(entry) ?? [];
      const [, family, language] = drivers.find(([known]) => known === name) ?? [];
      const file = path.join(folder, entry);
      if (!family || !language || !(await isExecutable(file))) continue;
      const compiler = { command: onPath.includes(folder) ? entry : file, family, language };
      found.push({ compiler, version: Number(version ?? 1e6), real: await realpath(file) });
    }
  }
  const isGcc = ({ family }: Compiler): number => Number(family === 'gcc');
  const ranked = uniqueBy(found, ({ compiler }) => compiler.command).sort(
    (a, b) => isGcc(a.compiler) - isGcc(b.compiler) || b.version - a.version,
  );
  // clang and clang++ are one file, and all that ccache stands in for are another.
  const identityOf = ({ compiler, real }: (typeof found)[number]): string =>
    /ccache/.test(path.basename(real)) ? compiler.command : `${compiler.language} ${real}`;
  return uniqueBy(ranked, identityOf).map(({ compiler }) => compiler);
}

async function isExecutable(file: string): Promise<boolean> {
  try {
    await access(file, constants.X_OK);
    return (await stat(file)).isFile();
  } catch {
    return false;
  }
}

const advice: Record<SourceLanguage, string> = {
  c: 'No C compiler was found on PATH. Install clang (apt install clang libomp-dev, dnf install clang libomp-devel, or brew install llvm), or load its module.',
  'c++':
    'No C++ compiler was found on PATH. Install clang (apt install clang libomp-dev, dnf install clang libomp-devel, or brew install llvm), or load its module.',
  fortran:
    'No Fortran compiler was found on PATH. Install flang (apt install flang, dnf install flang, or brew install flang) or gfortran, or load its module.',
};

/**
 * The compiler to use where the user named none, of the wanted family if there is one. One that
 * links OpenMP comes first, since its installation is whole. Throws a `UserError` that says how to get one.
 */
export async function chooseCompiler(language: SourceLanguage, wanted?: Family): Promise<Compiler> {
  const all = (await findCompilers()).filter((compiler) => compiler.language === language);
  const first = all.find(({ family }) => family === wanted) ?? all[0];
  if (!first) throw new UserError(advice[language]);
  const peers = all.filter(({ family }) => family === first.family);
  for (const compiler of peers.length > 1 ? peers : []) {
    if (await linksOpenMP(compiler)) return compiler;
  }
  return first;
}

/** The first line of `--version`, or undefined if the compiler does not start. */
export async function versionOf(command: string): Promise<string | undefined> {
  const { failed, stdout } = await ask(command, ['--version']);
  return failed ? undefined : stdout.split('\n')[0];
}

/** Asks the compiler, since `cc` and `mpicxx` may be either. Any that is not GCC is taken for LLVM. */
export async function familyOf(command: string, env: Record<string, string> = {}): Promise<Family> {
  if (/[cf]lang/.test(path.basename(command))) return 'llvm';
  const { stdout } = await ask(command, ['--version'], { env });
  return /Free Software Foundation/.test(stdout) ? 'gcc' : 'llvm';
}

const programs: Record<SourceLanguage, [flag: string, text: string]> = {
  c: ['c', '#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n'],
  'c++': ['c++', '#include <omp.h>\nint main() { return omp_get_max_threads() < 1; }\n'],
  fortran: ['f95', '      use omp_lib\n      print *, omp_get_max_threads()\n      end\n'],
};

/** Whether a program that uses omp.h compiles and links with `-fopenmp`. */
export function linksOpenMP({ command, language }: Omit<Compiler, 'family'>): Promise<boolean> {
  const [flag, input] = programs[language];
  return withScratch(async (cwd) => {
    const args = ['-fopenmp', '-x', flag, '-', '-o', 'probe'];
    return !(await ask(command, args, { cwd, input })).failed;
  });
}

/** Whether `-fsave-optimization-record` makes it write a remark file. */
export function writesRemarks({ command, language }: Omit<Compiler, 'family'>): Promise<boolean> {
  const input = language === 'fortran' ? '      end\n' : 'int probe(int n) { return n + 1; }\n';
  return withScratch(async (cwd) => {
    const args = ['-O2', '-fsave-optimization-record', '-c', '-o', 'probe.o'];
    await ask(command, [...args, '-x', programs[language][0], '-'], { cwd, input });
    return (await readdir(cwd)).some(isRemarkFileName);
  });
}

/** Runs a compiler for its answer, in English. */
export function ask(
  command: string,
  args: string[],
  options: { cwd?: string; input?: string; env?: Record<string, string> } = {},
): Promise<{ failed: boolean; stdout: string; stderr: string }> {
  const env = { CCC_OVERRIDE_OPTIONS: undefined, ...options.env, LC_ALL: 'C' };
  return execa(command, args, { input: '', ...options, env, reject: false, timeout: 60_000 });
}
