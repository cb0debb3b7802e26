import assert from 'node:assert/strict';
import { compareOutputs } from '../../../src/fixes/trials/outputs.js';

const runs = (texts) => texts.map((text) => new Map([['out', text.split('|')]]));
const compare = (originals, candidates) => compareOutputs(runs(originals), runs(candidates));

describe('comparing outputs', () => {
  it('asks for no large tolerance where only a residual near zero moves far', () => {
    const [original, candidate] = [['e 1000000|r 4e-11'], ['e 1000001|r 2e-11']];
    const { relativeError, leastTolerance } = compare(original, candidate);
    assert.deepEqual([relativeError, leastTolerance], [0.5, 1 / 1000001]);
    const admits = (relative) =>
      compareOutputs(runs(original), runs(candidate), { relative, floor: relative }).isSame;
    assert.deepEqual([admits(1.01 * leastTolerance), admits(0.99 * leastTolerance)], [true, false]);
  });

  for (const [what, originals, candidate, isSame] of [
    ['a time that varies', ['sum 5 in 1.2 s', 'sum 5 in 1.3 s'], 'sum 5 in 0.4 s', true],
    ['a result beside such a time', ['sum 5 in 1.2 s', 'sum 5 in 1.3 s'], 'sum 6 in 1.2 s', false],
    ['a line less', ['a|b', 'a|b'], 'a', false],
    ['a line more', ['a', 'a'], 'a|b', false],
    ['another order, where the order is steady', ['a|b', 'a|b'], 'b|a', false],
    ['another order, where threads shuffle it', ['a|b|c', 'b|a|c'], 'c|b|a', true],
    ['a changed line among shuffled ones', ['a|b|c', 'b|a|c'], 'a|b|d', false],
    ['not a number, where a number varies', ['sum 5.01', 'sum 5.02'], 'sum nan', false],
    ['a sign that varies', ['drift -0.1', 'drift 0.2'], 'drift -0.3', true],
    ['an address', ['at 0x7f12', 'at 0x7fab'], 'at 0x55e0', true],
  ]) {
    it(`${isSame ? 'overlooks' : 'catches'} ${what}`, () => {
      assert.equal(compare(originals, [candidate]).isSame, isSame);
    });
  }

  it('catches a difference in only one run, and tells its size', () => {
    assert.deepEqual(compare(['e = 100', 'e = 100'], ['e = 100', 'e = 99']), {
      isSame: false,
      linesCompared: 1,
      difference: { file: 'out', original: 'e = 100', candidate: 'e = 99' },
      relativeError: 0.01,
      leastTolerance: 0.01,
    });
  });

  it('catches a file that the candidate does not write', () => {
    assert.equal(compareOutputs(runs(['a', 'a']), [new Map()]).isSame, false);
  });

  it('counts no line in which everything varies', () => {
    assert.equal(compare(['1.5', '1.6'], ['9']).linesCompared, 0);
  });
});
