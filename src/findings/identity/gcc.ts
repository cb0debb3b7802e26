// GCC reports a loop at its exit test. A loop with several exits, or one of OpenMP's, has none of its
// own, and is reported at the first statement in it: one of an inner loop, perhaps, or of a header.
// GCC also tries every outer loop, and the loops that it adds itself. It tries an outer loop before
// its inner ones, so with the source each attempt can be given back to its loop.
import { hasMark, marked } from '../../remarks/marks.js';
import type { Location, Remark } from '../../remarks/model.js';
import { comparePositions } from '../../source/loops/model.js';
import { type LoopSource, type Target, isDirected, movedTo } from './sources.js';
import type { LoopOutcome } from '../fuse.js';

/** A position of an attempt, and the source that it is in. */
export interface Frame {
  location: Location;
  source: LoopSource;
}

/** An attempt with its own position and then those of the calls through which it was inlined. */
export interface Traced extends LoopOutcome {
  frames: readonly Frame[];
}

/** One loop in one function. A loop that was inlined at two calls is two of these. */
interface Candidate extends Target {
  key: string;
  frame: Frame;
  /** The compiler's position is in the loop's header. */
  isExact: boolean;
}

interface Entry {
  attempt: LoopOutcome;
  /** The loops around its position, the innermost first. */
  candidates: Candidate[];
  /** The directive that it stands on. */
  directive: string | undefined;
  isOuter: boolean;
  chosen?: Candidate | undefined;
  isDropped?: boolean;
}

const simdReduction = /\bsimd\b.*\breduction\b/i;

const isVectorizers = ({ attempt }: Entry): boolean => attempt.outcome.pass === 'vect';
const isSuccess = ({ attempt }: Entry): boolean => attempt.outcome.tag === 'Passed';

/** The attempts of one function, in GCC's order, each at its loop. */
export function placeGccAttempts(attempts: readonly Traced[]): LoopOutcome[] {
  const isParallel = attempts[0]?.outcome.function.includes('._omp_fn') ?? false;
  const all = attempts.map((attempt) => entryOf(attempt, isParallel));
  const entries = all.filter((entry) => !isGccsOwn(entry, all, isParallel));
  placeInnermost(entries, isParallel);
  placeOuter(entries, isParallel);
  foldCopies(entries);
  foldSplitParts(entries);
  dropLaneLoops(entries);
  return entries.flatMap(({ attempt, chosen, isDropped }) => {
    if (isDropped) return [];
    if (!chosen) return attempt;
    const { frame, line, column } = chosen;
    return movedTo(withCallsFrom(attempt, frame), { file: frame.location.file, line, column });
  });
}

function entryOf({ outcome, reasons, frames }: Traced, isParallel: boolean): Entry {
  const candidates = frames.flatMap((frame, index) => {
    const { location, source } = frame;
    const callers = frames.slice(index + 1).map((each) => keyOf(each.location));
    const exact = index === 0 ? source.loops.at(location) : undefined;
    return source.targetsAt(location).map((found): Candidate => {
      const target = isParallel ? source.collapsed(found) : found;
      const key = [keyOf({ ...location, ...target }), ...callers].join(' ');
      return { ...target, key, frame, isExact: exact !== undefined && exact === found.loop };
    });
  });
  const [first] = frames;
  const directive = first && directiveAt(first);
  const isOuter = hasMark(outcome, 'OuterLoop');
  const entry = { attempt: { outcome, reasons }, candidates, directive, isOuter };
  return first && isAtomic(entry, first) ? asAtomic(entry, first) : entry;
}

const keyOf = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;

/** g++ puts the loops that it adds for a `simd` reduction on the `for` itself. */
function directiveAt({ location, source }: Frame): string | undefined {
  const loop = source.loops.at(location);
  const own = loop && comparePositions(loop, location) === 0 ? source.directivesOf(loop) : '';
  return simdReduction.test(own) ? own : source.directiveAt(location.line);
}

/** An atomic update of a floating-point number is a loop that tries until it succeeds. */
function isAtomic({ attempt, directive }: Entry, { location, source }: Frame): boolean {
  const isUncounted = attempt.reasons[0]?.name === 'CantComputeNumberOfIterations';
  return (
    isUncounted && /\batomic\b/i.test(directive ?? source.directiveAt(location.line - 1) ?? '')
  );
}

function asAtomic(entry: Entry, { location }: Frame): Entry {
  const { outcome, reasons } = entry.attempt;
  const renamed = reasons.map((reason) => ({ ...reason, name: 'NonSimpleStore', location }));
  const attempt = { outcome: { ...outcome, location: undefined }, reasons: renamed };
  return { ...entry, attempt, directive: entry.candidates.length > 0 ? undefined : 'reduction' };
}

/** A loop that deals out chunks, or that starts or combines a reduction's sums. */
function isGccsOwn(entry: Entry, all: readonly Entry[], isParallel: boolean): boolean {
  const { attempt, candidates, directive, isOuter } = entry;
  if (!attempt.outcome.location && candidates.length === 0)
    return isOuter || (isParallel && !isSuccess(entry));
  if (directive === undefined) return false;
  const [own] = candidates;
  if (!own?.isExact || !own.loop) return true;
  const isTried = (other: Entry): boolean =>
    other.directive === undefined && other.candidates.some(({ key }) => key === own.key);
  return /reduction/i.test(own.frame.source.directivesOf(own.loop)) || all.some(isTried);
}

function placeInnermost(entries: readonly Entry[], isParallel: boolean): void {
  const unrolled = new Set<string>();
  const atHeader = new Set(
    entries
      .filter(isVectorizers)
      .flatMap((entry) => entry.candidates.filter(({ isExact }) => isExact).map(({ key }) => key)),
  );
  for (const entry of entries) {
    const { attempt, candidates } = entry;
    const isThere = ({ key, isExact }: Candidate): boolean =>
      !unrolled.has(key) || (isExact && !isParallel);
    const chosen = candidates.find(isThere) ?? candidates[0];
    if (!chosen) continue;
    // A plain loop that has an attempt at its own header is not this one, which the source hides.
    const isHidden =
      !isParallel &&
      !chosen.isExact &&
      atHeader.has(chosen.key) &&
      chosen.loop &&
      !isDirected(chosen.loop);
    if (isHidden && attempt.outcome.name !== 'LibraryCall') continue;
    entry.chosen = chosen;
    if (hasMark(attempt.outcome, 'UnrolledBeforeVectorizer')) unrolled.add(chosen.key);
  }
}

/** The loops around the one that an attempt was given to. */
function ancestorsOf({ candidates, chosen }: Entry): string[] {
  const from = chosen ? candidates.indexOf(chosen) : 0;
  return candidates.slice(from).flatMap(({ key }) => (key === chosen?.key ? [] : key));
}

function placeOuter(entries: readonly Entry[], isParallel: boolean): void {
  const tried = entries.filter(isVectorizers);
  tried.forEach((entry, index) => {
    const next = tried[index + 1];
    if (next && holdsNext(entry, next, isParallel)) markOuter(entry);
  });
  const inner = entries.filter(
    (entry) =>
      !entry.isOuter && (isVectorizers(entry) || entry.attempt.outcome.name === 'LibraryCall'),
  );
  const innermost = new Set(inner.map(({ chosen }) => chosen?.key));
  const around = new Set(inner.flatMap(ancestorsOf));
  const taken = new Set<string>();
  for (const entry of tried.filter(({ isOuter }) => isOuter).reverse()) {
    const { candidates, chosen } = entry;
    const isKnown = candidates.some(({ key }) => around.has(key) || innermost.has(key));
    if (!isKnown || (chosen?.isExact && !isParallel && around.has(chosen.key))) continue;
    entry.chosen = candidates.find(
      ({ key }) => around.has(key) && (isSuccess(entry) || !taken.has(key)),
    );
    // One statement can be a whole nest, and one OpenMP loop is a nest of chunks and iterations.
    entry.isDropped = !entry.chosen || (isSuccess(entry) && !isParallel && !chosen?.loop);
    if (entry.chosen) taken.add(entry.chosen.key);
  }
}

function holdsNext(entry: Entry, next: Entry, isParallel: boolean): boolean {
  const { attempt, chosen } = entry;
  if (!chosen || !hasMark(attempt.outcome, 'MayBeOuterLoop')) return false;
  if (ancestorsOf(next).includes(chosen.key)) return true;
  const sharesPosition = isParallel || chosen.frame.source.arrays !== undefined;
  // A loop is never tried before one around it, so its position was borrowed from deeper in the nest.
  const isBorrowed =
    (isParallel || !chosen.isExact) && ancestorsOf(entry).some((key) => key === next.chosen?.key);
  return (
    sharesPosition &&
    (next.chosen?.key === chosen.key || isBorrowed) &&
    hasMark(attempt.outcome, 'BeforeHotterLoop')
  );
}

function markOuter(entry: Entry): void {
  const { outcome, reasons } = entry.attempt;
  entry.isOuter = true;
  entry.attempt = {
    outcome,
    reasons: reasons.map((reason) => ({ ...reason, name: 'NotInnerMostLoop' })),
  };
}

/** Leaves out the copies that only stand by: a vector loop's leftover, and that for other strides. */
function foldCopies(entries: readonly Entry[]): void {
  const has = ({ attempt }: Entry, mark: Parameters<typeof hasMark>[1]): boolean =>
    hasMark(attempt.outcome, mark);
  const successes = entries.filter(
    (entry) => isSuccess(entry) && entry.attempt.outcome.name !== 'FullyUnrolled',
  );
  for (const entry of entries) {
    // The leftover of a loop with an early exit is reported at that exit, and not at the header.
    const own =
      entry.chosen ?? (has(entry, 'UnrolledAfterVectorizer') ? entry.candidates[0] : undefined);
    const same = successes.filter(({ chosen }) => chosen && chosen.key === own?.key);
    if (has(entry, 'UnrolledAfterVectorizer')) entry.isDropped = same.length > 0;
    if (!has(entry, 'StrideFallback') || isSuccess(entry) || entry.isOuter) continue;
    for (const success of same.filter((each) => !has(each, 'StrideFallback'))) {
      entry.isDropped = true;
      success.attempt = {
        ...success.attempt,
        outcome: marked(success.attempt.outcome, 'OnlyIfContiguous'),
      };
    }
  }
}

/** gfortran may put the loops that clear and add up a `simd` reduction's lanes on its statement. */
function dropLaneLoops(entries: readonly Entry[]): void {
  const clears = ({ attempt }: Entry): boolean => attempt.outcome.name === 'LibraryCall';
  const addsUp = ({ attempt }: Entry): boolean => hasMark(attempt.outcome, 'InOrderReduction');
  for (const { chosen } of entries.filter(clears)) {
    if (!chosen?.loop || !simdReduction.test(chosen.frame.source.directivesOf(chosen.loop)))
      continue;
    const same = entries.filter((entry) => entry.chosen?.key === chosen.key);
    if (!same.some((entry) => isVectorizers(entry) && !addsUp(entry))) continue;
    for (const entry of same) entry.isDropped ||= clears(entry) || addsUp(entry);
  }
}

/** Of an outer loop that GCC split, a vectorized part counts only if it does an inner loop's work. */
function foldSplitParts(entries: readonly Entry[]): void {
  const unrolled = entries.filter(({ attempt }) =>
    hasMark(attempt.outcome, 'UnrolledBeforeVectorizer'),
  );
  for (const entry of entries) {
    const { attempt, chosen } = entry;
    const accesses = attempt.outcome.args.flatMap(
      ({ key, location }) => (key === 'Access' && location) || [],
    );
    const inner = unrolled.filter((each) => chosen && ancestorsOf(each).includes(chosen.key));
    if (accesses.length === 0 || inner.length === 0) continue;
    const isInner = ({ line }: Location): boolean =>
      inner.some(({ chosen: loop }) => loop && loop.line <= line && line <= loop.lastLine);
    const isPart = entries.some(
      (other) => other !== entry && isVectorizers(other) && other.chosen?.key === chosen?.key,
    );
    // One load may be shared with a statement outside the inner loop.
    if (accesses.filter(isInner).length < 2) entry.isDropped ||= isPart;
    else entry.attempt = { ...attempt, outcome: marked(attempt.outcome, 'HoldsUnrolledLoop') };
  }
}

/** A loop found at one of the calls was not itself inlined there, so those calls are left out. */
function withCallsFrom(attempt: LoopOutcome, { location }: Frame): LoopOutcome {
  const { args } = attempt.outcome;
  const own = args.findIndex((arg) => arg.key === 'InlinedAt' && arg.location === location);
  const outer: Remark['args'] = args.filter(({ key }, index) => key !== 'InlinedAt' || index > own);
  return { ...attempt, outcome: { ...attempt.outcome, args: outer } };
}
