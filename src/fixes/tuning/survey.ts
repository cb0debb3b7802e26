// Chooses the loops to tune, by what they could save, and asks the compiler what became of each.
import path from 'node:path';
import { fateOf } from '../../findings/compare/rules.js';
import { isMiss, type Finding } from '../../findings/model.js';
import { CommandFinder } from '../../harness/lookup/commands.js';
import type { Context } from '../../process/context.js';
import type { ProfiledBuild } from '../../profile/build.js';
import type { Profile, ProfileLoop } from '../../profile/model.js';
import { isSystemPath } from '../../remarks/paths/system.js';
import { hasFixes } from '../../source/languages.js';
import { comparePositions, isWithin, type Loop } from '../../source/loops/model.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { acrossCores } from '../../support/cores.js';
import { UserError } from '../../support/errors.js';
import { mainSourceOf, type CompileCommand } from '../../toolchain/command.js';
import { analyzeRemarks, compileSources } from '../../toolchain/sources.js';
import type { Original } from '../trials/original.js';
import { seenIn } from '../trials/target.js';
import type { HotLoop } from './attempt.js';

const leastShare = 0.01;

type Compile = Pick<Original, 'command' | 'analysis'>;
type View = Omit<Original, 'target'>;

/** The hottest first. */
export async function hotLoopsOf(
  profile: Profile,
  { program, build }: ProfiledBuild,
  scratch: string,
  context: Context,
): Promise<HotLoop[]> {
  const finder = new CommandFinder(
    { program: program.name, build: build.name, prefer: 'build' },
    context,
  );
  const compiles = new Map<string, Promise<Compile | undefined>>();
  const compile = async (given: CompileCommand): Promise<Compile | undefined> => {
    const folder = path.join(scratch, `original-${compiles.size}`);
    const quiet = { ...context, emit: () => undefined };
    const [result] = await compileSources([given], folder, quiet, { isBrief: true });
    if (!result || result.failed) return undefined;
    const analysis = await analyzeRemarks('before', result.remarkFiles, context.root);
    return { command: result.command, analysis };
  };
  const viewsOf = async (file: string): Promise<View[]> => {
    const commands = await finder.commandsFor(file).catch((error: unknown) => {
      if (error instanceof UserError) return [];
      throw error;
    });
    const views: View[] = [];
    for (const command of commands) {
      const made = await getOrAdd(compiles, mainSourceOf(command), () => compile(command));
      if (made) views.push({ ...made, file, seen: await seenIn(made.analysis, file) });
    }
    return views;
  };
  const rows = profile.loops.filter(({ totalShare }) => totalShare >= leastShare);
  const loops = await acrossCores([...groupBy(rows, (row) => row.path)], async ([file, own]) => {
    const views = isSystemPath(file) ? [] : await viewsOf(file);
    return own.flatMap((row) => hotLoopOf(row, views, profile) ?? []);
  });
  return loops
    .flat()
    .filter(({ share }) => share >= leastShare)
    .sort((a, b) => b.share - a.share);
}

const fateAt = (row: ProfileLoop, { seen }: View): Finding | undefined =>
  fateOf(seen.findings.filter(({ loop }) => loop && comparePositions(loop, row) === 0));

function hotLoopOf(row: ProfileLoop, views: View[], profile: Profile): HotLoop | undefined {
  const originals = views.flatMap((view) => {
    const target = fateAt(row, view);
    return target ? [{ ...view, target }] : [];
  });
  const original = originals.find(({ target }) => isMiss(target)) ?? originals[0];
  // The time of a loop that was unrolled away belongs to the loop around it.
  if (original?.target.topic === 'unrolling') return undefined;
  const loop: Loop | undefined =
    original?.target.loop ?? views[0]?.seen.loops.find((each) => comparePositions(each, row) === 0);
  const share = shareOf(row, original, profile);
  const { path: file, line, column } = row;
  return {
    place: { path: file, line, column, function: row.function },
    span: { path: file, from: loop?.leadLine ?? line, to: loop?.end.line ?? line },
    share,
    seconds: share * profile.seconds,
    isCalling: row.callShare > 0.2 * share,
    original,
    title: original?.target.title ?? (views.length > 0 ? 'the compiler said nothing' : 'not tried'),
    obstacle: original ? undefined : obstacleOf(file, views, loop),
  };
}

function obstacleOf(file: string, views: View[], loop: Loop | undefined): string {
  if (isSystemPath(file)) return 'It is in a library, which is not edited.';
  if (!hasFixes(file)) return 'Fixes are made for C, C++ and Fortran only.';
  if (views.length === 0) return 'The build has no compile of its source that could be repeated.';
  return loop?.isInnermost === false
    ? 'It is an outer loop, and fixes are made for innermost ones.'
    : 'No fix can be chosen without a reason from the compiler.';
}

/** A loop that the vectorizer saw as innermost also has the time of the loops that were unrolled into it. */
function shareOf(row: ProfileLoop, original: Original | undefined, profile: Profile): number {
  const own = row.share + row.callShare;
  const loop = original?.target.loop;
  if (!original || !loop || original.target.reasons.some(({ cause }) => cause === 'call'))
    return own;
  const inside = profile.loops.filter(
    (other) => other !== row && other.path === row.path && isWithin(other, loop),
  );
  if (inside.some((other) => fateAt(other, original)?.topic === 'vectorization')) return own;
  // GCC gives one reason only, so its loop may yet call functions that have loops of their own.
  if (original.command.family !== 'gcc') return row.totalShare;
  const unrolled = inside.filter((other) => fateAt(other, original)?.topic === 'unrolling');
  return unrolled.reduce((sum, { share, callShare }) => sum + share + callShare, own);
}
