// Whether two references in a nest of loops reach the same element, for one direction vector.
import { unique } from '../../support/collections.js';
import { implies, isAlwaysSolvable, isImpossible, type System } from './constraints.js';
import {
  dividedBy,
  factorsOf,
  minus,
  namesIn,
  numberOf,
  plus,
  renamed,
  scaled,
  sum,
  termsOf,
  variable,
  type Polynomial,
} from './polynomial.js';

/** One loop. Its bounds may use the counters of the loops around it. */
export interface Level {
  /** Its name in polynomials, from `counterName`. Other names do not change while the nest runs. */
  counter: string;
  step: number;
  first?: Polynomial | undefined;
  /** The counter does not go beyond this. */
  last?: Polynomial | undefined;
}

export interface Reference {
  /** The outermost first. */
  levels: readonly Level[];
  /** Undefined for one that cannot be followed. */
  subscripts: readonly (Polynomial | undefined)[];
}

/** `<` says that the first reference runs in an earlier iteration of a loop than the second. */
export type Direction = '<' | '=' | '>';

/**
 * - proven: they meet whatever the variables hold, if the loops of unknown length run long enough
 * - refuted: they never meet
 */
export type Certainty = 'proven' | 'refuted' | 'unknown';

export const counterName = (number: number): string => `@${number}`;

export const isCounter = (name: string): boolean => name.startsWith('@');

const varies = (term: string): boolean => factorsOf(term).some(isCounter);

export const isAffine = (a: Polynomial): boolean =>
  termsOf(a).every((term) => !varies(term) || factorsOf(term).length === 1);

/** "Long enough" is the first of these that the facts allow. `for (size_t i = k; i < 20; i++)` is never long. */
const longLoops = [2 ** 20, 64, 8, 1];

export const sharedLevels = (a: Reference, b: Reference): Level[] =>
  a.levels.filter((level) => b.levels.includes(level));

/**
 * `directions` are for the shared loops from the outermost, and any further loop may have any.
 * `facts` are at least 0. With `some`, it is proof enough that they meet for some lengths of a long
 * loop, such as the even ones, if no other variable has a say.
 */
export function meet(
  a: Reference,
  b: Reference,
  directions: readonly Direction[],
  facts: readonly Polynomial[] = [],
  lengthsMeant: 'all' | 'some' = 'all',
): Certainty {
  const { space, gaps } = problemOf(a, b, directions);
  const known = { ...space, inequalities: [...space.inequalities, ...facts] };
  const solving = (system: System, equations: Polynomial[]): System => ({
    ...system,
    equations: [...system.equations, ...equations],
  });
  const necessary = gaps.flatMap((gap) => (gap ? necessaryFor(gap, known) : []));
  if (isImpossible(solving(known, necessary))) return 'refuted';

  const levels = unique([...a.levels, ...b.levels]);
  const sufficient = gaps.map((gap) => gap && sufficientFor(gap));
  const isFollowed =
    !sufficient.includes(undefined) && levels.slice(1).every(({ first, last }) => first && last);
  if (!isFollowed) return 'unknown';
  const spans = levels.flatMap(({ first, last, step }) => {
    const span = first && last && scaled(minus(last, first), Math.sign(step));
    const isOpen = span && termsOf(span).length > 0 && !termsOf(span).some(varies);
    return isOpen ? [span] : [];
  });
  const lengths =
    longLoops
      .map((least) => spans.map((span) => plus(span, -least)))
      .find((each) => !isImpossible({ equations: [], inequalities: [...facts, ...each] })) ?? [];
  const system = solving(
    space,
    sufficient.flatMap((each) => each ?? []),
  );
  if (lengthsMeant === 'some') {
    const terms = [...system.equations, ...lengths]
      .flatMap(termsOf)
      .filter((term) => !varies(term));
    // A quotient such as `n / 2` is a term of its own, which the facts tie to `n`.
    const names = unique(terms.flatMap((term) => term.match(/[A-Za-z_]\w*/g) ?? []));
    const inequalities = [...system.inequalities, ...facts, ...lengths];
    const isByLength = lengths.length > 0 && names.length === 1;
    return isByLength && isAlwaysSolvable({ ...system, inequalities }, () => false, [])
      ? 'proven'
      : 'unknown';
  }
  const isProven = isAlwaysSolvable(system, (term) => !varies(term), [...facts, ...lengths]);
  return isProven ? 'proven' : 'unknown';
}

/** How many iterations of the outermost loop lie between two references, if that is fixed. */
export function distanceBetween(a: Reference, b: Reference): number | undefined {
  const [level] = sharedLevels(a, b);
  if (!level) return undefined;
  const { counter, step } = level;
  const apart = minus(variable(`${counter}'`), variable(counter));
  for (const gap of problemOf(a, b, []).gaps.flatMap(
    (each) => (each && sufficientFor(each)) ?? [],
  )) {
    const times = gap.get(counter) ?? 0;
    const rest = numberOf(sum(gap, apart, times));
    if (times !== 0 && rest !== undefined) return rest / times / step;
  }
  return undefined;
}

/** The pairs of iterations in these directions, and by how much each subscript differs in them. */
function problemOf(
  a: Reference,
  b: Reference,
  directions: readonly Direction[],
): { space: System; gaps: (Polynomial | undefined)[] } {
  const shared = sharedLevels(a, b);
  const same = shared.filter((_, depth) => directions[depth] === '=').map((each) => each.counter);
  const second = (name: string): string =>
    isCounter(name) && !same.includes(name) ? `${name}'` : name;
  const [ours, theirs] = [iterationsOf(a.levels), iterationsOf(b.levels)];
  const order = shared.flatMap(({ counter, step }, depth) => {
    const sign = { '<': 1, '=': 0, '>': -1 }[directions[depth] ?? '='] * Math.sign(step);
    const apart = minus(variable(second(counter)), variable(counter));
    return sign === 0 ? [] : [plus(scaled(apart, sign), -1)];
  });
  const ofSecond = (rows: readonly Polynomial[]): Polynomial[] =>
    rows.map((row) => renamed(row, second));
  return {
    space: {
      equations: [...ours.equations, ...ofSecond(theirs.equations)],
      inequalities: [...ours.inequalities, ...ofSecond(theirs.inequalities), ...order],
    },
    gaps: a.subscripts.map((subscript, dimension) => {
      const other = b.subscripts[dimension];
      return subscript && other && minus(subscript, renamed(other, second));
    }),
  };
}

function iterationsOf(levels: readonly Level[]): System {
  const [equations, inequalities]: [Polynomial[], Polynomial[]] = [[], []];
  for (const { counter, step, first, last } of levels) {
    const [value, sign] = [variable(counter), Math.sign(step)];
    if (first) inequalities.push(scaled(minus(value, first), sign));
    if (last) inequalities.push(scaled(minus(last, value), sign));
    if (first && step !== sign)
      equations.push(sum(minus(value, first), variable(`${counter} steps`), -step));
  }
  return { equations, inequalities };
}

/** The ways to write a gap as `width × rows + columns`, as for a matrix in one flat array. */
function asRows(gap: Polynomial): { width: Polynomial; rows: Polynomial; columns: Polynomial }[] {
  return unique(namesIn(gap))
    .filter((name) => !isCounter(name))
    .map((name) => ({ name, ...dividedBy(gap, name) }))
    .filter(({ rest }) => isAffine(rest))
    .map(({ name, quotient, rest }) => ({ width: variable(name), rows: quotient, columns: rest }));
}

/** Affine equations that hold wherever the gap is 0. */
function necessaryFor(gap: Polynomial, space: System): Polynomial[] {
  if (isAffine(gap)) return [gap];
  for (const { width, rows, columns } of asRows(gap)) {
    const staysInRow = [1, -1].every((sign) =>
      implies(space.inequalities, plus(sum(width, columns, sign), -1)),
    );
    if (staysInRow) return [columns, ...necessaryFor(rows, space)];
  }
  return [];
}

/** Affine equations under which the gap is 0. */
function sufficientFor(gap: Polynomial): Polynomial[] | undefined {
  if (isAffine(gap)) return [gap];
  const [split] = asRows(gap);
  const ofRows = split && sufficientFor(split.rows);
  return ofRows && [split.columns, ...ofRows];
}
