import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { withScratch } from '../../../src/support/scratch.js';
import { root } from '../../support/cli.js';
import { applyPatch, clang, gcc, trialIn } from './support.js';

function outputOf(folder, file) {
  execFileSync('gcc', ['-O3', file, '-o', 'program'], { cwd: folder });
  return execFileSync('./program', { cwd: folder, encoding: 'utf8' });
}

const pivot = '`level[500]` reads what `level[k]` wrote in an earlier iteration.';

describe('the best candidate for a loop with a dependence', () => {
  for (const [place, command, name, dependence] of [
    ['pivot.c:5', clang, 'split-range', pivot],
    ['pivot.c:5', gcc, 'split-range', pivot],
    [
      'statement-order.c:5',
      clang,
      'reorder',
      '`price[k]` overwrites what `price[k + 1]` read 1 iteration earlier.',
    ],
    [
      'column-sweep.c:6',
      clang,
      'interchange',
      '`depth[row - 1][col]` reads what `depth[row][col]` wrote 1 iteration earlier.',
    ],
    // GCC vectorizes this nest as it is, through its outer loop.
    ['column-sweep.c:6', gcc, 'interchange', undefined],
  ]) {
    it(`is ${name} for ${place} with ${command[0]}, and keeps the output`, () =>
      withScratch(async (folder) => {
        const [file] = place.split(':');
        copyFileSync(path.join(root, 'test', 'fixtures', 'fixes', file), path.join(folder, file));
        const trial = await trialIn(folder, place, command);
        const [{ names, outcome, promises, worse, patch }] = trial.candidates;
        assert.deepEqual([names, outcome, promises, worse], [[name], 'works', [], []]);
        assert.equal(trial.dependence, dependence);
        assert.ok(!trial.candidates.some((each) => /assume_safety|ivdep|simd/.test(each.patch)));
        const expected = outputOf(folder, file);
        applyPatch(folder, patch);
        assert.equal(outputOf(folder, file), expected);
      }));
  }
});
