import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { CommandFinder } from '../../src/harness/lookup/commands.js';
import { compileSources } from '../../src/toolchain/sources.js';
import { prepareStudy } from '../../src/studies/prepare.js';
import { omissionsOf } from '../../src/reports/trial/sentences.js';
import { farosJson, folderWith } from '../support/cli.js';
import { scale, stencil, sum } from '../support/sources.js';
import { contextIn, outcomesOf, stateOf, trialIn } from '../fixes/trials/support.js';

const sh = (cwd, script) =>
  execFileSync('sh', ['-ec', script], { cwd, encoding: 'utf8', stdio: 'pipe' });
const kindsOf = ({ differences }) => differences.map(({ kind }) => kind);

function record(cwd, file, command) {
  const entries = [{ directory: cwd, file, command }];
  writeFileSync(path.join(cwd, 'compile_commands.json'), JSON.stringify(entries));
}

async function commandFor(cwd, file, options = {}) {
  const finder = new CommandFinder({ prefer: 'database', ...options }, contextIn(cwd));
  return (await finder.commandsFor(path.join(cwd, file)))[0];
}

/** A scratch compile, which must succeed and leave the project as it was. */
async function compiled(cwd, file, line) {
  const command = await commandFor(cwd, file, { command: line?.split(' ') });
  const before = stateOf(cwd);
  const [result] = await compileSources([command], folderWith(), contextIn(cwd));
  assert.equal(result.failed, false, result.output);
  assert.equal(result.remarkFiles.length, 1);
  assert.deepEqual(stateOf(cwd), before);
  return result;
}

const codeOf = (object) => sh('.', `objdump -d '${object}'`).replace(/^.*file format.*/m, '');

describe('a scratch compile', () => {
  it('leaves out -Werror only where it fails the compile, and says so', async () => {
    const cwd = folderWith({ 'a.c': stencil });
    const strict = ['gcc', '-O3', '-Wall', '-Werror', '-fopenmp'];
    assert.deepEqual(kindsOf((await compiled(cwd, 'a.c', strict.join(' '))).command), []);
    record(cwd, 'a.c', strict.join(' '));
    const { compiles } = farosJson(['compile', 'a.c', '--compare-openmp'], { cwd });
    assert.deepEqual(kindsOf(compiles[0]), ['warnings']);
  });

  for (const compiler of ['clang-19', 'gcc']) {
    it(`reads the text of a header that CMake precompiled with ${compiler}`, async () => {
      const cwd = folderWith({
        'CMakeLists.txt':
          'cmake_minimum_required(VERSION 3.16)\nproject(p C)\nadd_library(p a.c)\ntarget_precompile_headers(p PRIVATE p.h)\n',
        'p.h': '#define VALUE 1\n',
        'a.c': `${scale}int value(void) { return VALUE; }\n`,
      });
      sh(
        cwd,
        `CC=${compiler} CFLAGS='-O2 -Werror' cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_C_COMPILER_WORKS=1; make -C build`,
      );
      writeFileSync(path.join(cwd, 'p.h'), '#define VALUE 0x4321\n');
      const { object, command } = await compiled(cwd, 'a.c');
      assert.match(codeOf(object), /0x4321/);
      assert.deepEqual(kindsOf(command), []);
    });
  }

  for (const compiler of ['gfortran', 'flang-new-19']) {
    it(`reads a module as its source now has it, with ${compiler}`, async () => {
      const text = (value) =>
        `module m\ninteger, parameter :: v = ${value}\nend module\nsubroutine s(x)\nuse m\nuse other\ninteger x\nx = v + w\nend\n`;
      const cwd = folderWith({
        'a.f90': text(1),
        'o.f90': 'module other\ninteger, parameter :: w = 1\nend module\n',
      });
      sh(cwd, `${compiler} -c o.f90 a.f90`);
      writeFileSync(path.join(cwd, 'a.f90'), text(0x4320));
      assert.match(
        codeOf((await compiled(cwd, 'a.f90', `${compiler} -O2 -c a.f90`)).object),
        /0x4321/,
      );
    });
  }

  for (const place of ['', '=profiles']) {
    it(`gives the code of the real compile under GCC's -fprofile-use${place}`, async () => {
      const cwd = folderWith({
        'a.c': `${scale.replace('void', '__attribute__((noipa)) static void')}float a[999], b[999];\nint main(void) { for (int i = 0; i < 999; i++) scale(a, b, 999); }\n`,
        'obj/keep': '',
      });
      const line = (use) => `gcc -O2 -Werror -fprofile-${use}${place} -c a.c -o obj/a.c.o`;
      sh(cwd, `${line('generate')}; gcc -fprofile-generate obj/a.c.o; ./a.out; ${line('use')}`);
      const { object, output } = await compiled(cwd, 'a.c', line('use'));
      assert.equal(output, '');
      assert.equal(codeOf(object), codeOf(path.join(cwd, 'obj/a.c.o')));
    });
  }

  it("takes the level and OpenMP from clang's config files", async () => {
    const cwd = folderWith({
      'a.c': scale,
      'cfg/a.cfg': '# Fast\n-O3 @more.cfg\n',
      'cfg/more.cfg': '-fopenmp\n',
    });
    const { command } = await compiled(cwd, 'a.c', 'clang-19 --config cfg/a.cfg -g -c a.c');
    assert.deepEqual([command.flags, kindsOf(command)], [['-O3', '-fopenmp', '-g'], []]);
  });

  it('asks an MPI wrapper for its compiler and its level', async () => {
    const cwd = folderWith({ 'a.c': scale });
    const { command } = await compiled(cwd, 'a.c', 'OMPI_CC=clang-19 OMPI_CFLAGS=-O3 mpicc -c a.c');
    assert.deepEqual([command.family, command.flags], ['llvm', []]);
    const plain = (await compiled(cwd, 'a.c', 'mpicc -c a.c')).command;
    assert.deepEqual([plain.family, kindsOf(plain)], ['gcc', ['unoptimized']]);
  });

  for (const [compiler, flags] of [
    ['clang++-19', '-fmodule-output=m.pcm'],
    ['g++', '-fmodules-ts -x c++'],
  ]) {
    it(`compiles a module interface with ${compiler}, and keeps the build's own`, async () => {
      const cwd = folderWith({ 'm.cppm': 'export module m;\nexport int f() { return 1; }\n' });
      const line = `${compiler} -std=c++20 -O2 ${flags} -c m.cppm -o m.o`;
      sh(cwd, line);
      await compiled(cwd, 'm.cppm', line);
      assert.equal(
        (await compiled(cwd, 'm.cppm')).command.family,
        compiler === 'g++' ? 'gcc' : 'llvm',
      );
    });
  }

  it('says in a trial that -flto was left out', async () => {
    const trial = await trialIn(folderWith({ 'a.c': scale }), 'a.c:2', ['gcc', '-O3', '-flto']);
    assert.deepEqual(kindsOf(trial), ['lto']);
    assert.match(omissionsOf(trial)[0], /-flto/);
  });
});

describe("the project's compiler", () => {
  it('is used for a source that only an object tells of, and gets no clang pragma', async () => {
    const cwd = folderWith({ 'src/a.c': sum, 'obj/keep': '' });
    sh(cwd, 'gcc -O2 -c src/a.c -o obj/a.o');
    const trial = await trialIn(cwd, 'src/a.c:3');
    assert.match(trial.command, /^gcc /);
    assert.doesNotMatch(trial.candidates.map(({ patch }) => patch).join(), /clang/);
    const named = await commandFor(cwd, 'src/a.c', { compiler: 'clang-19' });
    assert.deepEqual(named.differences, [
      { kind: 'other-compiler', built: 'gcc', compiler: 'clang-19' },
    ]);
  });

  it('is used for a source that the database lacks, in any language', async () => {
    const cwd = folderWith({ 'a.c': scale, 'new.c': scale, 'k.f90': 'end\n' });
    record(cwd, 'a.c', 'gcc-12 -O2 -c a.c');
    assert.equal((await commandFor(cwd, 'new.c')).compiler, 'gcc-12');
    assert.equal((await commandFor(cwd, 'k.f90')).compiler, 'gfortran');
  });

  it('is missed aloud when the variable that chose it is not set', async () => {
    const cwd = folderWith({ 'a.c': scale });
    sh(cwd, 'OMPI_CC=clang-19 mpicc -O2 -c a.c');
    record(cwd, 'a.c', 'mpicc -O2 -c a.c');
    assert.deepEqual(kindsOf(await commandFor(cwd, 'a.c')), ['other-compiler']);
    rmSync(path.join(cwd, 'a.o'));
    assert.deepEqual(kindsOf(await commandFor(cwd, 'a.c')), []);
  });

  it('is used by a study, which says when it needs clang instead', async () => {
    const cwd = folderWith({ 'a.c': scale });
    record(cwd, 'a.c', 'gcc -O2 -c a.c');
    const warnings = [];
    const context = { ...contextIn(cwd), warn: (text) => warnings.push(text) };
    const request = { source: 'a.c', variants: [], common: [] };
    assert.equal((await prepareStudy(request, context)).compiler.command, 'gcc');
    assert.deepEqual(warnings, []);
    const { compiler } = await prepareStudy({ ...request, needsClang: true }, context);
    assert.equal(compiler.family, 'llvm');
    assert.match(warnings.join(), /compiler is gcc, but this study needs clang/);
  });

  it('tries edits of a header if it is GCC', async () => {
    const cwd = folderWith({
      'a.c': '#include "k.h"\n',
      'k.h':
        'void k(float *a, int m, int n) {\n  for (int i = 0; i < n; i++)\n    a[i] = a[i + m] * 2;\n}\n',
    });
    const command = [
      'gcc',
      '-O2',
      '-fvect-cost-model=cheap',
      '--param=vect-max-version-for-alias-checks=0',
      '-c',
      'a.c',
    ];
    const trial = await trialIn(cwd, 'k.h:2', command, ['assume-safety']);
    assert.deepEqual(outcomesOf(trial), { 'assume-safety': 'works' });
    assert.match(trial.candidates[0].patch, /k\.h[^]*\+\s*#pragma GCC ivdep/);
  });
});
