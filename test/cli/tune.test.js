// Every gain here is many-fold and measured in processor time, so that no load can hide it.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { loadProfile } from '../../src/profile/store.js';
import { project } from '../harness/project.js';
import { describeWithSlurm, startCluster } from '../harness/slurm/cluster.js';
import { faros, farosJson, farosPath, folderWith } from '../support/cli.js';
import { likeRust } from '../support/sources.js';

const kernels = `#define WORK(x) (1 / (1 + 1 / (2 + 1 / (3 + 1 / (4 + 1 / (5 + (x)))))))
void gather(float *to, const float *from, const int *at, int n) {
  for (int i = 0; i < n; i++)
    to[i] = WORK(from[at[i]]);
}
void follow(float *to, const float *from, const int *at, int n) {
  for (int i = 0; i < n; i++)
    to[i] = WORK(from[at[i]] + 1);
}
float total(const float *from, int n) {
  float sum = 0;
  for (int i = 0; i < n; i++)
    sum += WORK(from[i]);
  return sum;
}
`;
const [gather, follow, total] = [3, 7, 12];

const main = `#include <stdio.h>
#include <time.h>
#define N 2000
void gather(float *, const float *, const int *, int), follow(float *, const float *, const int *, int);
float total(const float *, int), a[N], b[N], c[N];
int at[N];
int main(void) {
  float sum = 0;
  for (int i = 1; i < N; i++) at[i] = i - 1, b[i] = i % 7;
  for (int round = 0; round < 80; round++) {
    follow(c, c, at, N);
    for (int k = 0; k < 100; k++) gather(a, b, at, N);
    for (int k = 0; k < 50; k++) sum = total(b, N);
  }
  printf("%.9g %.9g %.9g\\nticks %ld\\n", a[9], c[N - 1], sum, (long)clock());
}
`;

const fortran = `subroutine plain(a, n, s)
  integer :: n, i
  real :: a(n), s
  s = 0
  do i = 1, n
    s = s + a(i)
  end do
end
`;
const fortranMain = `program main
  real :: a(2000), s, t
  integer :: i
  a = [(1.0 / i, i = 1, 2000)]
  do i = 1, 60000
    call plain(a, 2000, s)
  end do
  call cpu_time(t)
  print *, s
  print *, 'ticks', nint(t * 1e6)
end
`;

const programOf = (build, changes) => ({
  ...{ build_dir: '.', build, copy: ['app'], bin: 'app', run: './app' },
  ...{ measure: 'ticks +(\\d+)', unit: 'us', ...changes },
});
const withC = (compiler) =>
  `${compiler} -O3 -march=haswell -ffp-contract=off kernels.c main.c -o app`;
const sources = { 'kernels.c': kernels, 'main.c': main };
const inC = (builds, changes) => project({ p: programOf(builds, changes) }, sources);
const run = (work, flags, env) =>
  faros(['tune', ...flags], { cwd: work.folder, env: { ...process.env, ...env } });
const tuned = (work, flags, env) =>
  farosJson(['tune', ...flags], { cwd: work.folder, env: { ...process.env, ...env } }).programs[0];
const linesOf = (places) => [...new Set(places.map(({ line }) => line))].sort((a, b) => a - b);
const reasonsAt = ({ rejected }, line) =>
  rejected.filter((each) => each.line === line).map(({ reason }) => reason);

/** Starts a tuning as the editor does, and sends a signal at the first event that `isTime` accepts. */
async function interrupted(work, isTime, signal, env) {
  const child = spawn(process.execPath, [farosPath, 'tune', '--format', 'json'], {
    ...{ cwd: work.folder, env: { ...process.env, ...env } },
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
  });
  const events = [];
  let [stdout, isSent] = ['', false];
  child.stdout.on('data', (chunk) => (stdout += chunk));
  child.on('message', (event) => {
    if (event.type !== 'tuning') return;
    events.push(event);
    if (!isSent && isTime(event, events)) isSent = child.kill(signal);
  });
  const [status] = await once(child, 'close');
  return { status, events, result: stdout && JSON.parse(stdout).programs[0] };
}

describe('faros tune', function () {
  this.timeout(400_000);
  let work, result;
  before(() => {
    work = inC({ other: withC('gcc -Wall -Werror'), fast: withC('clang-19') });
    result = tuned(work, []);
  });

  it("keeps the fix whose promise held, and proves the program's gain", () => {
    assert.deepEqual([result.name, result.build, result.outcome], ['p', 'fast', 'faster']);
    assert.deepEqual(linesOf(result.kept), [gather]);
    const [{ verification, secondsBefore, secondsAfter, isVectorized }] = result.kept;
    assert.deepEqual([verification.result, isVectorized], ['holds', true]);
    assert.ok(secondsAfter < secondsBefore);
    assert.ok(1 < result.interval.low && result.interval.low <= result.speedup);
    assert.equal(result.output.isSame, true);
  });

  it("keeps no pragma that breaks the program's other build", () => {
    assert.deepEqual(result.kept[0].names, ['restrict']);
  });

  it('rejects the fixes whose promise is false, and tells of the loop', () => {
    assert.ok(reasonsAt(result, follow).includes('promise-broken'));
    assert.match(result.unhelped.find(({ line }) => line === follow).why, /promise is false/);
  });

  it('says what a withheld permission would gain', () => {
    const [{ names, loops, gain }] = result.withheld;
    assert.deepEqual([names, linesOf(loops)], [['reassociate'], [total]]);
    assert.ok(gain > 1);
    assert.ok(reasonsAt(result, total).includes('not-allowed'));
  });

  it('leaves the build with a profile', async () => {
    assert.equal((await loadProfile(work.at('reports/p/fast.opt.yaml'))).state, 'fresh');
  });

  it('writes no source, and leaves no folder', () => {
    assert.equal(work.read('kernels.c'), kernels);
    assert.deepEqual(readdirSync(work.at('bin/p')), ['fast', 'other']);
  });

  it('shows the last result again, as a page and as a patch that applies', () => {
    const page = run(work, ['--last']).stdout;
    assert.match(page, /^p · fast runs [\d.]+× as fast\n/);
    assert.match(page, /kernels.c:3 +█+░+ +[\d.]+ s → [\d.]+ s\n/);
    assert.match(page, /With `reassociate`, about [\d.]+ times more/);
    const cwd = folderWith(sources);
    execFileSync('git', ['apply'], {
      cwd,
      input: run(work, ['--last', '--format', 'patch']).stdout,
    });
    assert.match(
      String(execFileSync('cat', ['kernels.c'], { cwd })),
      /void gather\(float \*restrict to/,
    );
  });

  it('claims nothing when it is cancelled before the timing, and tells its stages', async () => {
    const { status, events, result } = await interrupted(
      work,
      ({ stage }) => stage === 'verifying',
      'SIGTERM',
    );
    assert.deepEqual(
      [status, result.outcome, result.stopped, result.patch, result.speedup],
      [130, 'unproven', 'cancel', '', 1],
    );
    assert.deepEqual(
      [...new Set(events.map(({ stage }) => stage))],
      ['profiling', 'compiling', 'verifying'],
    );
    assert.deepEqual(events.at(-1).loop, { path: work.at('kernels.c'), line: gather });
    assert.ok(events.at(-1).secondsLeft < 300);
    assert.equal(tuned(work, ['--last']).outcome, 'faster');
  });

  it('gives the patch when it is cancelled after the timing', async () => {
    const isAfter = ({ stage }, events) =>
      stage === 'measuring' && events.at(-2).stage === 'confirming';
    const { result } = await interrupted(work, isAfter, 'SIGINT');
    assert.deepEqual(
      [result.outcome, result.stopped, linesOf(result.kept)],
      ['faster', 'cancel', [gather]],
    );
  });

  it('leaves only its own folders when it is killed, and the next command removes them', async () => {
    const [env, before] = [{ TMPDIR: folderWith() }, readdirSync(work.folder)];
    await interrupted(work, ({ loop }) => loop, 'SIGKILL', env);
    assert.deepEqual([readdirSync(work.folder), work.read('kernels.c')], [before, kernels]);
    assert.equal(readdirSync(work.at('bin/p')).length, 3);
    await interrupted(work, ({ stage }) => stage === 'profiling', 'SIGTERM', env);
    assert.deepEqual(readdirSync(work.at('bin/p')), ['fast', 'other']);
    assert.deepEqual(
      readdirSync(env.TMPDIR).filter((name) => name.startsWith('faros')),
      [],
    );
  });

  it('with GCC, drops an allowed fix that changes the output, and keeps the rest', () => {
    const logging = { run: 'echo started > log-$(date +%s%N); ./app' };
    const result = tuned(inC({ gnu: withC('gcc') }, logging), ['--allow', 'reassociate']);
    assert.deepEqual(linesOf(result.kept), [gather]);
    assert.ok(reasonsAt(result, total).includes('output-differs'));
  });

  it('in Fortran, keeps an allowed fix whose numbers are within the tolerance', () => {
    const build = { gnu: 'gfortran -O3 -march=haswell sums.f90 main.f90 -o app' };
    const work = project({ p: programOf(build) }, { 'sums.f90': fortran, 'main.f90': fortranMain });
    const { kept, flags, output } = tuned(work, ['--allow', 'reassociate', '--tolerance', '1e-4']);
    assert.deepEqual(
      [linesOf(kept), kept[0].allowed, flags],
      [[5], ['reassociate'], kept[0].flags],
    );
    assert.ok(output.isSame && output.relativeError > 0);
  });

  it('says that it has no fixes for Rust, and not that the compiler was silent', () => {
    const p = programOf(
      { only: 'clang-19 -O2 -g rust.c -o app' },
      { measure: undefined, unit: undefined },
    );
    const [{ title, why }] = tuned(project({ p }, likeRust), []).unhelped;
    assert.deepEqual([title, why], ['not tried', 'Fixes are made for C, C++ and Fortran only.']);
  });

  it('keeps to its budget with a run that never ends', () => {
    const result = tuned(inC({ gnu: withC('gcc') }, { run: 'sleep 1000; ./app' }), [
      '--budget',
      '3',
    ]);
    assert.deepEqual([result.outcome, result.stopped], ['unproven', 'budget']);
  });

  it('names what is wrong with its input', () => {
    const refusal = (work, flags) => {
      const { status, stderr } = run(work, flags);
      return `${status} ${stderr}`;
    };
    assert.match(refusal(work, ['--allow', 'magic']), /^2 .*Expected some of: /);
    assert.match(refusal(work, ['--tolerance', 'x']), /^2 .*Expected a number/);
    assert.match(refusal(work, ['--variant', 'fats']), /^2 .*Did you mean fast/);
    assert.match(refusal(inC({ a: 'true' }, { ignore: '(' }), []), /^2 .*p\.ignore/);
    assert.match(
      refusal(inC({ gnu: withC('gcc') }, { run: 'exit 3' }), []),
      /^1 [^]*exited with status 3/,
    );
  });
});

describeWithSlurm('faros tune --slurm', function () {
  this.timeout(400_000);
  let cluster;
  before(async () => (cluster = await startCluster()));
  after(() => cluster?.stop());

  it('tunes in a job, and finds nothing in a program that is optimal', () => {
    const work = project(
      { p: programOf({ a: withC('gcc -ffast-math') }) },
      { ...sources, 'kernels.c': kernels.replace('gather(float *to', 'gather(float *restrict to') },
    );
    const result = tuned(work, ['--slurm', '--budget', '200'], cluster.env);
    assert.deepEqual([result.outcome, result.speedup, result.patch], ['no-gain', 1, '']);
    assert.match(result.unhelped.find(({ line }) => line === gather).why, /optimized it already/);
  });
});
