// flang gives no position to the loop of an OpenMP directive or of `sum`, and reports a loop with a
// branch at that branch. For arrays that may be strided it compiles each innermost loop twice.
import { functionNameOf } from '../../remarks/demangle.js';
import { marked } from '../../remarks/marks.js';
import type { Procedure } from '../../source/loops/fortran-statements.js';
import type { Loop, Position } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import { adviceFor } from '../advice/index.js';
import { topicOf } from '../topics.js';
import { type Attempt, type LoopSource, type Target, holds, movedTo, targetOf } from './sources.js';

interface Entry {
  attempt: Attempt;
  target: Target | undefined;
}

/** The function that some attempts were in. */
export interface Whereabouts {
  file: string;
  source: LoopSource;
  /** The lines of its other remarks. */
  lines: readonly number[];
}

const isVectorizers = ({ attempt }: Entry): boolean => topicOf(attempt.outcome) === 'vectorization';
const keyOf = (at: Position | undefined): string => `${at?.line}:${at?.column}`;

/** The attempts of one function in one source, in flang's order, each at its loop. */
export function placeFlangAttempts(attempts: readonly Attempt[], where: Whereabouts): Attempt[] {
  const { file, source } = where;
  const entries = attempts.map((attempt): Entry => {
    const own = attempt.outcome.location;
    if (own?.line && !isBorrowed(own.line, attempt.outcome.function, where))
      return { attempt, target: source.targetsAt(own)[0] };
    const reason = attempt.reasons.find(({ location }) => location?.file === file && location.line);
    const target =
      reason?.location && source.targetsAt(reason.location).find((t) => isUnplaced(t, source));
    const outcome = { ...attempt.outcome, location: undefined };
    return { attempt: { ...attempt, outcome }, target: target && source.collapsed(target) };
  });
  placeByElimination(entries, where);
  // Of a loop that cannot be told, only the vectorizer's verdict is worth keeping.
  const kept = entries.filter(
    (entry) => entry.target ?? entry.attempt.outcome.location?.line ?? isVectorizers(entry),
  );
  return [...groupBy(kept, ({ target }) => keyOf(target)).values()]
    .flatMap((same) => withoutFallbacks(same, source))
    .map(({ attempt, target }) =>
      target ? movedTo(attempt, { file, line: target.line, column: target.column }) : attempt,
    );
}

/** One region's loop can be reported at the directive of a region in another procedure. */
function isBorrowed(line: number, symbol: string, where: Whereabouts): boolean {
  if (!/\$omp\s+parallel/i.test(where.source.directiveAt(line) ?? '')) return false;
  const procedure = functionNameOf(symbol).kind === 'parallel-region' && procedureOf(symbol, where);
  return procedure ? line < procedure.first || procedure.last < line : false;
}

function procedureOf(symbol: string, { source, lines }: Whereabouts): Procedure | undefined {
  const { host, text } = functionNameOf(symbol);
  const name = (host ?? text).replace(/^.*::|_$/g, '');
  const all = source.arrays?.procedures ?? [];
  const named = all.filter((each) => each.name === name);
  if (named.length === 1) return named[0];
  return all.findLast(({ first, last }) => lines.some((line) => first <= line && line <= last));
}

/** Whether flang may report this loop without a position. */
function isUnplaced({ loop }: Target, source: LoopSource): boolean {
  return loop !== undefined && /\$omp/i.test(source.directivesOf(loop));
}

function placeByElimination(entries: readonly Entry[], where: Whereabouts): void {
  const tried = entries.filter(isVectorizers);
  const unplaced = tried.filter(
    ({ attempt, target }) => !target && !attempt.outcome.location?.line,
  );
  const [first] = unplaced;
  if (!first) return;
  const { loops, sums } = candidatesFor(first.attempt.outcome.function, where);
  const isSum = ({ attempt }: Entry): boolean => attempt.reasons[0]?.name === 'CantReorderFPOps';
  const placed = tried.flatMap(({ target }) => target ?? []);
  const isOuter = ({ loop }: Target): boolean =>
    [...placed, ...loops].some((other) => loop && other.loop !== loop && holds(loop, other));
  const untried = loops.filter(
    (each) => !isOuter(each) && !placed.some(({ loop }) => loop === each.loop),
  );
  const ofSums =
    sums.length > 0 ? unplaced.filter((each) => isSum(each) || loops.length === 0) : [];
  deal(ofSums, sums);
  // With no other loop left, the verdict is on a copy of an outer loop, or on a second copy.
  const choices = [untried, loops.filter(isOuter).slice(0, 1), loops].find(
    (each) => each.length > 0,
  );
  deal(
    unplaced.filter((each) => !ofSums.includes(each)),
    choices ?? [],
  );
}

/** Gives attempts to loops in order, if each loop has as many as the next. */
function deal(entries: readonly Entry[], targets: readonly Target[]): void {
  const copies = entries.length / targets.length;
  if (!Number.isInteger(copies)) return;
  entries.forEach((entry, index) => (entry.target = targets[Math.floor(index / copies)]));
}

/** The OpenMP loops and the sums that a function holds, in the order that LLVM tries them. */
function candidatesFor(symbol: string, where: Whereabouts): Record<'loops' | 'sums', Target[]> {
  const { source, lines } = where;
  const procedure = procedureOf(symbol, where);
  if (!procedure) return { loops: [], sums: [] };
  const regions = regionsIn(
    procedure.first,
    Math.min(procedure.last, source.text.lines.length),
    source,
  );
  const regionOf = (line: number): number =>
    regions.findIndex(([from, to]) => from <= line && line <= to);
  // Without OpenMP the whole procedure is one function, and has remarks in its regions too.
  const own = new Set(lines.filter((line) => !source.directiveAt(line)).map(regionOf));
  if (functionNameOf(symbol).kind === 'parallel-region') own.delete(-1);
  else own.add(-1);
  const isOwn = ({ line }: Position): boolean =>
    procedure.first <= line &&
    line <= procedure.last &&
    (own.size === 0 ? regionOf(line) >= 0 : own.has(regionOf(line)));
  const parentOf = (at: Position): Loop | undefined =>
    source.loops.all.findLast((loop) => keyOf(loop) !== keyOf(at) && holds(loop, at));
  const inOrder = (a: Target, b: Target): number =>
    parentOf(a) && parentOf(a) === parentOf(b) ? b.line - a.line : a.line - b.line;
  const loops = source.loops.all
    .map(targetOf)
    .filter((each) => isOwn(each) && isUnplaced(each, source));
  const sums = source.arrays?.reductionsIn(procedure).filter(isOwn) ?? [];
  return {
    loops: loops.map((each) => source.collapsed(each)).sort(inOrder),
    sums: sums.map((each) => ({ ...each, lastLine: each.line })).sort(inOrder),
  };
}

/** The first and last line of each parallel region. */
function regionsIn(first: number, last: number, source: LoopSource): [number, number][] {
  const regions: [number, number][] = [];
  for (let line = first; line <= last; line++) {
    const directive = source.directiveAt(line) ?? '';
    const open = regions.at(-1);
    if (/\$omp\s+end\s*parallel/i.test(directive) && open) open[1] = line;
    if (!/\$omp\s+parallel/i.test(directive)) continue;
    const loop = source.loops.all.find((each) => each.leadLine <= line && line < each.line);
    regions.push([line, loop && /parallel\s*do/i.test(directive) ? loop.end.line : last]);
  }
  return regions;
}

/** Obstacles that an unknown stride causes. */
const ofStrides = new Set(['array-bounds', 'aliasing', 'cost']);

function withoutFallbacks(same: readonly Entry[], source: LoopSource): readonly Entry[] {
  const target = same[0]?.target;
  const successes = same.filter(
    ({ attempt: { outcome } }) =>
      outcome.name === 'Vectorized' || (topicOf(outcome) === 'idiom' && outcome.tag === 'Passed'),
  );
  const fallbacks = same
    .filter(
      ({
        attempt: {
          reasons: [reason],
        },
      }) => reason && reason.name !== 'UnsafeDep' && ofStrides.has(adviceFor(reason)?.cause ?? ''),
    )
    .slice(0, successes.length);
  if (
    !target ||
    fallbacks.length === 0 ||
    !source.arrays?.usesStridedArrays(target.line, target.lastLine)
  )
    return same;
  return same.flatMap((entry) => {
    if (fallbacks.includes(entry)) return [];
    if (!successes.includes(entry)) return entry;
    const outcome = marked(entry.attempt.outcome, 'OnlyIfContiguous');
    return { ...entry, attempt: { ...entry.attempt, outcome } };
  });
}
