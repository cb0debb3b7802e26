import assert from 'node:assert/strict';
import { untimedOf } from '../../../src/fixes/tuning/withheld.js';

const candidate = (line, share, lacking, outcome) => ({
  loop: { place: { line }, share },
  candidate: { flags: [] },
  steps: [],
  permissions: { lacking },
  report: outcome && { outcome },
  rejection: outcome === 'no-effect' ? { reason: outcome } : undefined,
});

describe('the permissions that there was no time for', () => {
  it('lead with those that worked, and leave out the timed, the useless and the small', () => {
    const attempts = [
      candidate(1, 0.5, ['native']),
      candidate(2, 0.2, ['no-math-errno'], 'works'),
      candidate(3, 0.1, ['no-math-errno']),
      candidate(4, 0.3, ['reassociate'], 'works'),
      candidate(5, 0.3, ['finite-math'], 'no-effect'),
      candidate(6, 0.01, ['wide-index'], 'works'),
      candidate(7, 0.3, [], 'works'),
    ];
    const untimed = untimedOf(attempts, { timed: new Set(['reassociate']) });
    assert.deepEqual(
      untimed.map(({ names, share, works }) => [...names, share, works]),
      [
        ['no-math-errno', 0.2, true],
        ['native', 0.5, false],
      ],
    );
  });
});
