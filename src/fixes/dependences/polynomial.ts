// Index expressions in a normal form, so that `(i - 1) * n + j` can be held against `i * n + j`.

/** From a product of factors, sorted and joined by a line break, to its coefficient. */
export type Polynomial = ReadonlyMap<string, number>;

export const factorsOf = (term: string): string[] => (term === '' ? [] : term.split('\n'));

export const termOf = (factors: readonly string[]): string => factors.toSorted().join('\n');

export const constant = (value: number): Polynomial => new Map(value === 0 ? [] : [['', value]]);

export const variable = (name: string): Polynomial => new Map([[name, 1]]);

/** The terms other than the constant one. */
export const termsOf = (a: Polynomial): string[] => [...a.keys()].filter((term) => term !== '');

export const namesIn = (a: Polynomial): string[] => termsOf(a).flatMap(factorsOf);

/** The number that a polynomial is, if it is one. */
export const numberOf = (a: Polynomial | undefined): number | undefined =>
  a && termsOf(a).length === 0 ? (a.get('') ?? 0) : undefined;

/** `a + times × b`. */
export function sum(a: Polynomial, b: Polynomial, times = 1): Polynomial {
  const result = new Map(a);
  for (const [term, value] of b) {
    const total = (result.get(term) ?? 0) + times * value;
    if (total === 0) result.delete(term);
    else result.set(term, total);
  }
  return result;
}

export const plus = (a: Polynomial, value: number): Polynomial => sum(a, constant(value));

export const minus = (a: Polynomial, b: Polynomial): Polynomial => sum(a, b, -1);

export const scaled = (a: Polynomial, times: number): Polynomial => sum(constant(0), a, times);

export function product(a: Polynomial, b: Polynomial): Polynomial {
  let result = constant(0);
  for (const [ours, value] of a) {
    const times = (theirs: string): string => termOf([...factorsOf(ours), ...factorsOf(theirs)]);
    result = sum(result, new Map([...b].map(([term, by]) => [times(term), by])), value);
  }
  return result;
}

/** `a` as `name × quotient + rest`. */
export function dividedBy(a: Polynomial, name: string): { quotient: Polynomial; rest: Polynomial } {
  const [quotient, rest] = [new Map<string, number>(), new Map<string, number>()];
  for (const [term, value] of a) {
    const factors = factorsOf(term);
    const at = factors.indexOf(name);
    if (at < 0) rest.set(term, value);
    else quotient.set(termOf(factors.toSpliced(at, 1)), value);
  }
  return { quotient, rest };
}

/** Two names must not get the same new one. */
export const renamed = (a: Polynomial, rename: (name: string) => string): Polynomial =>
  new Map([...a].map(([term, value]) => [termOf(factorsOf(term).map(rename)), value]));

/** As C, with what is added before what is subtracted. */
export function codeOf(a: Polynomial): string {
  const parts = [...a]
    .sort(([s, x], [t, y]) => Number(x < 0) - Number(y < 0) || Number(s === '') - Number(t === ''))
    .map(([term, value]) => {
      const size = Math.abs(value);
      const factors = [...(size === 1 && term !== '' ? [] : [String(size)]), ...factorsOf(term)];
      const grouped = factors.map((each) =>
        factors.length > 1 && each.includes('/') ? `(${each})` : each,
      );
      return `${value < 0 ? '-' : '+'} ${grouped.join(' * ')}`;
    });
  return parts.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0';
}
