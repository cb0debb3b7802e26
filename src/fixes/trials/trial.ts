// Tries the fixes for one loop on the real compiler.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isMiss } from '../../findings/model.js';
import { CommandFinder, type LookupOptions } from '../../harness/lookup/commands.js';
import { progress, type Context } from '../../process/context.js';
import { isSystemPath } from '../../remarks/paths/system.js';
import { languageOfSource } from '../../source/languages.js';
import { uniqueBy } from '../../support/collections.js';
import { acrossCores } from '../../support/cores.js';
import { plural } from '../../support/text.js';
import { realPath } from '../../support/walk.js';
import { usesOpenMP, withOpenMP } from '../../toolchain/arguments.js';
import { commandLineOf, describeOrigin, mainSourceOf } from '../../toolchain/command.js';
import { differencesOfEdits } from '../../toolchain/profile.js';
import { stacked } from '../model.js';
import type { Candidate } from '../model.js';
import { proposeCandidates, reportedDependence, type Proposal } from '../propose.js';
import { toolchainOf } from '../toolchain.js';
import { tryCandidate, type TriedCandidate, type Sibling } from './candidate.js';
import type { Trial } from './model.js';
import { compileOriginal, type Original } from './original.js';
import { compareCandidates } from './rank.js';
import { keepsObstacle } from './target.js';

export interface TrialRequest extends Omit<LookupOptions, 'prefer'> {
  file: string;
  line: number;
  /** Try only these kinds. */
  names?: readonly string[] | undefined;
}

export interface Tried {
  original: Original;
  /** Their overlays lie in the scratch folder. */
  attempts: TriedCandidate[];
  dependence?: string | undefined;
}

/** Each further round doubles the wait, and a loop with more obstacles wants rewriting. */
const mostStacked = 3;
const mostPerRound = 16;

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
  const attempts: TriedCandidate[] = [];
  let { candidates, dependence } = await propose(original);
  if (candidates.length === 0) return { original, attempts, dependence };
  const siblings = await siblingsOf(original, context);
  const isAllowed = (candidate: Candidate): boolean =>
    !dependence || !candidate.assertsIndependence;
  for (let depth = 1; depth <= mostStacked; depth++) {
    const wanted = uniqueBy(candidates, (candidate) => candidate.names.toSorted().join())
      .filter(
        (candidate) =>
          isAllowed(candidate) && candidate.names.every((name) => names?.includes(name) ?? true),
      )
      .slice(0, mostPerRound);
    if (wanted.length === 0) break;
    progress(context, `Compiling ${plural(wanted.length, 'candidate')}`);
    const round = await acrossCores(wanted, (candidate, index) => {
      const folder = path.join(scratch, `fix-${depth}-${index}`);
      return tryCandidate(candidate, original, { siblings, folder }, context);
    });
    attempts.push(...round);
    // A fix that clears the first obstacle lets the compiler get to a dependence behind it.
    const isNews = reportedDependence(original.target) === undefined;
    // One that rearranges loops is left out, since its loop may have a dependence of its own.
    for (const { after } of isNews ? round.filter(({ candidate }) => !candidate.loopNumbers) : [])
      dependence ??= after && reportedDependence(after.finding);
    if (round.some(({ candidate, report }) => report.outcome === 'works' && isAllowed(candidate)))
      break;
    candidates = await nextCandidates(original, round, attempts);
  }
  return {
    original,
    attempts: attempts.filter(({ candidate }) => isAllowed(candidate)),
    dependence,
  };
}

/** Builds on the fixes that cleared the obstacle which they were made for. */
async function nextCandidates(
  original: Original,
  round: readonly TriedCandidate[],
  all: readonly TriedCandidate[],
): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const attempt of round) {
    const { candidate, after } = attempt;
    const base = all.find(
      (each) => each.candidate.names.join() === candidate.names.slice(0, -1).join(),
    );
    if (!after) continue;
    const isStuck = keepsObstacle(base?.after?.finding ?? original.target, after.finding);
    if (isStuck && !candidate.prepares) continue;
    for (const next of (await propose(original, attempt)).candidates) {
      const isRepeat = next.names.some((name) => candidate.names.includes(name));
      if (!isRepeat && !(candidate.assertsIndependence && next.assertsIndependence))
        candidates.push(stacked(candidate, next));
    }
  }
  return candidates;
}

function propose(
  { command, target, seen }: Original,
  { candidate, after }: Partial<TriedCandidate> = {},
): Promise<Proposal> {
  const toolchain = toolchainOf(command, candidate?.flags);
  const read = (file: string): Buffer | undefined =>
    isSystemPath(file) ? undefined : (candidate?.files.get(file) ?? readFileSync(file));
  const neighbours = (after?.seen ?? seen).findings;
  return proposeCandidates({ finding: after?.finding ?? target, neighbours, toolchain, read });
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
    candidates: attempts.map(({ report }) => report).sort(compareCandidates),
  };
}

function limitsOf({ file, target }: Original): string[] {
  if (languageOfSource(file) === 'fortran') return [];
  if (target.template)
    return [
      'The loop is in a template, so only flags and a copy of the body for each thread are tried.',
    ];
  const isHidden = target.topic === 'vectorization' && !target.loop;
  return isHidden ? ['The loop is inside a macro, so only flags are tried.'] : [];
}
