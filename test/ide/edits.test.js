import assert from 'node:assert/strict';
import { editsBetween } from '../../src/ide/edits.js';

describe('the edits between two texts', () => {
  it('replace whole runs of lines', () => {
    assert.deepEqual(editsBetween('one\ntwo\nthree\nfour\n', 'zero\none\ntwo\n3\nfour\n'), [
      { from: 0, to: 0, text: 'zero\n' },
      { from: 2, to: 3, text: '3\n' },
    ]);
  });
});
