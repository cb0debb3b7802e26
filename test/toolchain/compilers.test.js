import assert from 'node:assert/strict';
import { chmodSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import {
  chooseCompiler,
  familyOf,
  findCompilers,
  linksOpenMP,
  versionOf,
  writesRemarks,
} from '../../src/toolchain/compilers.js';
import { folderWith } from '../support/cli.js';

describe('finding compilers', () => {
  const { PATH } = process.env;
  afterEach(() => (process.env.PATH = PATH));

  it('ranks plain names, then newer versions, then GCC, and lists a link once', async () => {
    const names = ['gcc', 'clang-9', 'clang-17', 'clang-18', 'clang-format', 'clang++-17'];
    const folder = folderWith(Object.fromEntries([...names, 'clang-20'].map((name) => [name, ''])));
    for (const name of names) chmodSync(path.join(folder, name), 0o755);
    symlinkSync('clang-17', path.join(folder, 'clang'));
    process.env.PATH = folder;
    assert.deepEqual(
      (await findCompilers()).map(({ command, language }) => `${command} ${language}`),
      ['clang c', 'clang-18 c', 'clang++-17 c++', 'clang-9 c', 'gcc c'],
    );
  });

  it('says how to get one where there is none', async () => {
    process.env.PATH = folderWith();
    await assert.rejects(chooseCompiler('c++'), /No C\+\+ compiler.*apt install clang/);
  });

  it('chooses a clang that links OpenMP', async () => {
    const compiler = await chooseCompiler('c');
    assert.match(await versionOf(compiler.command), /clang version/);
    assert.equal(await linksOpenMP(compiler), true);
    assert.equal(await linksOpenMP({ command: 'false', language: 'c' }), false);
  });

  it('sees who writes remarks', async () => {
    assert.equal(await writesRemarks({ command: 'clang++-19', language: 'c++' }), true);
    assert.equal(await writesRemarks({ command: 'gcc', language: 'c' }), true);
    assert.equal(await writesRemarks({ command: 'flang-new-19', language: 'fortran' }), true);
    assert.equal(await writesRemarks({ command: 'true', language: 'c' }), false);
  });

  it('asks a compiler with a neutral name what it is', async () => {
    const folder = folderWith();
    symlinkSync(which.sync('clang-19'), path.join(folder, 'cc'));
    symlinkSync(which.sync('g++'), path.join(folder, 'c++'));
    assert.equal(await familyOf(path.join(folder, 'cc')), 'llvm');
    assert.equal(await familyOf(path.join(folder, 'c++')), 'gcc');
  });
});
