import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Core } from '../../src/ide/core.js';
import { faros, folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { sum } from '../support/sources.js';

describe('a build with an applied fix', () => {
  const fixed = sum.replace(/ {2}for/, '#pragma clang loop vectorize(enable)\n$&');
  let core, folder, source, id, saved;
  const listed = async () => {
    const { actionable, applied } = await core.findings(id, {});
    const filesOf = ({ items }) =>
      items.filter(({ topic }) => topic === 'vectorization').map(({ where }) => where[0]);
    return { missed: filesOf(actionable).sort(), vectorized: filesOf(applied) };
  };

  before(async () => {
    folder = folderWith({ 'a.c': sum, 'b.c': sum });
    source = path.join(folder, 'a.c');
    for (const name of ['a.c', 'b.c']) compile(folder, name);
    const setup = { folders: [folder], configs: [], pathMap: {}, exclude: [] };
    core = new Core(setup, { changed() {}, configsChanged() {}, problems() {} });
    await core.rescan();
    await core.settled();
    ({ id } = (await core.shown()).build);
    writeFileSync(source, fixed);
    const words = ['compile', 'a.c', '--save', folderWith({}), '--format', 'json'];
    [saved] = JSON.parse(faros(words, { cwd: folder }).stdout).saved;
  });

  it("lists the edited source's new findings with the rest, and stays the only build", async () => {
    await core.amend(id, [source], saved);
    assert.deepEqual(await listed(), { missed: ['b'], vectorized: ['a'] });
    const { build, counts } = await core.shown(source);
    assert.deepEqual([build.id, counts.actionable, core.builds().length], [id, 1, 1]);
    const { labels } = await core.fileView(source, readFileSync(source, 'utf8'));
    assert.match(labels[0].text, /^✓ vectorized/);
  });

  it('has its own findings again when the fix is taken back', async () => {
    await core.amend(id, [source]);
    assert.deepEqual(await listed(), { missed: ['a', 'b'], vectorized: [] });
  });

  it('has its own findings again when the source is built again', async () => {
    await core.amend(id, [source], saved);
    writeFileSync(source, sum);
    await core.filesChanged([compile(folder, 'a.c')]);
    await core.settled();
    assert.deepEqual(await listed(), { missed: ['a', 'b'], vectorized: [] });
  });
});
