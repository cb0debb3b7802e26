import assert from 'node:assert/strict';
import fc from 'fast-check';
import { counterName, distanceBetween, meet } from '../../../src/fixes/dependences/affine.js';

const small = (min, max) => fc.integer({ min, max });
const polynomial = (terms) => new Map(Object.entries(terms).filter(([, value]) => value !== 0));
const [i, j] = [counterName(0), counterName(1)];
const valueOf = (a, names) =>
  [...a].reduce(
    (total, [term, by]) =>
      total + term.split('\n').reduce((all, name) => all * (names[name] ?? 1), by),
    0,
  );

const level = (counter, terms) =>
  fc
    .tuple(
      fc.constantFrom(1, 1, 1, -1, 2, -3),
      fc.record({ '': small(-2, 2), ...terms.low }),
      fc.record({ '': small(0, 6), ...terms.high }),
    )
    .map(([step, ...bounds]) => {
      const [first, last] = (step > 0 ? bounds : bounds.reverse()).map(polynomial);
      return { counter, step, first, last };
    });

const problem = (size, more = {}) => {
  const subscript = fc
    .record({ '': small(-4, 4), [i]: small(-3, 3), [j]: small(-2, 2), ...size, ...more })
    .map(polynomial);
  return fc.record({
    levels: fc.tuple(
      level(i, { high: size }),
      level(j, { low: { [i]: small(0, 1) }, high: { [i]: small(0, 1), ...size } }),
    ),
    dimensions: fc.array(fc.tuple(subscript, subscript), { minLength: 1, maxLength: 2 }),
  });
};

/** The direction vectors in which the references meet, each with its distances in the outer loop. */
function bruteForce({ levels, dimensions }, n) {
  const points = levels.reduce(
    (outer, { counter, step, first, last }) =>
      outer.flatMap((point) => {
        const all = [];
        for (let at = valueOf(first, point); (valueOf(last, point) - at) * step >= 0; at += step)
          all.push({ ...point, [counter]: at });
        return all;
      }),
    [{ n }],
  );
  const placesOf = (side) =>
    points.map((point) => String(dimensions.map((pair) => valueOf(pair[side], point))));
  const [ours, theirs] = [placesOf(0), placesOf(1)];
  const found = new Map();
  for (const [x, a] of points.entries()) {
    for (const [y, b] of points.entries()) {
      if (ours[x] !== theirs[y]) continue;
      const apart = levels.map(({ counter, step }) => (b[counter] - a[counter]) / step);
      const key = apart.map((each) => '>=<'[Math.sign(each) + 1]).join('');
      found.set(key, [...(found.get(key) ?? []), apart[0]]);
    }
  }
  return found;
}

const vectors = [...'<=>'].flatMap((outer) => [...'<=>'].map((inner) => outer + inner));
const referencesOf = ({ levels, dimensions }) =>
  [0, 1].map((side) => ({ levels, subscripts: dimensions.map((pair) => pair[side]) }));

/** Holds each answer against `check`, and counts the answers of each kind. */
function answersFor(problems, numRuns, check) {
  const counts = { proven: 0, refuted: 0, unknown: 0 };
  const property = fc.property(problems, (given) => {
    const judge = check(given);
    for (const vector of vectors) {
      const answer = meet(...referencesOf(given), [...vector]);
      counts[answer]++;
      judge(vector, answer);
    }
  });
  fc.assert(property, { seed: 16, numRuns });
  return counts;
}

describe('the dependence test', () => {
  it('agrees with brute force on nests with known bounds, and seldom gives up', () => {
    const { proven, refuted, unknown } = answersFor(problem({}), 500, (given) => {
      const found = bruteForce(given);
      const distance = distanceBetween(...referencesOf(given));
      if (distance !== undefined)
        assert.ok([...found.values()].flat().every((each) => each === distance));
      return (vector, answer) => assert.notEqual(answer, found.has(vector) ? 'refuted' : 'proven');
    });
    assert.ok(
      proven > 200 && refuted > 200 && unknown < proven / 10,
      `${[proven, refuted, unknown]}`,
    );
  });

  it('refutes only what no length allows, also where the length is a stride', () => {
    const strides = { [`${i}\nn`]: fc.constantFrom(0, 0, 1) };
    const { refuted } = answersFor(problem({ n: small(0, 1) }, strides), 200, (given) => {
      const found = [-2, 0, 1, 2, 5].map((n) => bruteForce(given, n));
      return (vector, answer) =>
        assert.ok(answer !== 'refuted' || !found.some((each) => each.has(vector)));
    });
    assert.ok(refuted > 200);
  });

  it('proves for a loop of unknown length only what a long one shows', () => {
    const single = problem({ n: small(0, 1) }).map(({ levels, dimensions }) => ({
      levels: [levels[0], { counter: j, step: 1, first: new Map(), last: polynomial({ '': 1 }) }],
      dimensions,
    }));
    const { proven } = answersFor(single, 200, (given) => {
      const found = [90, 91].map((n) => bruteForce(given, n));
      return (vector, answer) =>
        assert.ok(answer !== 'proven' || found.every((each) => each.has(vector)));
    });
    assert.ok(proven > 20);
  });
});
