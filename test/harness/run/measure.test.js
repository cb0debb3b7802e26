import assert from 'node:assert/strict';
import { program, project } from '../project.js';

describe('a measure that would never end', () => {
  it('is stopped, and named', () => {
    const measure = String.raw`(?:\w+\s*)+: (\d+\.\d+)`;
    const run =
      'echo Starting the computation of the reference solution on all of the grid points now';
    const { status, stderr } = project({ p: program({ measure, run }) }).faros('-b -r 1');
    assert.equal(status, 1);
    assert.ok(stderr.includes(`The measure '${measure}' was stopped after searching`), stderr);
  });
});
