// Runs GCC or a Fortran compiler in a mirror, and takes its products out under the real names.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { copyFile, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { isRemarkFileName } from '../remarks/names.js';
import { isSystemPath } from '../remarks/paths/system.js';
import { languageOfSource } from '../source/languages.js';
import { realPath } from '../support/walk.js';
import { includeFoldersOf, remarkFlag } from './arguments.js';
import { mainSourceOf, type CompileCommand } from './command.js';
import { Mirror, link } from './mirror.js';
import type { Overlay } from './overlay.js';
import { isProfileFlag, profileOf } from './profile.js';
import { startCompiler, type Ended } from './start.js';

export interface Job {
  command: CompileCommand;
  /** All of them, in place of the command's. */
  flags: string[];
  folder: string;
  modules: string | undefined;
  overlay: Overlay;
  object: string;
}

const isFortran = ({ source }: CompileCommand): boolean => languageOfSource(source) === 'fortran';
const hasCppModules = (flags: string[]): boolean =>
  flags.some((flag) => /^-fmodules(?:-ts)?$/.test(flag));

export function needsMirror({ command, flags, overlay, modules }: Job): boolean {
  if (command.family === 'llvm')
    return isFortran(command) && (overlay.size > 0 || modules !== undefined);
  return (
    isFortran(command) ||
    overlay.size > 0 ||
    hasCppModules(flags) ||
    profileOf(command) !== undefined
  );
}

export async function compileMirrored(job: Job, signal: AbortSignal): Promise<Ended> {
  const root = realPath(await mkdtemp(path.join(job.folder, 'mirror-')));
  try {
    return await compileIn(new Mirror(root, job.command.directory), job, signal);
  } finally {
    await rm(root, { recursive: true, force: true });
  }
}

async function compileIn(mirror: Mirror, job: Job, signal: AbortSignal): Promise<Ended> {
  const { command, overlay, folder } = job;
  const hasEditedHeader = [...overlay.keys()].some((file) => file !== mainSourceOf(command));
  const included = hasEditedHeader && !isFortran(command) ? await filesReadBy(job, signal) : [];
  const opened = pathsIn(job, mirror).filter(
    (name) => !path.isAbsolute(name) || (hasEditedHeader && !isSystemPath(`${name}/`)),
  );
  for (const name of [command.source, ...overlay.keys(), ...included, ...opened]) mirror.add(name);
  // The object has the build's name for it, by which GCC finds a profile and its static functions.
  const output = `${command.stem}.o`;
  mirror.addFolder(path.dirname(output));
  mirror.fill(overlay);
  for (const name of included) redirectIncludes(name, mirror);
  const written = mirror.vacate(output);

  // An absolute path leads out of the mirror, which is right as long as nothing is edited.
  const spell = (name: string): string =>
    overlay.size > 0 || isFortran(command) ? mirror.spell(name) : name;
  let flags = hasEditedHeader ? withSearchPaths(job.flags, spell) : job.flags;
  const profile = profileOf(command);
  if (profile !== undefined) {
    await copyFile(profile, mirror.vacate(`${command.stem}.gcda`));
    flags = flags.flatMap((flag) =>
      isProfileFlag(flag) ? (/^-fprofile-use/.exec(flag) ?? []) : flag,
    );
    if (overlay.size > 0) flags.push('-Wno-coverage-mismatch', '-Wno-missing-profile');
  }
  if (isFortran(command)) flags = await prepareFortran(mirror, { ...job, flags });
  const dependencies = path.join(folder, 'read.d');
  const args = [
    ...flags,
    ...(command.family === 'gcc' ? [`-ffile-prefix-map=${mirror.root}=`] : []),
    ...(included.length > 0 ? ['-MD', '-MT', 'x', '-MF', dependencies] : []),
    ...['-c', '-o', mirror.spell(output), spell(command.source)],
  ];
  const ended = await startCompiler(command, args, signal, mirror.cwd);
  if (ended.failed)
    return { ...ended, output: mirror.restore(Buffer.from(ended.output)).toString() };
  const unedited = (included.length > 0 ? namesIn(dependencies) : []).find((name) =>
    overlay.has(realPath(path.isAbsolute(name) ? name : `${mirror.cwd}/${name}`)),
  );
  if (unedited !== undefined) {
    const cause =
      'by a way that FAROS cannot redirect, such as CPATH, so its edit was not compiled';
    return { failed: true, output: `error: ${unedited} is included ${cause}.` };
  }
  await takeProducts(written, job, mirror);
  return { failed: false, output: mirror.restore(Buffer.from(ended.output)).toString() };
}

/** Each file of the project that the unedited compile reads, as the preprocessor spells it. */
async function filesReadBy(job: Job, signal: AbortSignal): Promise<string[]> {
  const { command, flags, folder } = job;
  const list = path.join(folder, 'included.d');
  const own = flags.filter((flag) => flag !== remarkFlag);
  await startCompiler(
    command,
    [...own, '-w', '-M', '-MT', 'x', '-MF', list, command.source],
    signal,
  );
  return namesIn(list).filter((name) => name !== os.devNull && !isSystemPath(name));
}

/** The prerequisites of the first rule in a dependency file. */
function namesIn(file: string): string[] {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const [, rule = ''] = /:(.*)/.exec(text.replaceAll('\\\n', ' ')) ?? [];
  return (rule.match(/(?:\\ |\S)+/g) ?? []).map((name) => name.replace(/\\([ #])|\$(\$)/g, '$1$2'));
}

/** CMake's precompiled headers and unity sources include files by their absolute paths. */
function redirectIncludes(name: string, mirror: Mirror): void {
  const file = path.isAbsolute(name) ? mirror.spell(name) : `${mirror.cwd}/${name}`;
  const text = existsSync(file) ? readFileSync(file, 'latin1') : '';
  const root = Buffer.from(mirror.root).toString('latin1');
  const redirected = text.replace(
    /^([ \t]*#[ \t]*include[ \t]*["<])(\/[^">]*)/gm,
    (line, head: string, target: string) =>
      existsSync(root + target) ? head + root + target : line,
  );
  if (redirected !== text) mirror.write(name, Buffer.from(redirected, 'latin1'));
}

/** The words of the flags that may name a file or folder which the compiler opens. */
function pathsIn({ flags, command }: Job, mirror: Mirror): string[] {
  const values = flags.map((flag) =>
    flag.replace(/^-(?:[IB]|i(?:system|quote|dirafter|nclude)|[^D][^=]*=)/, ''),
  );
  const paths = values.filter((value) => value !== os.devNull && !/^-|^$/.test(value));
  if (!hasCppModules(flags)) return paths;
  // GCC writes a C++ module's interface into gcm.cache, or where the mapper's file says.
  const mapper = values[flags.findLastIndex((flag) => flag.startsWith('-fmodule-mapper='))];
  const file = mapper && path.resolve(command.directory, mapper);
  const mapped = file && existsSync(file) ? readFileSync(file, 'utf8').match(/\S+\.gcm\b/g) : [];
  for (const name of ['gcm.cache/any', ...(mapped ?? [])]) mirror.addFolder(path.dirname(name));
  return paths;
}

function withSearchPaths(flags: string[], spell: (name: string) => string): string[] {
  const option = /^(-I|-i(?:system|quote|dirafter|nclude|macros))(.*)$/s;
  const own = (name: string): string =>
    name === os.devNull || isSystemPath(`${name}/`) ? name : spell(name);
  return flags.map((flag, index) => {
    const [, name, value] = option.exec(flag) ?? [];
    if (value) return name + own(value);
    return option.exec(flags[index - 1] ?? '')?.[2] === '' ? own(flag) : flag;
  });
}

/**
 * Gives the source a first line with its real name, and gives the flags for modules. The compilers
 * look for a module in the working directory before any -I, so the mirror holds none. The
 * build's own modules are linked into one folder, which comes after that of the new ones.
 */
async function prepareFortran(mirror: Mirror, job: Job): Promise<string[]> {
  const { command, flags, overlay, folder, modules = folder } = job;
  const { source, directory, family } = command;
  const text = await readFile(overlay.get(mainSourceOf(command)) ?? mainSourceOf(command));
  const name = family === 'gcc' ? source : path.resolve(directory, source);
  const body = text.subarray(text.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? 3 : 0);
  if (path.isAbsolute(name))
    mirror.write(source, Buffer.concat([Buffer.from(`# 1 ${JSON.stringify(name)}\n`), body]));
  const built = await mkdtemp(path.join(mirror.root, 'modules-'));
  const first = family === 'gcc' ? ['.', path.dirname(source)] : ['.'];
  const searched = [...first, ...includeFoldersOf(command.flags)];
  for (const each of searched.map((step) => path.resolve(directory, step)).filter(existsSync)) {
    for (const file of readdirSync(each).filter((entry) => /\.s?mod$/.test(entry)))
      link(path.join(each, file), path.join(built, file));
  }
  return [`-I${modules}`, `-I${built}`, ...flags, '-J', modules];
}

async function takeProducts(
  written: string,
  { object, folder }: Job,
  mirror: Mirror,
): Promise<void> {
  if (existsSync(written)) await rename(written, object);
  const from = path.dirname(written);
  for (const name of readdirSync(from).filter(isRemarkFileName)) {
    const bytes = await readFile(path.join(from, name));
    const restored = name.endsWith('.gz')
      ? gzipSync(mirror.restore(gunzipSync(bytes)), { level: 1 })
      : mirror.restore(bytes);
    await writeFile(path.join(folder, name), restored);
  }
}
