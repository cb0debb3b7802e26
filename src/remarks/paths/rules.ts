import path from 'node:path';
import { languageOf } from '../../source/languages.js';
import { isInside, ancestorsOf } from '../../support/walk.js';
import { type Answer, type Query, type Rule, answerOf, best } from './query.js';
import { inFarosRepos, inProject, inSourceRoot } from './search.js';
import { isAbsolute, normalize, segmentsOf } from './segments.js';
import { isSystemPath } from './system.js';

/** flang records a file's base name alone, wherever the file is. */
const isBareFortran = (file: string): boolean =>
  !file.includes('/') && languageOf(file) === 'fortran';

function mapped({ file, pathMap, roots, disk, ignoresCase }: Query): Answer {
  if (pathMap.length === 0) return undefined;
  const normal = normalize(file);
  const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
  for (const [prefix, target] of pathMap) {
    const isMatch =
      prefix === '.' ? !isAbsolute(file) : fold(`${normal}/`).startsWith(fold(`${prefix}/`));
    if (!isMatch) continue;
    const rest = prefix === '.' ? normal : normal.slice(prefix.length + 1);
    const found = [...roots, '.'].map((root) => disk.file(path.resolve(root, target, rest)));
    const first = found.find(Boolean);
    if (first) return first;
  }
  return undefined;
}

function absolute({ file, disk }: Query): Answer {
  return isAbsolute(file) ? (disk.file(file) ?? disk.file(normalize(file))) : undefined;
}

function compiledSource({ file, compile: { source } }: Query): Answer {
  if (source === undefined || isAbsolute(file)) return undefined;
  // With Ninja, CMake compiles a preprocessed copy of each Fortran source.
  const name = normalize(file).replace(/-pp\.f\w*$/i, '');
  const isSource = normalize(source).endsWith(`/${name}`);
  return isSource ? source : undefined;
}

/** Clang drops from an absolute path the folders that it shares with the working directory. */
function shortened({ file, compile, disk }: Query): Answer {
  const { directory, source, isShortened } = compile;
  if (!isShortened || directory === undefined || isAbsolute(file)) return undefined;
  if (isBareFortran(file) || file.startsWith('../')) return undefined;
  const found = ancestorsOf(directory)
    .filter((folder) => !isInside(directory, path.join(folder, segmentsOf(file)[0] ?? '')))
    .flatMap((folder) => disk.fileIn(folder, file) ?? []);
  return answerOf(best(found, (one) => path.dirname(one) === path.dirname(source ?? '')));
}

function inWorkingDirectory({ file, compile, disk }: Query): Answer {
  return isAbsolute(file) ? undefined : disk.fileIn(compile.directory ?? compile.folder, file);
}

/** The compiler ran above the remark file, or shortened the path. */
function inAncestor(query: Query): Answer {
  const { file, compile, disk, sourceRoot } = query;
  if (isAbsolute(file)) return undefined;
  const start = compile.directory ?? compile.folder;
  const inRoot = sourceRoot && disk.fileIn(sourceRoot, file);
  if (isBareFortran(file)) return inRoot;
  for (const folder of [...ancestorsOf(start), ...ancestorsOf(disk.folder(start) ?? start)]) {
    const found = disk.fileIn(folder, file);
    if (found === undefined) continue;
    if (inRoot && !isInside(found, sourceRoot)) return inRoot;
    return compile.directory ? found : answerOf([found, ...mirrorsOf(folder, query)]);
  }
  return inRoot;
}

/** Objects in `obj/a` are as likely compiled in `a` as at the top. */
function mirrorsOf(top: string, { file, compile, disk }: Query): (string | undefined)[] {
  const below = segmentsOf(path.relative(top, compile.folder));
  return below.slice(1).map((_, at) => disk.fileIn(path.join(top, ...below.slice(at + 1)), file));
}

/** A bare name says too little to be trusted to a root: that is left to the search. */
function inRoots({ file, roots, disk }: Query): Answer {
  if (isAbsolute(file) || segmentsOf(file).length < 2) return undefined;
  return answerOf(roots.map((root) => disk.fileIn(root, file)));
}

/** A project's own `math.h` is not the one that another machine's system had. */
const unlessSystem =
  (rule: Rule): Rule =>
  (query) =>
    isSystemPath(query.file) ? undefined : rule(query);

/** From the surest to the least sure. The first that answers decides. */
export const rules: readonly Rule[] = [
  mapped,
  absolute,
  compiledSource,
  shortened,
  inWorkingDirectory,
  unlessSystem(inFarosRepos),
  inAncestor,
  unlessSystem(inSourceRoot),
  inRoots,
  unlessSystem(inProject),
];
