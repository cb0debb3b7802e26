import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadProfile, readProfiles } from '../../src/profile/store.js';
import { project } from '../harness/project.js';
import { describeWithSlurm, startCluster } from '../harness/slurm/cluster.js';
import { loopAt, sources } from '../profile/programs.js';
import { assertShares } from '../profile/support.js';
import { faros, farosJson, folderWith } from '../support/cli.js';

const programOf = (build, changes) => ({
  ...{ build_dir: '.', clean: 'rm -f app *.o', build, copy: ['app'], bin: 'app' },
  ...{ run: './app', input: '0.3', ...changes },
});
const withFlags = (compiler) =>
  `${compiler} -fsave-optimization-record -c main.c kernel.c && ${compiler} main.o kernel.o -lm -o app`;

describe('faros profile', function () {
  this.timeout(120_000);
  const builds = { lines: withFlags('clang-19 -O2 -g'), none: withFlags('gcc -O3') };
  let work, profiles, executable, timings;
  const profile = (flags) => faros(['profile', ...flags.split(' ')], { cwd: work.folder });
  const json = (flags) =>
    farosJson(['profile', ...flags.split(' ')], { cwd: work.folder }).profiles;
  const stored = (build, folder = work.folder) =>
    loadProfile(path.join(folder, `reports/p/${build}.opt.yaml`));
  const record = (flags, file) => {
    const args = `record -q -N --no-bpf-event -o ${file} ${flags}`.split(' ');
    execFileSync('perf', args, { cwd: work.folder, stdio: 'ignore' });
  };
  before(() => {
    work = project({ p: programOf(builds) }, sources);
    work.ok('-b -r 1');
    executable = readFileSync(work.at('bin/p/none/app'));
    timings = work.read('results/results-p.details.json');
    profiles = json('--save saved.json');
  });

  it('profiles each build of the config in the folder, also one without -g', () => {
    assert.deepEqual(
      profiles.map(({ program, build, sampler }) => [program, build, sampler]),
      [
        ['p', 'lines', 'perf'],
        ['p', 'none', 'perf'],
      ],
    );
    for (const each of profiles) {
      assertShares(each, { chain: 0.4, relax: 0.3 });
      const { path: file, column, share, seconds } = loopAt(each, 'relax');
      assert.deepEqual([file, column, seconds], [work.at('kernel.c'), 5, share * each.seconds]);
    }
  });

  it('leaves the executable and the timings as they were', () => {
    assert.deepEqual(readFileSync(work.at('bin/p/none/app')), executable);
    assert.equal(work.read('results/results-p.details.json'), timings);
  });

  it('stores and saves what it prints, and with --if-stale runs nothing', async () => {
    const { state, profile: kept } = await stored('none');
    assert.equal(state, 'fresh');
    assert.deepEqual(kept.loops, profiles[1].loops);
    assert.deepEqual(readProfiles(work.at('saved.json'))[1], kept);
    const { stdout, stderr } = profile('--if-stale --variant none');
    assert.equal(stderr, '');
    assert.match(stdout, /^p · none: 0\.\d\d s of processor time, in \d+ samples by perf\n/);
    assert.match(stdout, /^ +\d\d\.\d% +0\.\d\d +\d\d\.\d% +100% {2}kernel\.c:4:5 {2}relax$/m);
    assert.match(stdout, /Elsewhere\n.* libm\n/);
  });

  it('follows a tree that is moved, and is stale once the executable or a source differs', async () => {
    const copy = folderWith();
    cpSync(work.folder, copy, { recursive: true });
    assert.equal(
      loopAt((await stored('lines', copy)).profile, 'relax').path,
      path.join(copy, 'kernel.c'),
    );
    // Without -g, a new comment moves the lines and leaves the executable as it is.
    writeFileSync(path.join(copy, 'kernel.c'), `// New.\n${sources['kernel.c']}`);
    assert.equal((await stored('none', copy)).state, 'fresh');
    assert.equal(faros(['-i', 'faros.yaml', '-b'], { cwd: copy }).status, 0);
    const reasons = [await stored('lines', copy), await stored('none', copy)].map(
      (each) => each.reason,
    );
    assert.deepEqual(reasons, ['executable', 'source']);
  });

  it('says why a stored file is no profile', async () => {
    const folder = folderWith({
      'reports/p/a.profile.json': '{"version":2}',
      'reports/p/b.profile.json': '{',
    });
    assert.match((await stored('a', folder)).message, /needs a newer faros/);
    assert.match((await stored('b', folder)).message, /is no profile/);
  });

  it("imports a perf.data of a build's executable, wherever that ran", async () => {
    cpSync(work.at('bin/p/lines/app'), work.at('elsewhere'));
    record('-e page-faults:u,cpu-clock:u -F 999 ./elsewhere 0.3', 'flat.data');
    work.write('elsewhere', 'gone');
    const [imported] = json('--import flat.data');
    assert.deepEqual([imported.build, imported.hasStacks], ['lines', false]);
    assertShares(imported, { chain: 0.4, relax: 0.3 });
    assert.equal((await stored('lines')).profile.samples, imported.samples);
    const other = profile('--import flat.data --variant none');
    assert.equal(other.status, 2);
    assert.match(
      other.stderr,
      /flat.data is a recording of .*elsewhere, which is not on this machine/,
    );
  });

  it('refuses a perf.data that is foreign, damaged or of no time', () => {
    record('-e page-faults:u ./app 0', 'faults.data');
    record('-e cpu-clock:u ./app 0.05', 'none.data');
    const whole = readFileSync(work.at('none.data'));
    work.write('cut.data', whole.subarray(0, 900));
    const refusals = {
      'none.data --variant lines': /has no samples of bin\/p\/lines\/app/,
      'faults.data': /has no samples of time/,
      'cut.data': /damaged or cut short/,
      'main.c': /is no file that "perf record" wrote/,
      absent: /there is no such file/,
      'none.data --save none.data': /must name different files/,
    };
    for (const [flags, message] of Object.entries(refusals)) {
      const { status, stderr } = profile(`--import ${flags}`);
      assert.match(stderr, message);
      assert.equal(status, 2);
    }
  });

  it("gives a template's time to the calls that have its findings", () => {
    const build = (compiler) =>
      `${compiler} -O3 -g -fopenmp -fsave-optimization-record kernels.cpp -o app`;
    const run = 'env OMP_WAIT_POLICY=passive ./app';
    const program = programOf({ gcc: build('g++'), clang: build('clang++-19') }, { run });
    const cwd = project({ p: program }, sources).folder;
    for (const each of farosJson(['profile', '-b'], { cwd }).profiles) {
      const { findings } = farosJson(['why', `reports/p/${each.build}.opt.yaml`], { cwd });
      for (const { line, column, share } of ['lambda', 'functor'].map((mark) =>
        loopAt(each, mark),
      )) {
        assert.ok(share > 0.25, `Line ${line} of ${each.build} has ${share}`);
        const finding = findings.find((one) => one.line === line && one.topic === 'vectorization');
        assert.equal(finding.column, column);
      }
      assert.ok((loopAt(each, 'run')?.share ?? 0) < 0.05);
    }
  });

  it('keeps the earlier profile when a run crashes or hangs', async () => {
    const before = await stored('lines');
    work.configure({ p: programOf(builds, { input: '' }) });
    const crashed = profile('--variant lines');
    assert.equal(crashed.status, 1);
    assert.match(crashed.stderr, /The run of p · lines exited with status 139 \(SIGSEGV\)/);
    work.configure({ p: programOf(builds, { run: 'sleep', input: '60' }) });
    const temporary = folderWith();
    const env = { ...process.env, TMPDIR: temporary };
    const hung = faros(['profile', '--variant=lines', '--timeout=0.3'], { cwd: work.folder, env });
    assert.match(hung.stderr, /timed out after 0.3 s/);
    assert.deepEqual(readdirSync(temporary), []);
    assert.deepEqual(await stored('lines'), before);
  });
});

describeWithSlurm('faros profile --slurm', function () {
  this.timeout(120_000);
  let cluster;
  before(async () => (cluster = await startCluster()));
  after(() => cluster?.stop());

  it('profiles in a job, with the timer for tasks that srun starts', () => {
    const program = programOf({ a: withFlags('gcc -O3 -g') }, { run: 'srun ./app', input: '0.6' });
    const options = {
      cwd: project({ p: program }, sources).folder,
      env: { ...process.env, ...cluster.env },
    };
    const [profile] = farosJson(['profile', '-b', '--slurm'], options).profiles;
    assert.equal(profile.sampler, 'timer');
    assertShares(profile, { chain: 0.4, relax: 0.3 });
  });
});
