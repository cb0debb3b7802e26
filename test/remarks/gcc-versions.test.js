// GCC 14 to 16 are not among the tests' packages. fixtures/gcc/remake.sh makes these records.
import assert from 'node:assert/strict';
import path from 'node:path';
import { root } from '../support/cli.js';
import { findingsOf, linesOf } from './support.js';

const findingsIn = (name) =>
  findingsOf(path.join(root, 'test/fixtures/gcc', `${name}.opt-record.json.gz`));

const exit = 'not vectorized: branch or early exit';
const outer = 'not vectorized: contains another loop';
const vectorized = 'vectorized with 32-byte vectors';

for (const version of [14, 15, 16]) {
  describe(`the records of GCC ${version}`, () => {
    let findings;
    before(async () => {
      findings = await findingsIn(`loops-${version}`);
    });
    const titlesOn = (first, last) =>
      findings
        .filter(({ line }) => first <= line && line <= last)
        .toSorted((a, b) => a.line - b.line)
        .map(({ line, title }) => `${line}: ${title}`);
    const reasonAt = (at) => findings.find(({ line }) => line === at).reasons[0];

    it('give a search one finding, and none to its leftover loops', () => {
      assert.deepEqual(titlesOn(1, 5), [`2: ${version < 15 ? exit : vectorized}`]);
    });

    it('blame an early exit, and not the dependence or the sum that it gets in the way of', () => {
      assert.deepEqual(titlesOn(7, 30), [`8: ${exit}`, `16: ${exit}`, `24: ${exit}`]);
      assert.match(reasonAt(8).message, /^early breaks not supported/);
    });

    it('blame a bound that a store may change', () => {
      assert.deepEqual(titlesOn(32, 35), ['33: not vectorized: iteration count unknown']);
    });

    it('point at an unsupported operation', () => {
      assert.deepEqual(titlesOn(37, 40), ['38: not vectorized: unsupported operation']);
      assert.equal(reasonAt(38).line, 39);
    });

    it('say nothing of a loop under novector', () => {
      assert.deepEqual(titlesOn(42, 46), []);
    });

    it("have an OpenMP loop's failure on its own for, two loops above its position", () => {
      assert.deepEqual(titlesOn(48, 56), [`50: ${outer}`, `51: ${outer}`, `52: ${vectorized}`]);
    });
  });
}

describe('the records of gfortran 16', () => {
  it("do not take the loop over a schedule's chunks for a copy of the inner loop", async () => {
    assert.deepEqual(linesOf(await findingsIn('columns-16')), [
      `17: ${outer}`,
      `18: ${vectorized}`,
      `5: ${outer}`,
      `7: ${vectorized}`,
    ]);
  });
});
