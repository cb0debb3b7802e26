// The last rules: every file of the same name is listed, and the rest of the path must choose.
import path from 'node:path';
import { isInside, ancestorsOf } from '../../support/walk.js';
import { stemOf } from '../names.js';
import { type Answer, type Query, answerOf, best } from './query.js';
import { isAbsolute, segmentsOf, sharedTail } from './segments.js';

interface Match {
  file: string;
  /** How many names of the compiler's path it ends with. */
  shared: number;
  /** Nothing in its path speaks against it. */
  fits: boolean;
}

const projectMarks = ['CMakeLists.txt', 'Makefile', 'Cargo.toml', 'meson.build', '.git/HEAD'];

export function inSourceRoot(query: Query): Answer {
  return query.sourceRoot === undefined ? undefined : choose(matches([query.sourceRoot], query));
}

export function inProject(query: Query): Answer {
  const { compile, disk, roots } = query;
  const folder = disk.folder(compile.folder) ?? compile.folder;
  const isCovered = roots.some((root) => root !== folder && isInside(folder, root));
  const isProject = (one: string): boolean => projectMarks.some((mark) => disk.fileIn(one, mark));
  const own = isCovered ? [] : [ancestorsOf(folder).slice(0, 6).find(isProject) ?? folder];
  // Build trees mirror source trees: `build/a/k.opt.yaml` speaks for `a/k.f90`.
  const built = segmentsOf(folder.replace(/[\\/]CMakeFiles[\\/][^\\/]+\.dir/, ''));
  const mirrored = ({ file }: Match): number => sharedTail(segmentsOf(path.dirname(file)), built);
  const found = best(matches([...roots, ...own], query), ({ fits }) => fits);
  return choose(found[0]?.fits ? best(found, mirrored) : found);
}

/** The original FAROS builds in `repos/`, and merges the remarks into `reports/<program>/`. */
export function inFarosRepos(query: Query): Answer {
  const { compile, disk } = query;
  const reports = path.dirname(compile.folder);
  if (compile.directory !== undefined || path.basename(reports) !== 'reports') return undefined;
  const repos = disk.folder(path.join(reports, '..', 'repos'));
  if (repos === undefined) return undefined;
  const program = path.basename(compile.folder).toLowerCase();
  const isOfProgram = ({ file }: Match): boolean =>
    segmentsOf(path.relative(repos, file).toLowerCase()).includes(program);
  const wasCompiled = ({ file }: Match): boolean =>
    [stemOf(file), path.basename(file)].some((name) =>
      disk.fileIn(path.dirname(file), `${name}.opt.yaml`),
    );
  return choose(best(best(matches([repos], query), isOfProgram), wasCompiled));
}

/** The files of that name which share most of the path. */
function matches(roots: readonly string[], { file, disk, ignoresCase }: Query): Match[] {
  const namesOf = (one: string): string[] => segmentsOf(ignoresCase ? one.toLowerCase() : one);
  const wanted = namesOf(file);
  const all = roots.flatMap((root) =>
    disk.named(root, wanted.at(-1) ?? '').flatMap((found): Match[] => {
      const shared = sharedTail(wanted, namesOf(found));
      const real = disk.file(found);
      if (shared === 0 || real === undefined) return [];
      const isWhole = shared === wanted.length && !isAbsolute(file);
      return [{ file: real, shared, fits: shared > 1 || isWhole || path.dirname(found) === root }];
    }),
  );
  return best(all, ({ shared }) => shared);
}

function choose(found: Match[]): Answer {
  const answer = answerOf(found.map(({ file }) => file));
  return typeof answer === 'string' && !found.some(({ fits }) => fits) ? [answer] : answer;
}
