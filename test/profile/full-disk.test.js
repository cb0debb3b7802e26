import assert from 'node:assert/strict';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { record } from '../../src/profile/record.js';
import { Failure } from '../../src/support/errors.js';
import { startCompiler } from '../../src/toolchain/start.js';
import { folderWith } from '../support/cli.js';

const { signal } = new AbortController();
const isFull = { message: /^The disk of .* is full\. Free some space, or set TMPDIR/ };

describe('a full temporary folder', () => {
  const { statfs } = fs;
  function use(replacement) {
    fs.statfs = replacement;
    syncBuiltinESMExports();
  }
  afterEach(() => use(statfs));

  it('gives no profile of a part of the run, and is not blamed on the program', async () => {
    const context = { signal, emit() {}, warn() {}, detail() {} };
    const launch = { label: 'app', words: ['true'], cwd: folderWith() };
    for (const end of [async () => ({}), () => Promise.reject(new Failure('It failed.'))]) {
      use(statfs);
      const run = () => {
        use(async (folder) => ({ ...(await statfs(folder)), bavail: 0 }));
        return end();
      };
      await assert.rejects(record(launch, { sampler: 'timer' }, context, run), isFull);
    }
  });

  for (const compiler of ['clang-19', 'gcc']) {
    it(`is not taken for a source that ${compiler} rejects`, async () => {
      const directory = folderWith({ 'a.c': 'int a;\n' });
      const command = { compiler, directory, env: { LC_ALL: 'C' }, origin: { kind: 'default' } };
      // An output on the device that is always full.
      await fs.symlink('/dev/full', `${directory}/a.s`);
      await assert.rejects(startCompiler(command, ['-S', 'a.c', '-o', 'a.s'], signal), isFull);
    });
  }
});
