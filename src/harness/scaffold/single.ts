import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { join } from 'shlex';
import { languageOfSource } from '../../source/languages.js';
import { UserError } from '../../support/errors.js';
import { remarkFlag } from '../../toolchain/arguments.js';
import { chooseCompiler } from '../../toolchain/compilers.js';
import { buildFolder } from './plan.js';
import type { Planned, Project } from './project.js';
import { callsRuntime, guardFlags, openMPUseOf, readSources, withHeaders } from './sources.js';
import { askedCompiler, peerOf } from './tools.js';

/** A program of one source, given relative to the config, and the Fortran modules beside it. */
export async function planForSource(
  { folder, choices }: Project,
  source: string,
): Promise<Planned> {
  const language = languageOfSource(source);
  if (!language) throw new UserError(`${source} is not a C, C++ or Fortran source.`);
  if (choices.target !== undefined || Object.keys(choices.options).length > 0) {
    throw new UserError(
      `Targets and options are for CMake and Make, and ${source} is built by itself.`,
    );
  }
  const lead = await (choices.compiler === undefined
    ? chooseCompiler(language)
    : peerOf(await askedCompiler(choices.compiler, language), language));
  const main = path.join(folder, source);
  const files = language === 'fortran' ? await withModules(main) : [main];
  const sources = await withHeaders(folder, files);
  const use = openMPUseOf(sources);
  const usesRuntime = callsRuntime(use, []);
  const { name } = path.parse(source);
  const executable = `${buildFolder}/${name}`;
  const objectOf = (file: string): string => `${buildFolder}/${path.parse(file).name}.o`;
  const modules = language === 'fortran' ? ['-J', buildFolder] : [];
  const commands = (compile: string[], link: string[]): string[] => [
    ...files.map((file) =>
      join([
        lead.command,
        '-O3',
        '-g',
        ...compile,
        remarkFlag,
        ...modules,
        '-c',
        path.relative(folder, file).replace(/^-/, './-'),
        '-o',
        objectOf(file),
      ]),
    ),
    join([lead.command, ...link, ...files.map(objectOf), '-lm', '-o', executable]),
  ];
  return {
    name,
    lead,
    targets: [name],
    options: [],
    sources,
    comments: usesRuntime ? ["seq links OpenMP's library too, since the source calls it."] : [],
    clean: `rm -rf ${buildFolder} && mkdir -p ${buildFolder}`,
    seq: commands([], usesRuntime ? ['-fopenmp'] : []),
    omp: commands(['-fopenmp', ...guardFlags(use, [])], ['-fopenmp']),
    executable,
    doubts: [],
  };
}

/** The sources of the modules that `main` needs, each after those that it uses, and `main` last. */
async function withModules(main: string): Promise<string[]> {
  const names = (await readdir(path.dirname(main))).filter(
    (name) => languageOfSource(name) === 'fortran',
  );
  const sources = await readSources(
    names.sort().map((name) => path.join(path.dirname(main), name)),
  );
  const [seen, ordered] = [new Set<string>(), [] as string[]];
  const visit = (file: string): void => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const [, used] of (sources.get(file) ?? '').matchAll(/^\s*use\b[\s:]*(\w+)/gim)) {
      const defines = (each: string): boolean =>
        new RegExp(`^\\s*module\\s+${used}\\b`, 'im').test(sources.get(each) ?? '');
      const home = [file, ...sources.keys()].find(defines);
      if (home !== undefined) visit(home);
    }
    ordered.push(file);
  };
  visit(main);
  return ordered;
}
