import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { CompilerMessageParser, foldersEnteredBy } from '../../src/toolchain/messages.js';
import { folderWith } from '../support/cli.js';

function messagesIn(folder, output, otherFolders) {
  const found = [];
  const parser = new CompilerMessageParser(folder, ({ severity, path: file, line, column }) =>
    found.push(`${severity} ${path.relative(folder, file)}:${line}:${column}`),
  );
  for (const line of output.split('\n')) parser.read(line);
  parser.finish(otherFolders);
  return found;
}

describe('compiler messages', () => {
  for (const compiler of ['clang-19 -fcolor-diagnostics', 'gcc']) {
    it(`of ${compiler} are found through make's folders`, () => {
      const folder = folderWith({
        Makefile: `all:\n\t-$(MAKE) -C 'my lib'\n\t${compiler} -c a.c\n`,
        'a.c': '#include "none.h"\n',
        'my lib/Makefile': `all:\n\t${compiler} -Wall -c a.c\n`,
        'my lib/a.c': 'void f(void) {\n  int unused;\n}\n',
      });
      const { stdout } = spawnSync('make 2>&1', { cwd: folder, shell: true, encoding: 'utf8' });
      assert.deepEqual(messagesIn(folder, stdout), ['warning my lib/a.c:2:7', 'error a.c:1:10']);
    });
  }

  it('are found in the folders that the command went to', () => {
    const folder = folderWith({ 'src/my lib/a.c': '' });
    const others = foldersEnteredBy('cd src; cd "my lib" && make', folder);
    assert.deepEqual(messagesIn(folder, 'a.c:1:2: error: no', others), [
      'error src/my lib/a.c:1:2',
    ]);
  });

  it('of Fortran compilers are found, on one line or spread over several', () => {
    const output = [
      'error: Semantic errors in a.f90',
      "./a.f90:3:5: error: No explicit type declared for 'x'",
      'b.f90:7:2:',
      '',
      '    7 |  y = 1',
      "Error: Symbol 'y' at (1) has no IMPLICIT type",
      'Error: with no position',
      'c.c:4: warning: no column',
      'c.c:4:1: note: not a problem',
    ];
    assert.deepEqual(messagesIn(folderWith(), output.join('\n')), [
      'error a.f90:3:5',
      'error b.f90:7:2',
      'warning c.c:4:0',
    ]);
  });
});
