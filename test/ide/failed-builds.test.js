import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describeConfig } from '../../src/ide/configs.js';
import { findBuilds } from '../../src/remarks/builds.js';
import { faros, folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { sum } from '../support/sources.js';

const cc = 'clang-19 -O2 -g -fsave-optimization-record';
const namesIn = async (folder) => (await findBuilds([folder])).map(({ name }) => name);

describe('a build that fails', () => {
  it('has a cause until it succeeds, and its remark files make no build', async () => {
    const build = {
      tool: 'no-such-compiler a.c',
      link: `${cc} a.c -o a`,
      syntax: `${cc} -c a.c && ${cc} a.o main.c -o a`,
    };
    const program = { build_dir: '.', build, copy: ['a'], bin: 'a', run: './a' };
    const folder = folderWith({
      'faros.yaml': JSON.stringify({ p: program }),
      'a.c': sum,
      'main.c': 'int main(void) { return missing; }\n',
    });
    const failures = async () =>
      (await describeConfig(path.join(folder, 'faros.yaml'))).built.p.failures;
    faros(['-i', 'faros.yaml', '-b'], { cwd: folder });
    const { tool, link, syntax } = await failures();
    assert.match(tool.cause, /no-such-compiler: .*not found/);
    assert.match(link.cause, /undefined reference to .main/);
    assert.equal(syntax.cause, "main.c:1: use of undeclared identifier 'missing'");
    assert.deepEqual(await namesIn(folder), []);

    writeFileSync(path.join(folder, 'main.c'), 'int main(void) { return 0; }\n');
    faros(['-i', 'faros.yaml', '-b', '--variant', 'syntax'], { cwd: folder });
    assert.deepEqual(Object.keys(await failures()), ['tool', 'link']);
  });
});

describe('a failed fetch', () => {
  it('is told with its cause and its log, until a fetch succeeds', async () => {
    const folder = folderWith({
      'faros.yaml':
        'p: { fetch: cp -r ../origin src, build_dir: src, copy: [a], bin: a, run: ./a }',
    });
    const failure = async () =>
      (await describeConfig(path.join(folder, 'faros.yaml'))).built.p.fetchFailure;
    assert.equal(await failure(), undefined);
    faros(['-i', 'faros.yaml', '-b'], { cwd: folder });
    const { cause, log } = await failure();
    assert.match(cause, /^cp: .*origin/);
    assert.match(readFileSync(log, 'utf8'), /cp -r/);

    mkdirSync(path.join(folder, 'origin'));
    faros(['-i', 'faros.yaml', '-f'], { cwd: folder });
    rmSync(path.join(folder, 'repos', 'src'), { recursive: true });
    assert.equal(await failure(), undefined);
  });
});

describe("the CMake tree of a config's builds", () => {
  it('is no build of its own, unlike a folder of the same name that the user made', async () => {
    const trees = ['.faros/build', 'build-faros'];
    const marks = Object.fromEntries(trees.map((tree) => [`${tree}/CMakeCache.txt`, '']));
    const folder = folderWith({ 'a.c': sum, ...marks });
    for (const out of trees) compile(folder, 'a.c', { out });
    assert.deepEqual(await namesIn(folder), ['build-faros']);
    writeFileSync(path.join(folder, 'faros.yaml'), 'p: { build: { seq: cmake -B build-faros } }');
    assert.deepEqual(await namesIn(folder), []);
  });
});
