import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isRunning, until } from '../harness/project.js';
import { clang, stateOf } from '../fixes/trials/support.js';
import { faros, farosJson, farosPath, folderWith } from '../support/cli.js';
import { scale, stencil, sum } from '../support/sources.js';

const loopsOf = ({ findings }) =>
  findings
    .filter(({ topic }) => topic === 'vectorization')
    .map(({ path: file, line, verdict }) => `${path.basename(file)}:${line} ${verdict}`)
    .sort();

/** It compiles only with the header's folder, and with a macro whose value has a space in it. */
const fussy = `${sum}#include "needed.h"\n_Static_assert(sizeof NAME == sizeof "a b", "NAME");\n`;

function projectWith(entry, files = {}) {
  const cwd = folderWith({
    'src/my sum.c': fussy,
    'my include/needed.h': '',
    'build/sum.o': 'the object',
    'build/sum.d': 'the dependencies',
    'build/sum.opt.yaml': '',
    ...files,
  });
  const entries = [{ directory: path.join(cwd, 'build'), file: '../src/my sum.c', ...entry }];
  writeFileSync(path.join(cwd, 'build', 'compile_commands.json'), JSON.stringify(entries));
  return cwd;
}

const writes = '-MD -MT sum.o -MF sum.d -save-temps -fsave-optimization-record -o sum.o -c';
const quoted = `-O2 -ffast-math "-I../my include" -DNAME=\\"a\\ b\\"`;
const words = ['-O2', '-ffast-math', '-I', '../my include', '-DNAME="a b"', ...writes.split(' ')];

describe('faros compile, with a compile_commands.json', () => {
  for (const [form, entry, files] of [
    ['a quoted command', { command: `clang-19 ${quoted} ${writes} '../src/my sum.c'` }],
    [
      'ccache and a response file',
      { command: '/no/such/ccache clang-19 @flags.rsp "../src/my sum.c"' },
      { 'build/flags.rsp': `${quoted}\n${writes}` },
    ],
    ["GCC's arguments", { arguments: ['gcc', ...words, '-O3', '../src/my sum.c'] }],
  ]) {
    it(`takes the flags from ${form}, and touches no file`, () => {
      const cwd = projectWith(entry, files);
      const before = stateOf(cwd);
      const TMPDIR = folderWith();
      const result = farosJson(['compile', 'src/my sum.c'], {
        cwd,
        env: { ...process.env, TMPDIR },
      });
      assert.deepEqual(loopsOf(result), ['my sum.c:3 applied']);
      assert.equal(result.findings[0].path, path.join(cwd, 'src', 'my sum.c'));
      assert.equal(result.compiles[0].compiled, 'with the flags in build/compile_commands.json');
      assert.deepEqual(stateOf(cwd), before);
      assert.deepEqual(readdirSync(TMPDIR), []);
    });
  }

  it('compiles all of it, tells of a build without -O, and goes on past an error', () => {
    const cwd = folderWith({ 'a.c': scale, 'bad.c': 'int x = missing;\n' });
    const entryOf = (file) => ({ directory: cwd, file, command: `clang-19 -c ${file}` });
    writeFileSync(path.join(cwd, 'db.json'), JSON.stringify(['bad.c', 'a.c'].map(entryOf)));
    const { status, stdout, stderr } = faros(['compile', '--database', 'db.json', '--all'], {
      cwd,
    });
    assert.equal(status, 1);
    assert.match(stdout, /a\.c:2:3: ✓ vectorized/);
    assert.match(stderr, /-O2 was added[^]*bad\.c:1:9: error: [^]*bad\.c did not compile/);
  });

  it('compiles a header through a source that includes it', () => {
    const cwd = projectWith(
      { arguments: ['clang-19', ...words, '../src/my sum.c'] },
      { 'my include/needed.h': scale },
    );
    const result = farosJson(['compile', 'my include/needed.h'], { cwd });
    assert.ok(loopsOf(result).includes('needed.h:2 applied'));
  });

  it('names a compiler that this machine lacks', () => {
    const cwd = projectWith({ command: 'clang-0 -O2 -c "../src/my sum.c"' });
    const { status, stderr } = faros(['compile'], { cwd });
    assert.equal(status, 2);
    assert.match(stderr, /The compiler clang-0 was not found\. Install it/);
  });
});

describe('faros compile, with nothing recorded', () => {
  it('states its defaults, and keeps the remarks where asked', () => {
    const cwd = folderWith({ 'a.c': sum });
    const { status, stdout, stderr } = faros(['compile', 'a.c', '--save', 'kept'], { cwd });
    assert.equal(status, 0);
    assert.match(stderr, /with default flags \(clang\S* -O3/);
    assert.match(stdout, /a\.c:3:3: ✗ not vectorized: floating-point order/);
    assert.deepEqual(readdirSync(cwd), ['a.c', 'kept']);
    assert.deepEqual(loopsOf(farosJson(['why', 'kept'], { cwd })), ['a.c:3 missed']);
  });

  it('compares with and without OpenMP', () => {
    const cwd = folderWith({ 'a.c': stencil });
    const args = ['compile', 'a.c', '--compare-openmp', '--format', 'json', '--', ...clang];
    const { changes } = JSON.parse(faros(args, { cwd }).stdout);
    assert.deepEqual(
      changes.map(({ line, topic, change }) => [line, topic, change]),
      [[4, 'vectorization', 'lost']],
    );
  });

  it('says how to get a compiler', () => {
    const cwd = folderWith({ 'a.c': sum });
    const { status, stderr } = faros(['compile', 'a.c'], { cwd, env: { PATH: folderWith() } });
    assert.equal(status, 2);
    assert.match(stderr, /^error: No C compiler was found on PATH\. Install clang/);
  });

  it('ends the compiler and removes its scratch folder when it is cancelled', async () => {
    const cwd = folderWith({
      'a.c': sum,
      'slow-clang': '#!/bin/sh\necho $$ > pid\nexec sleep 100\n',
    });
    chmodSync(path.join(cwd, 'slow-clang'), 0o755);
    const env = { ...process.env, TMPDIR: folderWith() };
    const args = [farosPath, 'compile', 'a.c', '--compiler', './slow-clang'];
    const child = spawn(process.execPath, args, { cwd, env, stdio: 'ignore' });
    const pid = () =>
      existsSync(path.join(cwd, 'pid')) && readFileSync(path.join(cwd, 'pid'), 'utf8');
    await until(pid);
    child.kill();
    await once(child, 'exit');
    assert.equal(isRunning(pid()), false);
    assert.deepEqual(readdirSync(env.TMPDIR), []);
  });
});

describe('faros compile -- make -j', () => {
  const sources = {
    'lib/a.c': scale,
    'lib/Makefile': 'a.o: a.c\n\t$(CC) -O3 -Werror -c a.c\n',
    'main.c': `${sum}int main(void) { return 0; }\n`,
    Makefile: `app: main.o lib/a.o\n\t$(CC) -Werror $^ -o $@
main.o: main.c\n\t$(CC) -O3 -ffast-math -Werror -c main.c
lib/a.o:\n\t$(MAKE) -C lib\n`,
  };
  const make = (cwd, ...more) =>
    faros(['compile', '--format', 'json', '--', 'make', '-j', ...more], { cwd });

  it('gives the words of a build to no shell', () => {
    const cwd = folderWith(sources);
    const odd = "a b;$(touch ran)'";
    const { status } = faros(
      ['compile', '--', 'clang-19', '-O2', '-c', 'main.c', '-o', `${odd}.o`],
      { cwd },
    );
    assert.deepEqual([status, existsSync(path.join(cwd, `${odd}.o`))], [0, true]);
    assert.match(faros(['compile', '--', 'exit', '0'], { cwd }).stderr, /status 127/);
  });

  for (const compiler of ['clang-19', 'gcc']) {
    it(`collects from an unchanged, recursive build with ${compiler}`, () => {
      const cwd = folderWith(sources);
      const { status, stdout, stderr } = make(cwd, `CC=${compiler}`);
      assert.equal(status, 0, stderr);
      assert.deepEqual(loopsOf(JSON.parse(stdout)), ['a.c:2 applied', 'main.c:3 applied']);
      assert.ok(existsSync(path.join(cwd, 'app')));
      const again = make(cwd, `CC=${compiler}`);
      assert.equal(again.status, 1);
      assert.match(again.stderr, /If it was up to date, clean it first/);
    });
  }

  for (const [command, found] of [
    ['clang-19 -O3 -c -- a.c', 'a.c:2 applied'],
    ['gcc -O3 -flto -shared -fPIC a.c -o a.so', 'a.c:2 applied'],
    ['/usr/bin/flang-new-19 -O3 -Werror -c a.f90', 'a.f90:3 applied'],
  ]) {
    it(`collects from ${command}`, () => {
      const fortran =
        'subroutine s(a, n)\n  real a(n)\n  do i = 1, n\n    a(i) = 2 * a(i)\n  end do\nend\n';
      const cwd = folderWith({ 'a.c': scale, 'a.f90': fortran });
      const { stdout, stderr } = faros(
        ['compile', '--format', 'json', '--', ...command.split(' ')],
        { cwd },
      );
      assert.deepEqual(loopsOf(JSON.parse(stdout)), [found]);
      assert.doesNotMatch(stderr, /warning/);
    });
  }

  it('names a compiler that gave no remarks', () => {
    const cwd = folderWith({ 'a.c': scale, 'b.c': scale });
    const build = 'gcc -O3 -c a.c && clang-19 -O3 -fno-save-optimization-record -c b.c';
    const { stderr } = faros(['compile', '--', 'sh', '-c', build], { cwd });
    assert.match(
      stderr,
      /clang-19 gave no remarks for the 1 source that it compiled, such as b\.c/,
    );
    assert.doesNotMatch(stderr, /gcc gave/);
  });

  it('fails with the build, and shows its output', () => {
    const { status, stderr } = make(folderWith({ ...sources, 'main.c': 'oops' }), 'CC=clang-19');
    assert.equal(status, 1);
    assert.match(stderr, /main\.c:1:1: error[^]*error: The build of make -j/);
  });
});
