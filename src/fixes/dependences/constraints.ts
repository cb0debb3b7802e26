// Linear constraints over the integers. Equations are solved exactly, which includes the GCD test.
// Inequalities go through Fourier-Motzkin elimination, which includes Banerjee's test. A term that
// is a product of names counts as one unknown.
import { unique } from '../../support/collections.js';
import { plus, scaled, sum, termsOf, type Polynomial } from './polynomial.js';

export interface System {
  /** Each is 0. */
  equations: readonly Polynomial[];
  /** Each is at least 0. */
  inequalities: readonly Polynomial[];
}

/** Inequalities, or `never` if nothing solves the system, or `lost` if the method cannot tell. */
type Projection = Polynomial[] | 'never' | 'lost';

/** Elimination can square the number of inequalities at each step. */
const mostInequalities = 400;

/** True only if no integers solve the system. */
export const isImpossible = (system: System): boolean =>
  project(system, () => false, 'necessary') === 'never';

/** True only if `claim` is at least 0 wherever all of `given` are. */
export const implies = (given: readonly Polynomial[], claim: Polynomial): boolean =>
  isImpossible({ equations: [], inequalities: [...given, plus(scaled(claim, -1), -1)] });

/** True only if the system has a solution for all values of the parameters that `given` allows. */
export function isAlwaysSolvable(
  system: System,
  isParameter: (term: string) => boolean,
  given: readonly Polynomial[],
): boolean {
  const conditions = project(system, isParameter, 'sufficient');
  if (typeof conditions === 'string') return false;
  if (isImpossible({ equations: [], inequalities: given })) return false;
  return conditions.every((condition) => implies(given, condition));
}

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

const divisorOf = (a: Polynomial): number =>
  termsOf(a).reduce((divisor, term) => gcd(divisor, a.get(term) ?? 0), 0);

/** Rounding the constant down loses no integer solution. */
function reduced(a: Polynomial): Polynomial {
  const divisor = divisorOf(a);
  if (divisor <= 1) return a;
  return new Map([...a].map(([term, value]) => [term, Math.floor(value / divisor)]));
}

const isExact = (a: Polynomial): boolean => [...a.values()].every((v) => Math.abs(v) < 2 ** 40);

/** Conditions on the kept terms for the others to have a solution. */
function project(
  system: System,
  isKept: (term: string) => boolean,
  kind: 'necessary' | 'sufficient',
): Projection {
  let rows = withoutEquations(system, isKept);
  while (typeof rows !== 'string') {
    if (rows.length > mostInequalities || !rows.every(isExact)) return 'lost';
    if (rows.some((row) => termsOf(row).length === 0 && (row.get('') ?? 0) < 0)) return 'never';
    const open = tightest(rows.filter((row) => termsOf(row).length > 0).map(reduced));
    const [next] = unique(open.flatMap(termsOf))
      .filter((term) => !isKept(term))
      .map((term) => ({ term, cost: costOf(term, open) }))
      .sort((a, b) => a.cost - b.cost);
    if (!next) return open;
    rows = eliminated(next.term, open, kind);
  }
  return rows;
}

function withoutEquations(system: System, isKept: (term: string) => boolean): Projection {
  let [equations, inequalities] = [[...system.equations], [...system.inequalities]];
  for (let given = equations.pop(); given; given = equations.pop()) {
    if (!isExact(given)) return 'lost';
    const [divisor, rest] = [divisorOf(given), given.get('') ?? 0];
    if (divisor === 0 ? rest !== 0 : rest % divisor !== 0) return 'never';
    const equation = reduced(given);
    const by = (term: string): number => equation.get(term) ?? 0;
    const [least, ...others] = termsOf(equation)
      .filter((term) => !isKept(term))
      .sort((a, b) => Math.abs(by(a)) - Math.abs(by(b)));
    if (least === undefined) {
      inequalities.push(equation, scaled(equation, -1));
      continue;
    }
    const isUnit = Math.abs(by(least)) === 1;
    if (!isUnit && others.length === 0) return 'lost';
    // Without a coefficient of 1, a step of Euclid's algorithm makes the others smaller.
    const change = isUnit
      ? scaled(equation, by(least))
      : new Map(others.map((term) => [term, Math.trunc(by(term) / by(least))]));
    const substituted = (row: Polynomial): Polynomial => sum(row, change, -(row.get(least) ?? 0));
    equations = [...equations, ...(isUnit ? [] : [equation])].map(substituted);
    inequalities = inequalities.map(substituted);
  }
  return inequalities;
}

/** Of inequalities that differ only in their constant, the strictest. */
function tightest(rows: readonly Polynomial[]): Polynomial[] {
  const best = new Map<string, Polynomial>();
  for (const row of rows) {
    const key = String(
      termsOf(row)
        .sort()
        .map((term) => `${term}\t${row.get(term)}`),
    );
    const rival = best.get(key);
    if (!rival || (row.get('') ?? 0) < (rival.get('') ?? 0)) best.set(key, row);
  }
  return [...best.values()];
}

/** Eliminating a term loses nothing if all its lower or all its upper bounds have coefficient 1. */
function costOf(term: string, rows: readonly Polynomial[]): number {
  const values = rows.map((row) => row.get(term) ?? 0);
  const isLossy = values.some((value) => value > 1) && values.some((value) => value < -1);
  const pairs = values.filter((v) => v > 0).length * values.filter((v) => v < 0).length;
  return pairs + (isLossy ? mostInequalities ** 2 : 0);
}

function eliminated(
  term: string,
  rows: readonly Polynomial[],
  kind: 'necessary' | 'sufficient',
): Polynomial[] | 'lost' {
  const by = (row: Polynomial): number => row.get(term) ?? 0;
  if (rows.some((row) => Math.abs(by(row)) > 2 ** 12)) return 'lost';
  const uppers = rows.filter((row) => by(row) < 0);
  const joined = rows
    .filter((row) => by(row) > 0)
    .flatMap((lower) =>
      uppers.map((upper) => {
        const [a, b] = [by(lower), -by(upper)];
        // Bounds that are this far apart have an integer between them (Pugh's dark shadow).
        const room = kind === 'sufficient' ? (a - 1) * (b - 1) : 0;
        return plus(sum(scaled(lower, b), upper, a), -room);
      }),
    );
  return [...rows.filter((row) => by(row) === 0), ...joined];
}
