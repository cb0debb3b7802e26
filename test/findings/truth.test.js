// A second opinion on verdicts, from the machine code. `npm run bench -- truth` asks for thousands.
import assert from 'node:assert/strict';
import { folderWith } from '../support/cli.js';
import { judgeNests } from '../support/truth/judge.js';

const cases = [
  { compiler: 'clang-19', language: 'c', seed: 1 },
  { compiler: 'g++', language: 'cpp', seed: 2 },
  { compiler: 'gfortran', language: 'fortran', seed: 3 },
  { compiler: 'flang-new-19', language: 'fortran', seed: 4 },
];

describe('verdicts on generated loop nests', () => {
  for (const each of cases) {
    it(`agree with the machine code of ${each.compiler}`, async () => {
      const count = 12;
      const { verdicts, wrong, falseLosses, missedLosses } = await judgeNests(folderWith({}), {
        ...each,
        count,
      });
      assert.deepEqual([...wrong, ...falseLosses, ...missedLosses], []);
      assert.ok(verdicts >= 2 * count);
    });
  }
});
