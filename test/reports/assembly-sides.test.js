import assert from 'node:assert/strict';
import { sideBySide } from '../../src/reports/assembly-sides.js';
import { assemblyRows } from '../../src/reports/assembly.js';

const copyOf = (role, ...texts) => ({
  function: 'f\x1b[2J\n',
  role,
  vectorBits: 0,
  scalarCalls: [],
  instructions: texts.map((text, address) => ({ text, address, line: 1, isVector: false })),
});

const rowsOf = (...copies) =>
  assemblyRows(
    { path: 'a.c', line: 1, origin: {}, compiled: 'so', notes: [], source: { 1: 'x;' }, copies },
    { shownPath: String, isComparable: true },
  );

describe('two listings side by side', () => {
  const scalar = ['mulss %xmm0', 'inc %eax', 'jne .L1'];
  const [left, right] = sideBySide(
    rowsOf(copyOf('main', ...scalar)),
    rowsOf(
      copyOf('main', 'movups', 'mulps', 'inc %ecx', 'jne .L1'),
      copyOf('remainder', ...scalar),
    ),
  );
  const cellOf = ({ mnemonic = '', isDifferent }) => mnemonic + (isDifferent ? '*' : '');

  it('puts main beside main, though the remainder is more alike, and ignores registers', () => {
    assert.equal(left.length, right.length);
    assert.deepEqual(
      left.map((row, at) => `${cellOf(row)}|${cellOf(right[at])}`).filter((row) => row !== '|'),
      ['mulss*|movups*', '|mulps*', 'inc|inc', 'jne|jne', '|mulss*', '|inc*', '|jne*'],
    );
  });

  it("keeps control characters in a function's name out of the text", () => {
    assert.equal(left.find(({ kind }) => kind === 'heading').text, ';; Main copy, in f [2J ');
  });
});
