import assert from 'node:assert/strict';
import { compareOutputs } from '../../../src/fixes/trials/outputs.js';
import { permissionsFor } from '../../../src/fixes/tuning/permissions.js';
import { resultsIn } from '../../../src/fixes/trials/results.js';

describe('what --allow must name', () => {
  const step = (name, ...promises) => ({
    names: [name],
    promises: promises.map((about) =>
      about === 'independence' ? { kind: about } : { kind: 'uncheckable', about },
    ),
  });
  const lacking = (steps, allow = [], isChecked = true) =>
    permissionsFor(steps, allow, isChecked).lacking;

  it('is nothing for a promise that held, and the fix for one that was not checked', () => {
    const steps = [step('interchange'), step('simd', 'independence')];
    assert.deepEqual(lacking(steps), []);
    assert.deepEqual(lacking(steps, [], false), ['simd']);
  });

  it('is reassociate or the fix itself, for a fix that reorders a sum', () => {
    const steps = [step('simd', 'independence', 'rounding')];
    assert.deepEqual(lacking(steps), ['reassociate']);
    assert.deepEqual(permissionsFor(steps, ['reassociate'], true), {
      used: ['reassociate'],
      lacking: [],
    });
    assert.deepEqual(lacking(steps, ['simd']), []);
    assert.deepEqual(lacking(steps, ['reassociate'], false), ['simd']);
  });

  it('is the fix itself if it promises several things', () => {
    const steps = [step('vector-math', 'errno', 'rounding')];
    assert.deepEqual(lacking(steps, ['no-math-errno', 'reassociate']), ['vector-math']);
  });
});

describe('the output of a tuned program', () => {
  const compare = (original, candidate, { relative = 0, floor = 0, ignore = [] } = {}) => {
    const [before, after] = [original, candidate].map((text) => [
      resultsIn(new Map([['standard output', text.split('\n')]]), ignore),
    ]);
    return compareOutputs(before, after, { relative, floor });
  };

  it('may move by the tolerance, and says how far it did', () => {
    const { isSame, relativeError } = compare('e 1000', 'e 1001', { relative: 1e-3 });
    assert.deepEqual([isSame, relativeError], [true, 1 / 1001]);
    assert.equal(compare('e 1000', 'e 1002', { relative: 1e-3 }).isSame, false);
    assert.equal(compare('e 1000', 'e nan', { relative: 1, floor: 1 }).isSame, false);
  });

  it('may have another residual below the floor', () => {
    assert.equal(compare('r 1e-13', 'r -4e-13', { relative: 1e-6 }).isSame, false);
    assert.equal(compare('r 1e-13', 'r -4e-13', { relative: 1e-6, floor: 1e-12 }).isSame, true);
  });

  it('is told by its first line beyond the tolerance', () => {
    const { difference, relativeError } = compare('r 1e-13\ne 10', 'r 9e-13\ne 8', { floor: 1e-9 });
    assert.deepEqual([difference.candidate, relativeError], ['e 8', 0.2]);
  });

  it('keeps a count that stands where a time could', () => {
    assert.equal(compare('It took 25 iterations', 'It took 26 iterations').isSame, false);
    assert.equal(compare('It took 25 ms', 'It took 26 ms').isSame, true);
  });

  it('leaves out the lines that the config names', () => {
    assert.equal(compare('FOM 3\ne 1', 'FOM 9\ne 1', { ignore: ['(?i)^fom'] }).isSame, true);
    assert.equal(compare('FOM 3\ne 1', 'FOM 9\ne 2', { ignore: ['(?i)^fom'] }).isSame, false);
  });

  it('leaves out how long the run took, and not the result beside that', () => {
    for (const line of ['Elapsed time = # (s)', 'solved in # ms', '# GFLOP/s', 'Wall clock #'])
      assert.equal(compare(line.replace('#', '2.5'), line.replace('#', '1')).isSame, true, line);
    for (const line of ['took 2 s, energy #', 'step 3 time #', 'elapsed 1 sum #', '# steps'])
      assert.equal(compare(line.replace('#', '2.5'), line.replace('#', '1')).isSame, false, line);
  });
});
