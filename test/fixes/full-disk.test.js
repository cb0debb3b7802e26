import assert from 'node:assert/strict';
import path from 'node:path';
import { UserError } from '../../src/support/errors.js';
import { throwIfFull } from '../../src/support/scratch.js';
import { project } from '../harness/project.js';
import { faros, folderWith } from '../support/cli.js';

const kernel = `void gather(float *to, const float *from, const int *at, int n) {
  for (int i = 0; i < n; i++)
    to[i] = 1 / (1 + 1 / (2 + from[at[i]]));
}
`;
const main = `#include <time.h>
void gather(float *, const float *, const int *, int);
float a[2000], b[2000];
int at[2000];
int main(void) {
  while (clock() < CLOCKS_PER_SEC / 2)
    for (int k = 0; k < 100; k++) gather(a, b, at, 2000);
}
`;
/** Every disk has no room once the file `full` lies beside this one. */
const preload = `const fs = require('node:fs');
const { statfs } = fs.promises;
fs.promises.statfs = async (folder) => ({
  ...(await statfs(folder)),
  ...(fs.existsSync(__dirname + '/full') && { bavail: 0 }),
});
require('node:module').syncBuiltinESMExports();
`;

describe('a disk that fills up', function () {
  this.timeout(200_000);
  for (const args of [
    ['tune'],
    ['try', 'kernel.c:2', '--time'],
    ['try', 'kernel.c:2', '--verify'],
  ]) {
    it(`ends faros ${args.join(' ')}, and no fix is blamed for the run that failed`, () => {
      const state = folderWith({ 'preload.cjs': preload });
      const [ran, full] = ['ran', 'full'].map((name) => path.join(state, name));
      const fills = `touch ${full}; exit 1`;
      const run = args.includes('--verify')
        ? `${fills}; ./app`
        : `if [ -e ${ran} ]; then ${fills}; fi; touch ${ran}; ./app`;
      const build = {
        only: 'clang-19 -O3 -march=haswell -fsave-optimization-record kernel.c main.c -o app',
      };
      const work = project(
        { p: { build_dir: '.', build, copy: ['app'], bin: 'app', run } },
        { 'kernel.c': kernel, 'main.c': main },
      );
      work.ok('-b');
      const env = { ...process.env, NODE_OPTIONS: `--require ${state}/preload.cjs` };
      const { status, stdout, stderr } = faros(args, { cwd: work.folder, env });
      assert.match(stderr, /The disk of .* is full\. Free some space/);
      assert.deepEqual([status > 0, stdout], [true, '']);
    });
  }

  it('is known by the error, although the writer has freed its space again', async () => {
    const folders = [folderWith()];
    const isFull = { message: `The disk of ${folders[0]} is full. Free some space.` };
    await assert.rejects(
      throwIfFull(Object.assign(new Error(), { code: 'ENOSPC' }), folders),
      isFull,
    );
    await assert.rejects(throwIfFull(new Error('ld: No space left on device'), folders), isFull);
    assert.equal(await throwIfFull(new Error('ld: undefined symbol'), folders), undefined);
    assert.equal(await throwIfFull(new UserError('Disk quota exceeded'), folders), undefined);
  });
});
