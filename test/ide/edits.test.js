import assert from 'node:assert/strict';
import { patchOf } from '../../src/fixes/patch.js';
import { editsFor, partsOf } from '../../src/ide/edits.js';

const before = 'one\ntwo\nthree\nfour\n';
const [part] = partsOf(
  patchOf('a.c', Buffer.from(before), Buffer.from('zero\none\ntwo\n3\nfour\n')),
);

describe("a patch's edits", () => {
  it('replace whole runs of lines', () => {
    assert.deepEqual(editsFor(before, part), [
      { from: 0, to: 0, text: 'zero\n' },
      { from: 2, to: 3, text: '3\n' },
    ]);
  });

  it('are none for a text that has changed there', () => {
    assert.equal(editsFor(before.replace('three', 'drei'), part), undefined);
  });
});
