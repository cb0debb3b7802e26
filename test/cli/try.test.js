import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { project, until } from '../harness/project.js';
import { applyPatch, clang, fixture, stateOf } from '../fixes/trials/support.js';
import { faros, farosJson, farosPath, folderWith } from '../support/cli.js';
import { scale } from '../support/sources.js';

const scatter = fixture('array-bounds.c');

describe('faros try', () => {
  const tryIn = (cwd, ...args) => faros(['try', ...args, '--', ...clang], { cwd });

  it('prints the candidates as JSON', () => {
    const cwd = folderWith({ 'a.c': fixture('trip-count.c') });
    const { status, stdout } = tryIn(cwd, 'a.c:4', '--format', 'json');
    const { schema, candidates } = JSON.parse(stdout);
    assert.deepEqual([status, schema], [0, 1]);
    assert.deepEqual(
      candidates.map(({ outcome }) => outcome),
      ['works', 'works', 'works', 'no-effect'],
    );
    for (const { title, patch, promise } of candidates) {
      assert.match(title, /^(?:Add|Copy) /);
      assert.match(patch, /^--- a\/a\.c\n\+\+\+ b\/a\.c\n@@ /);
      assert.match(promise, /wrong/);
    }
  });

  it('prints a patch after which there is nothing to fix', () => {
    const cwd = folderWith({ 'a.c': scatter });
    const { stdout, stderr } = tryIn(cwd, 'a.c:2', '--fix', 'restrict', '--format', 'patch');
    assert.match(stderr, /You promise: Memory that/);
    applyPatch(cwd, stdout);
    assert.match(tryIn(cwd, 'a.c:2').stdout, /✓ vectorized 8×1[^]*There is nothing to fix/);
  });

  it('prints no patch whose promise a run broke, with no config', () => {
    const source = `float h[9]; int bin[99];
__attribute__((noinline)) void count(float *h, int *bin, int n) {
  for (int i = 0; i < n; i++) h[bin[i]] += 1;
}
int main(void) { count(h, bin, 99); }
`;
    const args = ['a.c:3', '--fix', 'assume-safety', '--verify', '--format', 'patch'];
    const { status, stdout, stderr } = tryIn(folderWith({ 'a.c': source }), ...args);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /There is no patch.*iteration 2 reads at line 3 what iteration 1 wrote/);
  });

  for (const [args, code, complaint] of [
    [['a.c'], 2, /Name one loop as FILE:LINE/],
    [['gone.c:2'], 2, /gone\.c: there is no such file/],
    [['a.c:9'], 2, /nothing about a loop at a\.c:9\. The nearest missed loops are on lines: 2/],
    [['a.c:2', '--fix', 'magic'], 2, /Expected some of: always-inline/],
    [['a.c:2', '--time'], 2, /Measuring needs a FAROS program.*faros init/],
    [['a.c:2', '--verify'], 2, /Verifying needs a source with a main program/],
    [['bad.c:1'], 1, /bad\.c does not compile with the given command:\n.*error/],
    [['fine.c:2', '--format', 'patch'], 1, /There is no patch/],
  ]) {
    it(`explains what is wrong with ${args.join(' ')}`, () => {
      const cwd = folderWith({ 'a.c': scatter, 'bad.c': 'oops', 'fine.c': scale });
      const { status, stdout, stderr } = tryIn(cwd, ...args);
      assert.deepEqual([status, stdout], [code, '']);
      assert.match(stderr, complaint);
    });
  }
});

describe('faros try --time', () => {
  // With an argument, each iteration reads what the one before wrote, which no compiler can see.
  const main = `#include <stdio.h>
#include <unistd.h>
void gather(float *, const float *, const int *, int);
int main(int argc, char **argv) {
  static float a[1001], b[1001];
  static int where[1000];
  for (int i = 0; i < 1000; i++) a[i] = 1, where[i] = i;
  float *out = argc > 1 ? a : b;
  gather(out + 1, a, where, 1000);
  printf("process %d, result %.0f\\n", getpid(), out[1000]);
}
`;
  const gather = `void gather(float *out, const float *in, const int *where, int n) {
  for (int i = 0; i < n; i++)
    out[i] = in[where[i]] + 1;
}
`;
  const make = (flags) =>
    `make -B CC=clang-19 CFLAGS="-O3 -MD -fsave-optimization-record ${flags}"`;
  const config = (changes) => ({
    p: {
      build_dir: '.',
      build: { omp: `${make('-fopenmp')} LDFLAGS=-fopenmp`, seq: make('') },
      copy: ['main'],
      bin: 'main',
      run: './main',
      ...changes,
    },
  });
  const args = 'try gather.c:2 --variant omp --fix assume-safety --time -r 3'.split(' ');
  let home;
  let state;

  before(() => {
    home = project(config(), {
      'main.c': main,
      'gather.c': gather,
      Makefile: 'main: main.o gather.o\n',
    });
    home.ok('-b -r 1');
  });

  const configure = (changes) => {
    home.configure(config(changes));
    state = stateOf(home.folder);
  };

  it('gives a speed-up, overlooks what always varies, and leaves every file as it was', () => {
    configure();
    const { candidates, timing, compiled } = farosJson(args, { cwd: home.folder });
    const [{ measurement, verification }] = candidates;
    assert.match(verification.text, /^1,?000 iterations; none touched another's data/);
    const { speedup, interval, mean, output } = measurement;
    assert.equal(compiled, 'with the flags of p · omp');
    assert.equal(timing.runs, 3);
    assert.ok(Math.abs(speedup - timing.mean / mean) < 1e-9);
    assert.ok(interval.low <= speedup && speedup <= interval.high);
    assert.deepEqual(output, { isSame: true, linesCompared: 1 });
    assert.deepEqual(stateOf(home.folder), state);
  });

  it('overlooks logs named after the run, a coarse clock, and the lines under ignore', () => {
    // A folder is each candidate's own, so its checksum is steady and differs from the original's.
    const own = '$(pwd | cksum | cut -d" " -f1)';
    const input = `> run-$$.log; echo "Elapsed: ${own}"; echo "Host ${own}"; echo done`;
    configure({ input, ignore: '^Host' });
    const [{ measurement }] = farosJson(args, { cwd: home.folder }).candidates;
    assert.deepEqual(measurement.output, { isSame: true, linesCompared: 2 });
  });

  it('catches a false promise by the output', () => {
    configure({ input: 'overlap' });
    const { stdout } = faros(args, { cwd: home.folder });
    assert.match(stdout, /^! Add `#pragma clang loop vectorize\(assume_safety\)`/m);
    assert.match(stdout, /Differs, in standard output: "process \d+, result 1001" became/);
    assert.match(stdout, /changed the output/);
    assert.match(
      stdout,
      /Broken +On this input, iteration 2 reads at line 3 what iteration 1 wrote/,
    );
    assert.deepEqual(stateOf(home.folder), state);
  });

  it('reports a candidate whose run fails, and offers no patch of it', () => {
    configure({ input: 'overlap | grep "result 1001"' });
    const { status, stdout, stderr } = faros([...args, '--format', 'patch'], { cwd: home.folder });
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /There is no patch.*but 1 changed the output or failed/);
    assert.deepEqual(stateOf(home.folder), state);
  });

  it('keeps what is saved while it runs, and leaves nothing when it is cancelled', async () => {
    const signal = path.join(folderWith({ started: '' }), 'started');
    configure({ input: `; echo yes > ${signal}; sleep 100` });
    const child = spawn(process.execPath, [farosPath, ...args], {
      cwd: home.folder,
      stdio: 'ignore',
    });
    await until(() => readFileSync(signal, 'utf8'));
    const saved = ['mesh.obj', 'go.mod'];
    for (const name of saved) home.write(name, 'saved');
    child.kill();
    await once(child, 'exit');
    assert.deepEqual(saved.map(home.read), ['saved', 'saved']);
    for (const name of saved) rmSync(home.at(name));
    assert.deepEqual(stateOf(home.folder), state);
  });

  it("measures GCC's fix for a GCC build", () => {
    const work = project(config({ build: { omp: make('-DOURS').replace('clang-19', 'gcc') } }), {
      'main.c': main,
      'gather.c': gather,
      Makefile: 'main: main.o gather.o\n',
    });
    work.ok('-b');
    const { command, candidates } = farosJson(args, { cwd: work.folder });
    assert.match(command, /gcc .*-DOURS/);
    assert.match(candidates[0].patch, /#pragma GCC ivdep/);
    assert.equal(candidates[0].measurement.output.isSame, true);
  });
});
