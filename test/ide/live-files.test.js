import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { LiveFiles } from '../../src/ide/live-files.js';
import { Workspace } from '../../src/ide/workspace.js';
import { until } from '../harness/project.js';
import { folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { scale, sum } from '../support/sources.js';

describe("watching the open sources' remarks directly", () => {
  it('reads a recompile that the editor has not told of', async () => {
    const folder = folderWith({ 'a.c': sum });
    compile(folder, 'a.c');
    const setup = { folders: [folder], configs: [], pathMap: {}, exclude: [] };
    const workspace = new Workspace(setup, { changed() {}, problems() {} });
    try {
      workspace.setOpenSources([path.join(folder, 'a.c')]);
      await workspace.scan();
      await workspace.settled();
      const [analysis] = workspace.analyses();
      const isVectorized = () =>
        analysis
          .sitesOf(path.join(folder, 'a.c'))
          .some(({ remark }) => remark.name === 'Vectorized');
      assert.equal(isVectorized(), false);
      writeFileSync(path.join(folder, 'a.c'), scale);
      compile(folder, 'a.c');
      await until(isVectorized);
    } finally {
      workspace.close();
    }
  });

  it('passes over a file that is empty, or ends with a whole buffer', async () => {
    const folder = folderWith();
    const told = [];
    const live = new LiveFiles((file) => told.push(path.basename(file)));
    try {
      live.follow([path.join(folder, 'missing'), folder]);
      for (const [name, bytes] of Object.entries({ empty: 0, partial: 8192, whole: 8200 })) {
        writeFileSync(path.join(folder, name), Buffer.alloc(bytes));
      }
      await until(() => told.length > 0);
      assert.deepEqual([...new Set(told)], ['whole']);
      appendFileSync(path.join(folder, 'partial'), '...\n');
      await until(() => told.includes('partial'));
    } finally {
      live.close();
    }
  });
});
