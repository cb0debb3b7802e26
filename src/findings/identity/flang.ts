// flang gives no position to the loop of an OpenMP directive or of `sum`, and reports a loop with a
// branch at that branch. For arrays that may be strided it compiles each innermost loop twice.
import { functionNameOf } from '../../remarks/demangle.js';
import { marked } from '../../remarks/marks.js';
import { argOf } from '../../remarks/model.js';
import type { Procedure } from '../../source/loops/fortran-statements.js';
import type { Loop, Position } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import { adviceFor } from '../advice/index.js';
import { topicOf } from '../topics.js';
import { type LoopSource, type Target, holds, movedTo, targetOf } from './sources.js';
import type { LoopOutcome } from '../fuse.js';

interface Entry {
  attempt: LoopOutcome;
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
export function placeFlangAttempts(
  attempts: readonly LoopOutcome[],
  where: Whereabouts,
): LoopOutcome[] {
  const { file, source } = where;
  const unrolled = new Set<string>();
  const entries = attempts.map((attempt): Entry => {
    const entry = entryOf(attempt, where, unrolled);
    if (attempt.outcome.name === 'FullyUnrolled' && entry.target) unrolled.add(keyOf(entry.target));
    return entry;
  });
  placeByElimination(entries, where, unrolled);
  // Of a loop that cannot be told, only the vectorizer's verdict is worth keeping.
  const kept = entries.filter(
    (entry) => entry.target ?? entry.attempt.outcome.location?.line ?? isVectorizers(entry),
  );
  return [...groupBy(kept, ({ target }) => keyOf(target)).values()]
    .flatMap((same) => withoutFallbacks(same, source))
    .map((entry) => withStridedCopyMarked(entry, source))
    .map(({ attempt, target }) =>
      target ? movedTo(attempt, { file, line: target.line, column: target.column }) : attempt,
    );
}

/** A statement of a loop that is `unrolled` by now belongs to the loop around that. */
function entryOf(attempt: LoopOutcome, where: Whereabouts, unrolled: ReadonlySet<string>): Entry {
  const { file, source } = where;
  const { location: own, name, function: symbol } = attempt.outcome;
  const isThere = (target: Target): boolean =>
    name === 'FullyUnrolled' || !unrolled.has(keyOf(target));
  if (own?.line && !isBorrowed(own.line, attempt, where)) {
    const targets = source.targetsAt(own);
    const outer = source.loops.at(own) || !targets[0]?.loop ? undefined : targets.find(isThere);
    return { attempt, target: outer ?? targets[0] };
  }
  const unplaced = { ...attempt, outcome: { ...attempt.outcome, location: undefined } };
  if (name === 'FullyUnrolled') {
    // Only a plain `simd` loop with a constant bound can be: a thread's share has no known length.
    const [only, ...others] = candidatesFor(symbol, where).loops.filter(
      ({ loop, line }) =>
        loop &&
        /\$omp\s+simd/i.test(source.directivesOf(loop)) &&
        /,\s*\d+\s*$/.test(source.text.line(line) ?? ''),
    );
    return { attempt: unplaced, target: others.length === 0 ? only : undefined };
  }
  const at = attempt.reasons.find(
    ({ location }) => location?.file === file && location.line,
  )?.location;
  const target =
    at && source.targetsAt(at).find((each) => isThere(each) && isUnplaced(each, source));
  return { attempt: unplaced, target: target && source.collapsed(target) };
}

/** One region's loop can be reported at a directive in another procedure. */
function isBorrowed(line: number, { outcome, reasons }: LoopOutcome, where: Whereabouts): boolean {
  const directive = where.source.directiveAt(line);
  const isRegion = directive && functionNameOf(outcome.function).kind === 'parallel-region';
  const procedure = isRegion ? procedureOf(outcome.function, where) : undefined;
  if (!directive || !procedure) return false;
  const isOwn = (at = 0): boolean => procedure.first <= at && at <= procedure.last;
  // A `do` directive may have been inlined from elsewhere, but then so was the cause of its miss.
  return (
    !isOwn(line) &&
    (/\$omp\s+parallel/i.test(directive) || reasons.some(({ location }) => isOwn(location?.line)))
  );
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

function placeByElimination(
  entries: readonly Entry[],
  where: Whereabouts,
  unrolled: ReadonlySet<string>,
): void {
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
  const outer = loops.filter(isOuter).slice(0, 1);
  // A call that has no position is the one with which an outer loop asks for its next chunk.
  const asksForChunk = ({ attempt }: Entry): boolean =>
    attempt.reasons[0]?.name === 'CantVectorizeLibcall';
  if (outer.length > 0) deal(unplaced.filter(asksForChunk), outer);
  const untried = loops.filter(
    (each) =>
      !isOuter(each) &&
      !unrolled.has(keyOf(each)) &&
      !placed.some(({ loop }) => loop === each.loop),
  );
  const ofSums =
    sums.length > 0 ? unplaced.filter((each) => isSum(each) || loops.length === 0) : [];
  deal(ofSums, sums);
  // With no other loop left, the verdict is on a copy of an outer loop, or on a second copy.
  const choices = [untried, outer, loops].find((each) => each.length > 0);
  deal(
    unplaced.filter((each) => !each.target && !ofSums.includes(each)),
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

/**
 * OpenMP's own loops get no copy for contiguous arrays. `simd` still has them vectorized, but where
 * the body only moves elements, that leaves nothing to pack.
 */
function withStridedCopyMarked(entry: Entry, source: LoopSource): Entry {
  const { attempt, target } = entry;
  const { outcome } = attempt;
  const line = outcome.location?.line;
  const isOpenMPs = !line || source.directiveAt(line) !== undefined;
  // Strides count in bytes, so LLVM's own test for a stride of 1 does serve arrays of bytes.
  const isNarrow = Number(argOf(outcome, 'VectorizationFactor')?.value) < 16;
  if (outcome.name !== 'Vectorized' || !isOpenMPs || !isNarrow) return entry;
  if (!target || !isUnplaced(target, source)) return entry;
  if (!source.arrays?.onlyCopiesStridedArrays(target.line, target.lastLine)) return entry;
  return { target, attempt: { ...attempt, outcome: marked(outcome, 'StridedCopy') } };
}

/** Obstacles that an unknown stride causes. */
const ofStrides = new Set(['array-bounds', 'aliasing', 'cost']);

function withoutFallbacks(same: readonly Entry[], source: LoopSource): readonly Entry[] {
  const target = same[0]?.target;
  const successes = same.filter(
    ({ attempt: { outcome } }) =>
      outcome.name === 'Vectorized' || (topicOf(outcome) === 'idiom' && outcome.tag === 'Passed'),
  );
  const fallbacks = same.filter(
    ({
      attempt: {
        reasons: [reason],
      },
    }) => reason && reason.name !== 'UnsafeDep' && ofStrides.has(adviceFor(reason)?.cause ?? ''),
  );
  if (
    !target ||
    fallbacks.length === 0 ||
    successes.length === 0 ||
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
