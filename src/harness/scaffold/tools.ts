import { accessSync, constants } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import type { SourceLanguage } from '../../source/languages.js';
import { UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import {
  chooseCompiler,
  familyOf,
  findCompilers,
  type Compiler,
} from '../../toolchain/compilers.js';
import { languageOfCompiler } from './names.js';

/** The file that a shell in `cwd` would start. */
export function locate(command: string, cwd = '.'): string | undefined {
  const folders = command.includes('/') ? [cwd] : (process.env.PATH ?? '').split(path.delimiter);
  return folders
    .map((folder) => path.resolve(folder, command))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** A path's name alone, where PATH leads to the same file. */
export const shortestName = (command: string): string =>
  locate(path.basename(command)) === command ? path.basename(command) : command;

export async function compilerNamed(command: string, language: SourceLanguage): Promise<Compiler> {
  return { command, language, family: await familyOf(command) };
}

/** The compiler that the user asked for. Where its name tells no language, it has `language`. */
export function askedCompiler(given: string, language: SourceLanguage): Promise<Compiler> {
  const file = locate(given);
  if (!file)
    throw new UserError(`The compiler ${given} was not found. Give its path, or load its module.`);
  return compilerNamed(given.includes('/') ? file : given, languageOfCompiler(given) ?? language);
}

/** The compiler of a language that goes with `lead`: of its release, or else of its family. */
export async function peerOf(lead: Compiler, language: SourceLanguage): Promise<Compiler> {
  if (lead.language === language) return lead;
  const releaseOf = ({ command }: Compiler): string | undefined => /\d*$/.exec(command)?.[0];
  const family = (await findCompilers()).filter(
    (each) => each.language === language && each.family === lead.family,
  );
  return (
    family.find((each) => releaseOf(each) === releaseOf(lead)) ??
    family[0] ??
    chooseCompiler(language)
  );
}

/** For a compiler that is not installed: the one of its name on PATH, or else GCC, or else any. */
export async function standInFor(missing: string, language: SourceLanguage): Promise<Compiler> {
  if (locate(path.basename(missing))) return compilerNamed(path.basename(missing), language);
  if (/[cf]lang/.test(missing)) return chooseCompiler(language);
  const all = await findCompilers();
  return (
    all.find((each) => each.language === language && each.family === 'gcc') ??
    chooseCompiler(language)
  );
}

/** Flags that link OpenMP's library into a build that ignores the directives. */
export function runtimeFlags({ family, language }: Compiler): string[] {
  if (family === 'gcc') return ['-Wl,--no-as-needed,-lgomp'];
  // Clang generates no OpenMP code for GCC's library, but links it.
  return [language === 'fortran' ? '-Wl,--no-as-needed,-lomp' : '-fopenmp=libgomp'];
}

const probes: Record<SourceLanguage, [name: string, text: string]> = {
  c: ['c', 'int probe(void);\n'],
  'c++': ['c++', 'int probe(void);\n'],
  fortran: ['f95', '      end\n'],
};

/** Those of the flags that the compiler says it does not know. */
export function rejectedFlags(
  { command, language }: Compiler,
  flags: string[],
  env: Record<string, string>,
): Promise<string[]> {
  const [name, input] = probes[language];
  return withScratch(async (cwd) => {
    const rejected = async (some: string[]): Promise<string[]> => {
      const args = [...some, '-c', '-o', 'probe.o', '-x', name, '-'];
      const { failed, stderr } = await execa(command, args, {
        cwd,
        input,
        env: { ...env, LC_ALL: 'C' },
        reject: false,
      });
      if (!failed) return [];
      if (some.length <= 1)
        return /unrecognized|unknown|unsupported|not supported|invalid|bad value/i.test(stderr)
          ? some
          : [];
      const half = some.length >> 1;
      return [...(await rejected(some.slice(0, half))), ...(await rejected(some.slice(half)))];
    };
    // GCC and clang read Intel's old -openmp as "-o penmp". An offload flag with no GPU fails only beside -fopenmp.
    const isMisread = (flag: string): boolean =>
      flag === '--offload-arch=' ||
      (flag === '-openmp' && !/^(?:mpi)?i(?:cc|cpc|fort)$/.test(path.basename(command)));
    return [
      ...flags.filter(isMisread),
      ...(await rejected(flags.filter((flag) => !isMisread(flag)))),
    ];
  });
}

export interface Answer {
  failed: boolean;
  stdout: string;
  stderr: string;
}

/** Runs a build tool for its answer. */
export async function askTool(
  tool: string,
  args: string[],
  { folder, signal }: { folder: string; signal: AbortSignal },
  env: Record<string, string> = {},
): Promise<Answer> {
  const result = await execa(tool, args, {
    cwd: folder,
    env: { ...env, LC_ALL: 'C', MAKEFLAGS: undefined },
    cancelSignal: signal,
    stdin: 'ignore',
    reject: false,
  });
  signal.throwIfAborted();
  if (result.code === 'ENOENT')
    throw new UserError(`This project needs ${tool}, which is not on PATH.`);
  return result;
}
