// Tries the fixes for one loop on the real compiler.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { assertsIndependence, stacked } from '../../findings/fixes/model.js';
import type { Fix, FixName, Toolchain } from '../../findings/fixes/model.js';
import { proposeFixes, reportedDependence, type Proposal } from '../../findings/fixes/propose.js';
import { isMiss } from '../../findings/model.js';
import { isSystemPath } from '../../remarks/paths/system.js';
import { realPath } from '../../remarks/walk.js';
import { uniqueBy } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import { usesOpenMP, withOpenMP } from '../compile/arguments.js';
import { commandLineOf, describeOrigin, mainSourceOf } from '../compile/command.js';
import { languageOfSource } from '../compile/compilers.js';
import { CommandFinder, type LookupOptions } from '../compile/lookup.js';
import { differencesOfEdits } from '../compile/profile.js';
import { acrossCores } from '../compile/run.js';
import { progress, type Context } from '../context.js';
import { attemptFix, type Attempt, type Sibling } from './attempt.js';
import type { Candidate, Trial } from './model.js';
import { compileOriginal, type Original } from './original.js';
import { keepsObstacle } from './target.js';

export interface TrialRequest extends Omit<LookupOptions, 'prefer'> {
  file: string;
  line: number;
  /** Try only these kinds. */
  names?: readonly FixName[] | undefined;
}

export interface Tried {
  original: Original;
  /** Their overlays lie in the scratch folder. */
  attempts: Attempt[];
  dependence?: string | undefined;
}

/** Each further round doubles the wait, and a loop with more obstacles wants rewriting. */
const mostStacked = 3;
const mostPerRound = 12;

export async function findOriginal(
  request: TrialRequest,
  scratch: string,
  context: Context,
): Promise<Original> {
  const commands = await new CommandFinder({ ...request, prefer: 'build' }, context).commandsFor(
    request.file,
  );
  return compileOriginal({ ...request, file: realPath(request.file) }, commands, scratch, context);
}

export async function tryFixes(
  original: Original,
  names: TrialRequest['names'],
  scratch: string,
  context: Context,
): Promise<Tried> {
  const attempts: Attempt[] = [];
  if (!isMiss(original.target)) return { original, attempts };
  const siblings = await siblingsOf(original, context);
  let { fixes, dependence } = await propose(original);
  const isAllowed = (fix: Fix): boolean => !dependence || !assertsIndependence(fix);
  for (let depth = 1; depth <= mostStacked; depth++) {
    const wanted = uniqueBy(fixes, (fix) => fix.names.toSorted().join())
      .filter((fix) => isAllowed(fix) && fix.names.every((name) => names?.includes(name) ?? true))
      .slice(0, mostPerRound);
    if (wanted.length === 0) break;
    progress(context, `Compiling ${plural(wanted.length, 'candidate')}`);
    const round = await acrossCores(wanted, (fix, index) => {
      const folder = path.join(scratch, `fix-${depth}-${index}`);
      return attemptFix(fix, original, { siblings, folder }, context);
    });
    attempts.push(...round);
    // A fix that clears the first obstacle lets the compiler get to a dependence behind it.
    for (const { after } of round) dependence ??= after && reportedDependence(after.finding);
    if (round.some(({ fix, candidate }) => candidate.outcome === 'works' && isAllowed(fix))) break;
    fixes = await nextFixes(original, round, attempts);
  }
  return { original, attempts: attempts.filter(({ fix }) => isAllowed(fix)), dependence };
}

/** Builds on the fixes that cleared the obstacle which they were made for. */
async function nextFixes(
  original: Original,
  round: readonly Attempt[],
  all: readonly Attempt[],
): Promise<Fix[]> {
  const fixes: Fix[] = [];
  for (const attempt of round) {
    const { fix, after } = attempt;
    const base = all.find((each) => each.fix.names.join() === fix.names.slice(0, -1).join());
    if (!after || keepsObstacle(base?.after?.finding ?? original.target, after.finding)) continue;
    for (const next of (await propose(original, attempt)).fixes) {
      const isRepeat = next.names.some((name) => fix.names.includes(name));
      if (!isRepeat && !(assertsIndependence(fix) && assertsIndependence(next)))
        fixes.push(stacked(fix, next));
    }
  }
  return fixes;
}

function propose(
  { command, target, seen }: Original,
  { fix, after }: Partial<Attempt> = {},
): Promise<Proposal> {
  const flags = [...command.flags, ...(fix?.flags ?? [])];
  const isCpp =
    /\+\+|cxx/.test(path.basename(command.compiler)) || flags.some((flag) => /\+\+$/.test(flag));
  const language = languageOfSource(command.source) ?? 'c++';
  const toolchain: Toolchain = {
    family: command.family,
    language: language === 'c' && isCpp ? 'c++' : language,
    flags,
    hasOpenMP: usesOpenMP(flags),
  };
  const read = (file: string): Buffer | undefined =>
    isSystemPath(file) ? undefined : (fix?.files.get(file) ?? readFileSync(file));
  const neighbours = (after?.seen ?? seen).findings;
  return proposeFixes({ finding: after?.finding ?? target, neighbours, toolchain, read });
}

/** A program's other builds. Without any, the same compile less OpenMP. */
async function siblingsOf({ command }: Original, context: Context): Promise<Sibling[]> {
  const { origin, flags } = command;
  if (origin.kind === 'build') {
    const { root, program, build } = origin;
    const finder = new CommandFinder({ program, prefer: 'build' }, { ...context, root });
    const others = (await finder.commandsFor(mainSourceOf(command))).flatMap((other) =>
      other.origin.kind === 'build' && other.origin.build !== build
        ? [{ where: `in ${other.origin.build}`, command: other }]
        : [],
    );
    if (others.length > 0) return others;
  }
  const sequential = { ...command, flags: withOpenMP(flags, false) };
  return usesOpenMP(flags) ? [{ where: 'without OpenMP', command: sequential }] : [];
}

export function trialOf({ original, attempts, dependence }: Tried, root: string): Trial {
  const { target, command } = original;
  const isEdited = attempts.some(({ overlay }) => overlay.size > 0);
  const { path: file, line, column, topic, verdict, title } = target;
  return {
    ...{ path: file, line, column, topic, verdict, title },
    origin: command.origin,
    compiled: describeOrigin(command, root),
    command: commandLineOf(command),
    differences: [...command.differences, ...(isEdited ? differencesOfEdits(command) : [])],
    dependence,
    limits: isMiss(target) ? limitsOf(original) : [],
    candidates: attempts.map(({ candidate }) => candidate).sort(compareCandidates),
  };
}

function limitsOf({ file, target }: Original): string[] {
  if (languageOfSource(file) === 'fortran') return ['For Fortran, only flags are tried.'];
  const isHidden = target.topic === 'vectorization' && !target.loop;
  return isHidden ? ['The loop is inside a macro, so only flags are tried.'] : [];
}

/** The sort is stable, so of equal ones that with the smaller promise stays first. */
function compareCandidates(a: Candidate, b: Candidate): number {
  const keysOf = ({ outcome, measurement, result, worse }: Candidate): number[] => [
    ['works', 'no-effect', 'does-not-compile'].indexOf(outcome),
    Number(measurement?.failure !== undefined),
    Number(measurement?.output?.isSame === false),
    -(measurement?.speedup ?? 0),
    Number(result.includes('partly')),
    worse.length,
  ];
  const theirs = keysOf(b);
  return (
    keysOf(a)
      .map((key, index) => key - (theirs[index] ?? 0))
      .find((gap) => gap !== 0) ?? 0
  );
}
