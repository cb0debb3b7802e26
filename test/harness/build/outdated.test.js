import assert from 'node:assert/strict';
import { rmSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { outdatedBuilds } from '../../../src/harness/build/outdated.js';
import { loadConfig } from '../../../src/harness/config/parse.js';
import { program, project, script } from '../project.js';

async function outdated(work) {
  const { programs } = await loadConfig(work.at('faros.yaml'));
  const found = await outdatedBuilds(work.folder, programs[0]);
  return found.map(
    ({ build, reason, file }) => `${build} ${reason} ${path.relative(work.folder, file)}`,
  );
}

describe('a build that is out of date', () => {
  const files = {
    'src/a.c':
      '#include <stdio.h>\n#include "a.h"\n#include "made.h"\nint main(void) { printf("time %d\\n", N + M); }\n',
    'include/a.h': '#include "deep.h"\n',
    'include/deep.h': '#define N 1\n',
    'other.c': 'int unrelated;\n',
    Makefile: 'app:\n\techo "#define M $(M)" > made.h\n\tclang-19 -I. -Iinclude src/a.c -o app\n',
  };
  const config = (changes) => ({
    p: program({ clean: 'rm -f app', build: { one: 'make M=10', two: 'make M=20' }, ...changes }),
  });
  let work;
  before(() => (work = project(config(), files)).ok('-b -r 1'));
  afterEach(() => {
    for (const [name, text] of Object.entries(files)) work.write(name, text);
    work.configure(config());
  });

  it('is none after a touch, a generated header, an unrelated edit or another run command', async () => {
    utimesSync(work.at('src/a.c'), new Date(), new Date());
    work.write('other.c', '');
    work.configure(config({ input: '5' }));
    assert.deepEqual(await outdated(work), []);
  });

  for (const file of ['src/a.c', 'include/deep.h', 'Makefile']) {
    it(`names an edited ${file}`, async () => {
      work.write(file, `${files[file]}\n`);
      assert.deepEqual(await outdated(work), [`one changed ${file}`, `two changed ${file}`]);
    });
  }

  it('names a deleted header', async () => {
    rmSync(work.at('include/a.h'));
    assert.equal((await outdated(work))[0], 'one deleted include/a.h');
  });

  it('names the config, for the build whose commands changed', async () => {
    work.configure(config({ build: { one: 'make M=10', two: 'make M=30' } }));
    assert.deepEqual(await outdated(work), ['two changed faros.yaml']);
    assert.deepEqual(work.ok('--update -d').stdout.match(/Would build p · \w+/g), [
      'Would build p · two',
    ]);
  });

  it('gets one warning from -r or -s, and is built again by --update', () => {
    work.write('include/deep.h', '#define N 2\n');
    const warning = /p: one and two are out of date: include\/deep\.h changed after the build/g;
    for (const flags of ['-r 1 -s', '-s'])
      assert.equal(work.ok(flags).stderr.match(warning).length, 1);
    assert.deepEqual(work.values(), { one: [11], two: [21] });
    work.ok('--update -r 1');
    assert.deepEqual(work.values(), { one: [12], two: [22] });
    assert.doesNotMatch(work.ok('--update -r 1').stderr, /Building|out of date/);
  });

  it('names a source that was saved during the build', async () => {
    const saving = program({ build: { one: [script('true'), 'sleep 0.05; echo >> a.f90'] } });
    const raced = project({ p: saving }, { 'a.f90': '' });
    raced.ok('-b');
    assert.deepEqual(await outdated(raced), ['one changed a.f90']);
  });

  it("goes by the files' times if an earlier FAROS built it", async () => {
    const old = project({ p: program({ build: { one: script('true') } }) }, { 'a.c': '' });
    old.ok('-b');
    rmSync(old.at('reports/p/.one.provenance.json'));
    assert.deepEqual(await outdated(old), []);
    old.write('a.c', '\n');
    assert.deepEqual(await outdated(old), ['one changed a.c']);
  });
});
