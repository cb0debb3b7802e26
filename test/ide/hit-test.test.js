import assert from 'node:assert/strict';
import { fixableOn, hitAt } from '../../src/ide/hit-test.js';

const header = { line: 3, start: 2, end: 20 };
const pragma = { line: 2, start: 0, end: 24 };
const loop = { spans: [header, pragma], isFixable: true, line: 4, actions: ['show-assembly'] };
const call = { spans: [{ line: 4, start: 10, end: 14 }], isFixable: false, line: 5, actions: [] };
const view = { spots: [loop, call] };

describe('what the mouse is on', () => {
  it('is a loop, on its header and on its pragma', () => {
    assert.deepEqual(hitAt(view, { line: 3, character: 5 }, 30), { spots: [loop], span: header });
    assert.deepEqual(hitAt(view, { line: 2, character: 5 }, 30), { spots: [loop], span: pragma });
  });

  it("is the line's finding, on the label at its end", () => {
    assert.deepEqual(hitAt(view, { line: 4, character: 30 }, 30), {
      spots: [call],
      span: undefined,
    });
  });

  it("offers each of a line's actions once", () => {
    const second = { ...loop, actions: ['try-fixes', 'show-assembly'] };
    const { spots } = hitAt(
      { spots: [loop, second, { ...loop, line: 3 }] },
      { line: 3, character: 5 },
      30,
    );
    assert.deepEqual(
      spots.map(({ actions }) => actions),
      [['show-assembly'], ['try-fixes'], ['show-assembly']],
    );
  });

  it('is nothing beside a finding', () => {
    assert.equal(hitAt(view, { line: 4, character: 3 }, 30), undefined);
  });

  it('has fixes only where a finding is fixable', () => {
    assert.deepEqual(
      [2, 3, 4].map((row) => fixableOn(view, row)),
      [loop, loop, undefined],
    );
  });
});
