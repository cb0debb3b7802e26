// The files that a build is made from, found without asking its build system.
import { readFile, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { originsOf } from '../../remarks/origins.js';
import { languageOf } from '../../source/languages.js';
import { getOrAdd } from '../../support/collections.js';
import { readJson } from '../../support/files.js';
import { isInside, realPath, walk } from '../../support/walk.js';
import { compileSchema, sourceOf, type Compile } from '../../toolchain/build/compiles.js';
import { isCompilerProbe } from '../../toolchain/build/products.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths, programPaths } from '../paths.js';

const BUILD_FILE =
  /^(?:(?:gnu)?makefile.*|make\..+|CMakeLists\.txt|meson\.build)$|\.(?:mk|cmake|in)$/i;
/** C's and Fortran's. `#if` is not evaluated. */
const INCLUDE = /^[ \t]*#?[ \t]*include[ \t]*["'<](.+?)["'>]/gim;

/** Gives a test for the files that FAROS itself put under `root`, for any program. */
export function outputTest(root: string, program: Program): (file: string) => boolean {
  const { bin, reports, buildDir } = programPaths(root, program);
  const folders = [bin, reports]
    .map((folder) => realPath(path.dirname(folder)))
    .filter((folder) => !isInside(realPath(buildDir), folder));
  return (file) => folders.some((folder) => isInside(file, folder));
}

/**
 * The real paths of the compiled sources, what they include, the build system's files above them,
 * and the files that the config names. With no recorded compile, any source in the folder counts.
 */
export async function inputsOf(root: string, program: Program, build: Build): Promise<string[]> {
  const { compileCommands, remarks } = buildPaths(root, program, build.name);
  // The stored compiles cover all sources, also after an incremental build.
  const compiles = z.array(compileSchema).safeParse(await readJson(compileCommands)).data ?? [];
  const buildDir = realPath(programPaths(root, program).buildDir);
  const isKnown = new Map<string, Promise<boolean>>();
  const isFile = (file: string): Promise<boolean> =>
    getOrAdd(isKnown, file, () =>
      stat(file).then(
        (stats) => stats.isFile(),
        () => false,
      ),
    );
  const sources = [
    ...(compiles.length > 0
      ? await withIncludes(compiles, isFile)
      : await walk(
          buildDir,
          (name) => languageOf(name) !== undefined && languageOf(name) !== 'other',
        ).catch(() => [])),
    ...originsOf(remarks).keptSources.keys(),
  ].map(realPath);
  const tops = [buildDir, realPath(path.dirname(program.configPath))];
  const named = [
    ...build.commands.flatMap((line) => line.split(/[\s=;&|<>()"']+/)),
    ...program.copy,
  ]
    .filter((word) => !/\.(?:o|a|so|mod|log)$/.test(word))
    .map((word) => path.resolve(buildDir, word))
    .filter((file) => tops.some((top) => isInside(file, top)))
    .filter(
      (file) =>
        path.basename(file) !== path.basename(program.bin) && file !== realPath(program.configPath),
    );
  const folders = [buildDir, ...sources.map((file) => path.dirname(file))];
  const isOutput = outputTest(root, program);
  const inputs: string[] = [];
  for (const file of new Set([...sources, ...(await buildFilesAbove(folders, tops)), ...named]))
    if (!isOutput(file) && !isCompilerProbe(file) && (await isFile(file))) inputs.push(file);
  return inputs;
}

async function withIncludes(
  compiles: Compile[],
  isFile: (file: string) => Promise<boolean>,
): Promise<string[]> {
  // Compiles that search the same folders reach the same files from a header.
  const byFolders = new Map<string, { folders: string[]; files: Set<string> }>();
  for (const compile of compiles) {
    const folders = pathsAfter(/^-(?:I|iquote|isystem)(.*)/, compile);
    const { files } = getOrAdd(byFolders, folders.join('\0'), () => ({
      folders,
      files: new Set<string>(),
    }));
    for (const file of [sourceOf(compile), ...pathsAfter(/^-include()$/, compile)]) files.add(file);
  }
  const included = new Map<string, Promise<string[]>>();
  for (const { folders, files } of byFolders.values()) {
    for (const file of files) {
      for (const name of await getOrAdd(included, file, () => namesIncludedBy(file))) {
        for (const folder of [path.dirname(file), ...folders]) {
          const found = path.resolve(folder, name);
          if (!(await isFile(found))) continue;
          if (!found.startsWith('/usr/')) files.add(realPath(found));
          break;
        }
      }
    }
  }
  return [...included.keys()];
}

/** The values of a flag, joined to it or in the next argument. */
function pathsAfter(flag: RegExp, { arguments: args, directory }: Compile): string[] {
  return args.flatMap((argument, index) => {
    const match = flag.exec(argument);
    return match ? path.resolve(directory, match[1] || (args[index + 1] ?? '')) : [];
  });
}

async function namesIncludedBy(file: string): Promise<string[]> {
  const text = await readFile(file, 'utf8').catch(() => '');
  return [...text.matchAll(INCLUDE)].flatMap(([, name]) => name ?? []);
}

async function buildFilesAbove(starts: string[], tops: string[]): Promise<string[]> {
  const folders = new Set(starts);
  const files: string[] = [];
  for (const folder of folders) {
    if (!tops.some((top) => isInside(folder, top))) continue;
    folders.add(path.dirname(folder));
    const names = await readdir(folder).catch((): string[] => []);
    if (names.includes('CMakeLists.txt')) folders.add(path.join(folder, 'cmake'));
    // In CMake's build folder, such files are its products.
    const isOwn = (name: string): boolean =>
      names.includes('CMakeCache.txt') ? name === 'CMakeLists.txt' : BUILD_FILE.test(name);
    files.push(...names.filter(isOwn).map((name) => path.join(folder, name)));
  }
  return files;
}
