import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { faros, folderWith, whateverTheLoad } from '../support/cli.js';
import { deep, saxpy, studio } from './sources.js';

const quick = ['-r', '1', '--stack=frame'];
const buildsOf = ({ programs: [{ builds }] }) => Object.fromEntries(builds.map((b) => [b.name, b]));

/** A PATH with a compiler's needs, and neither opt nor valgrind. */
function barePath() {
  const folder = folderWith();
  for (const tool of ['clang-19', 'ld', 'rm', 'mkdir'])
    symlinkSync(which.sync(tool), path.join(folder, tool));
  return { PATH: folder };
}

describe('a study', () => {
  it('compares flags and pipelines, from the command line and from a file', () => {
    const list = '\uFEFF# mine\r\nscalar = -O2 -fno-vectorize\r\n\r\nsroa, instcombine  # few\r\n';
    const { cwd, json } = studio({ 'a.c': saxpy, 'list.txt': list });
    const result = json([
      'a.c',
      ...quick,
      '--passes',
      'default<O2>',
      '--variants=list.txt',
      '--flags',
      '-O2',
    ]);
    assert.equal(result.programs[0].reference, 'default_O2');
    assert.deepEqual(
      result.variants.map(({ name, changes }) => [
        name,
        changes?.map(({ line, change, topic }) => `${line} ${change} ${topic}`),
      ]),
      [
        ['default_O2', undefined],
        ['scalar', ['5 lost vectorization']],
        ['sroa,instcombine', ['5 lost vectorization']],
        ['O2', []],
      ],
    );
    assert.match(
      result.variants[2].changes[0].title,
      /^vectorized .* in default_O2; no such remark in sroa,instcombine$/,
    );
    const sides = ['sroa,instcombine', 'O2'].map(
      (name) => `faros-studies/a.c/reports/a.c/${name}.opt.yaml`,
    );
    assert.match(faros(['diff', ...sides], { cwd }).stdout, /gained[^]*no such remark in sroa/);
    const { facts, runs } = buildsOf(result).scalar;
    const sizes = execFileSync('llvm-size-19', ['-A', 'faros-studies/a.c/bin/a.c/scalar/program'], {
      cwd,
    });
    assert.equal(facts.textBytes, Number(/^\.text +(\d+)/m.exec(sizes)[1]));
    assert.ok(facts.compileSeconds > 0 && runs === 1);
  });

  it('is a config like any other, and is measured anew each time', () => {
    const { cwd, json } = studio({ 'a.c': saxpy });
    const take = () => json(['a.c', ...quick, '--flags', '-O2']);
    const [first, second] = [take(), take()];
    assert.notEqual(
      buildsOf(first).O2.samples[0].finishedAt,
      buildsOf(second).O2.samples[0].finishedAt,
    );
    const folder = path.join(cwd, 'faros-studies/a.c');
    assert.equal(second.config, path.join(folder, 'faros.yaml'));
    const { stdout, stderr } = faros(['-i', 'faros.yaml', '-b', '-r', '3', '--format=json'], {
      cwd: folder,
    });
    assert.doesNotMatch(whateverTheLoad(stderr), /warning|history/);
    assert.deepEqual(buildsOf(JSON.parse(stdout)).O2.samples[0], buildsOf(second).O2.samples[0]);
  });

  it('keeps paths, flags and arguments as text, relative to where the user stands', () => {
    const main =
      '#include <stdio.h>\n#include "h.h"\nint main(int c, char **v) { puts(WORD); return !fopen(v[1], "r") || other(); }';
    const source = "it's $(here)/a b.c";
    const { cwd, json } = studio({
      [source]: main,
      'inc/h.h': 'int other(void);',
      'o.c': 'int other(void) { return 0; }',
      'in;put $x': '',
    });
    json([
      source,
      ...quick,
      '--args',
      "'in;put $x'",
      '--flags',
      '-O1',
      '--passes=sroa',
      '--',
      '-Werror',
      '-Iinc',
      '-DWORD="`id`"',
      'o.c',
      '-lm',
    ]);
    assert.equal(
      readFileSync(path.join(cwd, 'faros-studies/a b.c/bin/a b.c/sroa/stdout-0.txt'), 'utf8'),
      '`id`\n',
    );
  });

  for (const [file, compiler, source] of [
    ['a.cpp', 'clang++-22', '#include <iostream>\nint main() { std::cout << 1; }'],
    ['a.c', 'gcc', saxpy],
    ['a.f90', 'flang-new-19', 'print *, 1\nend\n'],
    ['a.ll', 'clang-14', 'define i32 @main() {\n  ret i32 0\n}\n'],
  ]) {
    it(`takes ${file} with ${compiler}`, () => {
      const result = studio({ [file]: source }).json([
        file,
        ...quick,
        '--in-process',
        '--compiler',
        compiler,
        '--flags',
        '-O2',
      ]);
      assert.ok(buildsOf(result).O2.mean > 0);
    });
  }

  it('times main alone, even one that calls exit, and adds no code to .text', () => {
    const source = `#include <stdlib.h>\n#include <unistd.h>
      __attribute__((constructor)) void before(void) { usleep(700000); }
      int main(void) { usleep(20000); exit(0); }`;
    const { json } = studio({ 'a.c': source });
    const [whole, alone] = [[], ['--in-process']].map((flags) =>
      json(['a.c', ...quick, '--flags', '-O2', ...flags]),
    );
    const { mean, facts, samples } = buildsOf(alone).O2;
    assert.equal(alone.programs[0].unit, 'µs');
    assert.ok(mean >= 20_000 && mean / 1e6 <= samples[0].wallSeconds - 0.7, `${mean}`);
    const padding = facts.textBytes - buildsOf(whole).O2.facts.textBytes;
    assert.ok(padding >= 0 && padding < 4, `${padding}`);
  });

  it('measures the peak stack with massif, and else says that it gives the largest frame', () => {
    const { study, json } = studio({ 'a.c': deep });
    const args = ['a.c', '-r', '1', '--flags', '-O1'];
    const { stackBytes, stackSource } = buildsOf(json([...args, '--stack=massif'])).O1.facts;
    assert.ok(
      stackSource === 'massif' && stackBytes >= 1e6 && stackBytes < 1.02e6,
      `${stackBytes}`,
    );
    const { stdout, stderr } = study(args, barePath());
    assert.match(stdout, /largest frame\n.* 100,0\d\d B\n/);
    assert.equal(stderr.match(/valgrind is not installed/g).length, 1);
    assert.match(
      study([...args, '--stack=massif'], barePath()).stderr,
      /^error: --stack massif needs valgrind.*\n$/,
    );
  });

  it('sorts by any figure against any variant, and appends to a CSV file', () => {
    const { cwd, study } = studio({ 'a.c': saxpy, 'other.csv': 'a;b\n' });
    const args = ['a.c', ...quick, '--flags', '-O3', '--flags', '-Os', '--append'];
    const { stdout } = study([...args, 'all.csv', '--sort=text', '--reference=Os']);
    assert.match(stdout, /against Os.*\nOs .* 1\.000 .*\nO3 /);
    const file = path.join(cwd, 'all.csv');
    writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8').trimEnd().replaceAll('\n', '\r\n')}`);
    study([...args, 'all.csv', '--sort=name']);
    const rows = readFileSync(file, 'utf8').trimEnd().split('\r\n');
    assert.deepEqual(
      rows.map((row) => row.split(',')[2]),
      ['build', 'Os', 'O3', 'O3', 'Os'],
    );
    assert.match(rows[1], /,frame,,,,flags: -Os,/);
    assert.match(study([...args, 'other.csv']).stderr, /^error: other.csv has other columns/);
  });

  it('goes on without a variant that does not build or run, and warns of one that prints otherwise', () => {
    const source = '#include <stdio.h>\nint main(void) { printf("%d", SAY); return SAY == 9; }';
    const variants = ['a=-DSAY=1', 'b=-DSAY=9', 'c=-fno-such', 'd=-DSAY=2', 'e=-DSAY=1'].flatMap(
      (text) => ['--flags', text],
    );
    const { status, stdout, stderr } = studio({ 'a.c': source }).study([
      'a.c',
      ...quick,
      ...variants,
    ]);
    assert.equal(status, 1);
    assert.match(stdout, /e is the same executable as a/);
    assert.deepEqual(whateverTheLoad(stderr).match(/(?<=^warning: ).*(?=:)/gm), [
      'd prints something other than a does',
    ]);
    assert.match(
      stderr,
      /unknown argument[^]*exited with status 1[^]*2 of 5 variants failed: c, b\n$/,
    );
  });

  it("shows a source's own error once", () => {
    const { status, stderr } = studio({ 'a.c': 'int main(void) { return x; }' }).study(['a.c']);
    assert.deepEqual([status, stderr.match(/undeclared identifier/g).length], [1, 1]);
  });

  it('takes no opt of another release', () => {
    const env = barePath();
    const wrapper = path.join(env.PATH, 'clang');
    writeFileSync(
      wrapper,
      '#!/bin/sh\ncase $1 in -print*) echo opt;; *) exec clang-19 "$@";; esac',
      { mode: 0o755 },
    );
    symlinkSync(which.sync('opt-22'), path.join(env.PATH, 'opt'));
    const { stderr } = studio({ 'a.c': saxpy }).study(
      ['a.c', '--passes=sroa', '--compiler=clang'],
      env,
    );
    assert.match(
      stderr,
      /^error: A pass pipeline needs the opt of LLVM 19.*apt install llvm-19.*\n$/,
    );
  });

  for (const [args, expected] of [
    ['a.c --passes sroa,gnv', /opt rejects the pipeline sroa,gnv: unknown function pass 'gnv'/],
    ['a.c --passes sroa --compiler gcc', /needs clang/],
    ['a.c --compiler nocc', /nocc was not found/],
    ['a.c --variants none', /variants in none: there is no such file/],
    ['a.c --variants list', /list:2: A quote is not closed/],
    ['a.c --flags x=-O1 --flags x=-O2', /Two variants are named x/],
    ['a.c --reference O4', /no variant named O4/],
    ['b.c', /b.c: there is no such file/],
    ['list', /list is no C, C\+\+, Fortran or LLVM IR file/],
  ]) {
    it(`explains ${args} in one line`, () => {
      const { status, stderr } = studio({ 'a.c': saxpy, list: '-O1\n-D"x\n' }).study(
        args.split(' '),
      );
      assert.deepEqual([status, stderr.trimEnd().split('\n').length], [2, 1], stderr);
      assert.match(stderr, expected);
    });
  }
});
