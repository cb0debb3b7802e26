import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { commandOf } from '../../src/toolchain/command.js';
import { writeOverlay } from '../../src/toolchain/overlay.js';
import { compileForRemarks } from '../../src/toolchain/compile.js';
import { analyzeRemarks } from '../../src/toolchain/sources.js';
import { seenIn } from '../../src/fixes/trials/target.js';
import { folderWith } from '../support/cli.js';
import { stateOf } from '../fixes/trials/support.js';

/** Compiles `words`, whose last is the source, in `root`/build with edited texts. */
async function compileEdited(root, words, edits, request = {}) {
  const directory = path.join(root, 'build');
  const entry = { directory, file: path.resolve(directory, words.at(-1)), arguments: words };
  const command = await commandOf(entry, { kind: 'command' });
  const folder = folderWith();
  const texts = Object.entries(edits).map(([name, text]) => [
    path.join(root, name),
    Buffer.from(text),
  ]);
  const overlay = await writeOverlay(new Map(texts), folder);
  const before = stateOf(root);
  const result = await compileForRemarks(
    command,
    { folder, overlay, ...request },
    new AbortController().signal,
  );
  assert.deepEqual(stateOf(root), before);
  return { ...result, folder, overlay };
}

async function vectorizedLines({ remarkFiles, overlay }, root, name) {
  const analysis = await analyzeRemarks('after', remarkFiles, root, overlay);
  const { findings } = await seenIn(analysis, path.join(root, name));
  return findings
    .filter((each) => each.topic === 'vectorization' && each.verdict === 'applied')
    .map(({ line }) => line);
}

function outputOf(compiler, folder, ...objects) {
  execFileSync(compiler, [...objects, '-o', path.join(folder, 'app')]);
  return execFileSync(path.join(folder, 'app'), { encoding: 'utf8' });
}

describe('an edited header under GCC', () => {
  const header = (factor) => `#pragma once
__attribute__((noipa)) static void scale(float *restrict a, int n) {
  ${factor ? `for (int i = 0; i < n; i++) a[i] *= ${factor};` : ''}
  printf("%s:%d %g\\n", __FILE__, __LINE__, a[0]);
}
`;
  const edits = { 'my inc/scale.h': header(3) };
  function project(include) {
    const root = folderWith({
      'src/a.c': `#include <stdio.h>\n${include}\nint main(void) { float a[64] = {1}; scale(a, 64); puts(__FILE__); }\n`,
      'src/deep/via.h': '#include "../../my inc/scale.h"\n',
      'my inc/scale.h': header(),
      'build/a.c.opt-record.json.gz': 'the real remarks',
      'build/a.o': 'the real object',
    });
    symlinkSync('../my inc', path.join(root, 'build', 'linked'));
    writeFileSync(
      path.join(root, 'build', 'pch.h'),
      `#include <stdio.h>\n#include "${root}/my inc/scale.h"\n`,
    );
    return root;
  }

  for (const [way, include, wordsIn] of [
    ['a relative -I', '#include <scale.h>', () => ['-I', '../my inc', '../src/a.c']],
    ['absolute paths', '#include <scale.h>', (root) => [`-I${root}/my inc`, `${root}/src/a.c`]],
    [
      'another header, and a link',
      '#include "deep/via.h"\n#include <scale.h>',
      () => ['-Ilinked', '../src/a.c'],
    ],
    ['a precompiled header', '', (root) => ['-include', `${root}/build/pch.h`, `${root}/src/a.c`]],
  ]) {
    it(`is compiled under its own name when it is reached by ${way}`, async () => {
      const root = project(include);
      const cwd = path.join(root, 'build');
      const words = ['-O3', '-g', '-Werror', '-pedantic', ...wordsIn(root)];
      if (!include) execFileSync('gcc', ['-O3', '-g', 'pch.h'], { cwd });
      execFileSync('gcc', [...words, '-c', '-o', 'real.o'], { cwd });
      const real = outputOf('gcc', folderWith(), path.join(cwd, 'real.o'));
      const result = await compileEdited(root, ['gcc', '-c', ...words], edits);
      assert.equal(result.output, '');
      assert.equal(outputOf('gcc', result.folder, result.object), real.replace(' 1\n', ' 3\n'));
      assert.deepEqual(await vectorizedLines(result, root, 'my inc/scale.h'), [3]);
      for (const bytes of [
        readFileSync(result.object),
        gunzipSync(readFileSync(result.remarkFiles[0].path)),
      ])
        assert.equal(bytes.includes(path.join(result.folder, 'mirror')), false);
    });
  }

  it('fails, and does not compile the old text, when the header is reached by CPATH', async () => {
    const root = project('#include <scale.h>');
    const words = [`CPATH=${root}/my inc`, 'gcc', '-O3', '../src/a.c'];
    const { failed, output } = await compileEdited(root, words, edits);
    assert.equal(failed, true);
    assert.match(output, /scale\.h is included by a way that FAROS cannot redirect/);
  });
});

describe('an edited Fortran source', () => {
  const kernel = (body) =>
    [
      'subroutine k(a, n)',
      'integer n, i',
      'real a(n)',
      "include 'two.inc'",
      'do i = 1, n',
      body,
      'end do',
      'end',
    ]
      .map((line) => `      ${line}\n`)
      .join('');

  for (const compiler of ['gfortran', 'flang-new-19']) {
    for (const [name, isAbsolute] of [
      ['k.f90', false],
      ['k.F90', true],
      ['k.f', true],
      ['k.F', false],
    ]) {
      it(`is compiled as ${name} by ${compiler}`, async () => {
        const root = folderWith({
          [`src/${name}`]: kernel('print *, i'),
          'src/two.inc': '      real, parameter :: two = 2\n',
          'build/k.o': '',
        });
        const source = path.join(isAbsolute ? root : '..', 'src', name);
        const edits = { [`src/${name}`]: kernel('a(i) = a(i) * two') };
        const result = await compileEdited(
          root,
          [compiler, '-O3', '-g', '-Werror', '-c', source],
          edits,
        );
        assert.equal(result.output, '');
        const lines = await vectorizedLines(result, root, `src/${name}`);
        assert.deepEqual(lines, [5]);
        const table = execFileSync('llvm-dwarfdump-19', ['--show-sources', result.object], {
          encoding: 'utf8',
        });
        assert.ok(
          table.split('\n').some((file) => path.resolve(file) === path.join(root, 'src', name)),
          table,
        );
      });
    }

    it(`keeps __FILE__, and gives its new module to later compiles, with ${compiler}`, async () => {
      const module = (value) =>
        `module m\ninteger, parameter :: v = ${value}\ncharacter(*), parameter :: f = &\n__FILE__\nend module\nsubroutine own\nuse m\nprint '(i0)', v\nend\n`;
      const root = folderWith({
        'src/m.F90': module(1),
        'src/main.f90': "use m\ncall own\nprint '(i0)', v\nprint '(a)', f\nend\n",
        'build/Makefile': '',
      });
      const source = path.join(root, 'src', 'm.F90');
      execFileSync(compiler, ['-c', source], { cwd: path.join(root, 'build') });
      const modules = folderWith();
      const first = await compileEdited(
        root,
        [compiler, '-O2', '-c', source],
        { 'src/m.F90': module(2) },
        { modules },
      );
      const second = await compileEdited(
        root,
        [compiler, '-O2', '-c', '../src/main.f90'],
        {},
        { modules },
      );
      assert.equal(outputOf(compiler, modules, first.object, second.object), `2\n2\n${source}\n`);
    });
  }
});
