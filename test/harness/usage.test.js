import assert from 'node:assert/strict';
import { usageOf } from '../../src/harness/scaffold/inputs.js';

const linesOf = (text) =>
  usageOf(new Map([['a', text]])).map(({ option, meaning }) => `${option} | ${meaning}`);

describe("a program's usage text", () => {
  it('gives its options, in the usual layouts of C and Fortran', () => {
    const text = String.raw`
      printf("usage: wave [options]\n  -n <cells> : cells in a row\n\t-t STEPS\ttime steps\n");
      puts("  -q, --quiet   print nothing");
      print *, '--order=N    order of the scheme'`;
    assert.deepEqual(linesOf(text), [
      '-n <cells> | cells in a row',
      '-t STEPS | time steps',
      '-q, --quiet | print nothing',
      '--order=N | order of the scheme',
    ]);
  });

  it('is found after a short string on the same line', () => {
    const text = `if (word == '-h') print *, '-t STEPS   time steps'
      if (!strcmp(word, "-h") || c == '"') puts("-n CELLS   cells");`;
    assert.deepEqual(linesOf(text), ['-t STEPS | time steps', '-n CELLS | cells']);
  });

  it('is not found in other strings', () => {
    const text = 'strcmp(a, "--order"); puts("-------   -----"); die("-n needs a number");';
    assert.deepEqual(linesOf(text), []);
  });
});
