import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { folderWith } from '../../support/cli.js';
import { onElectron } from '../../support/electron.js';
import { program, project, script, until } from '../project.js';
import { describeWithSlurm, startCluster } from './cluster.js';

describe('--slurm', () => {
  it('says that sbatch is missing, once', () => {
    const work = project({ a: program(), b: program() });
    const { status, stderr } = work.faros('-b --slurm', { PATH: folderWith() });
    assert.equal(status, 2);
    assert.match(stderr, /^error: --slurm needs sbatch, which is not on PATH\.[^\n]*\n$/);
  });

  it("plans a whole node, with the flags in place of the config's settings", () => {
    const slurm = { partition: 'a', time: '1:30:00', options: ['-C "x y"'] };
    const planOf = (flags) => project({ p: program({ slurm }) }).ok(`-d -b ${flags}`).stdout;
    assert.match(
      planOf('--partition b'),
      /sbatch --nodes=1 --exclusive -C 'x y' --partition=b --time=1:30:00\n/,
    );
    assert.doesNotMatch(planOf('--sbatch --cpus-per-task=4'), /exclusive/);
  });

  it('refuses a mistyped setting, which would charge another account', () => {
    const { stderr } = project({ p: program({ slurm: { acount: 'a' } }) }).faros('-d -b --slurm');
    assert.match(stderr, /p.slurm: Expected a map with only partition, account, time and options/);
  });
});

describeWithSlurm('on a real Slurm', onSlurm);

function onSlurm() {
  this.timeout(120_000);
  let cluster, env;
  before(async () => ({ env } = cluster = await startCluster()));
  afterEach(() => cluster?.drain());
  after(() => cluster?.stop());

  it("starts desktop VS Code's binary as Node in a job", () => {
    const work = project({ p: program() });
    work.ok('-b -r 1 --slurm', { ...env, ...onElectron });
    assert.deepEqual(work.values(), { seq: [1.25], omp: [2.5] });
  });

  /** Each run prints its own number. The fourth waits for as long as the file `hold` is there. */
  const counting = (name) =>
    script(
      `echo ${name} >> ../log; n=$(wc -l < ../log); while [ $n = 4 -a -e ../../../hold ]; do sleep 0.05; done; echo time $n`,
    );
  const held = (more = {}) =>
    project(
      { p: program({ build: { seq: counting('seq'), omp: counting('omp') } }), ...more },
      { hold: '' },
    );
  const untilHeld = (work) =>
    until(() => work.has('bin/p/log') && work.read('bin/p/log').length === 16);
  const queued = (format = '%A') => cluster.call('squeue', '--noheader', `--format=${format}`);
  const told = (events, pattern) =>
    until(() => events.some(({ message = '' }) => pattern.test(message)));
  const release = (work) => cluster.call('rm', work.at('hold'));

  it('which listens on loopback alone', () => {
    const rows = readFileSync('/proc/net/tcp', 'utf8').matchAll(/ (\w{8}):(\w{4}) 0{8}:0000 0A /g);
    const own = [...rows].filter(([, , port]) => cluster.ports.includes(parseInt(port, 16)));
    assert.deepEqual(
      own.map(([, address]) => address),
      ['0100007F', '0100007F'],
    );
  });

  it('each program is one job, and each sample names its node', () => {
    const fetched = program({
      fetch: 'mkdir src; echo "[$SLURM_JOB_ID]" > src/by',
      build_dir: 'src',
    });
    const asked = program({
      slurm: { partition: 'long', time: 5, options: '--comment=mine' },
      build: {
        seq: script('echo time $SLURM_JOB_ID'),
        omp: script('echo time $SLURM_JOB_ID # omp'),
      },
    });
    const work = project({ 'b+tree 1': fetched, p: asked }, {}, "it's 100% here");
    const { stdout, stderr } = work.ok('-b -r 3 -s --slurm --account physics', env);
    assert.match(stdout, /omp is 2.00× slower/);
    assert.equal(work.read('repos/src/by'), '[]\n');
    const [, id] = /^p: submitted job (\d+)/m.exec(stderr);
    assert.deepEqual(work.values(), { seq: [+id, +id, +id], omp: [+id, +id, +id] });
    assert.deepEqual(
      work.details('omp').samples.map(({ host, order }) => `${host} ${order}`),
      ['node7 1', 'node7 2', 'node7 5'],
    );
    assert.equal(
      cluster.call('squeue', '--noheader', '--states=all', `--jobs=${id}`, '--format=%P %a %l %k'),
      'long physics 5:00 mine',
    );
    assert.doesNotMatch(work.ok('-r 3 --slurm', env).stderr, /submitted/);
  });

  it('jobs can be left, and followed again without a second submission', async () => {
    const work = held();
    work.configure({
      first: program(),
      p: program({ build: { seq: counting('seq'), omp: counting('omp') } }),
      last: program(),
    });
    work.ok('-b -r 3 --detach', env);
    const closeWindow = (child) => (child.kill('SIGTERM'), child.disconnect());
    for (const leave of [(child) => child.kill('SIGINT'), closeWindow]) {
      const { child, events, status } = work.start('-b -r 3 --slurm', {
        ...env,
        SQUEUE_PARTITION: 'long',
      });
      await told(events, /^p: job \d+ runs on node7, 3 of 6 samples/);
      await told(events, /^last: job \d+ waits in the queue/);
      assert.ok(!events.some(({ message = '' }) => /submitted/.test(message)));
      leave(child);
      assert.equal(await status, 130);
    }
    release(work);
    assert.match(work.ok('--slurm', env).stderr, /last: job \d+ is done \(3 of 3 ended\)/);
    assert.deepEqual(work.values(), { seq: [1, 4, 5], omp: [2, 3, 6] });
  });

  it('--cancel ends running and waiting jobs, and so does stopping the task', async () => {
    const work = held({ q: program() });
    work.ok('-b -r 3 --detach', env);
    await untilHeld(work);
    assert.equal(work.ok('--cancel', env).stderr.match(/cancelled job/g).length, 2);
    await until(() => queued() === '');
    assert.deepEqual([work.values(), work.has('bin/q')], [{ seq: [1], omp: [2, 3] }, false]);

    const { child, events, status } = work.start('-b -p q --sbatch --hold', env);
    await told(events, /waits in the queue \(JobHeld/);
    child.kill('SIGTERM');
    assert.deepEqual([await status, queued()], [130, '']);
  });

  it('a killed job is reported, and resumed with no sample lost or doubled', async () => {
    const work = held();
    work.ok('-b -r 3 --detach', env);
    await untilHeld(work);
    cluster.call('scancel', '--full', '--signal=KILL', queued());
    const { status, stderr } = work.faros('--slurm', env);
    assert.equal(status, 1);
    assert.match(stderr, /p: Job \d+ (was cancelled|failed)[^]*-r 3 --slurm takes the rest/);
    work.ok('-r 3 --slurm', env);
    assert.deepEqual(work.values(), { seq: [1, 5, 6], omp: [2, 3, 7] });
  });

  it('a job that fails, or is refused, is reported with the cause and stops no other', () => {
    const work = project({
      broken: program({ build: { seq: 'echo no such header; false' } }),
      refused: program({ slurm: { partition: 'none' } }),
      p: program(),
    });
    const { status, stderr } = work.faros('-b -r 1 --slurm', env);
    assert.equal(status, 1);
    assert.match(stderr, /refused: sbatch: .*invalid partition/);
    assert.match(stderr, /broken: Job \d+ failed[^]*no such header/);
    assert.match(stderr, /2 of 3 programs failed: refused, broken/);
    assert.deepEqual(work.values(), { seq: [1.25], omp: [2.5] });
    assert.ok(!readdirSync(work.at('results/slurm')).some((name) => name.endsWith('.json')));
  });

  it('a job that reaches its time limit is reported, also once Slurm has forgotten it', async () => {
    const work = held();
    work.ok('-b -r 3 --time 10 --detach', env);
    await untilHeld(work);
    const record = work.read('results/slurm/p.json');
    // The shortest limit is a minute. Slurm looks at the limits every 30 seconds.
    cluster.call('scontrol', 'update', `JobId=${queued()}`, 'EndTime=now+1');
    assert.match(work.faros('--slurm', env).stderr, /p: Job \d+ reached its time limit/);

    const { name } = JSON.parse(record);
    work.write('results/slurm/p.json', record.replace(name, 'forgotten'));
    work.write('results/slurm/forgotten.log', work.read(`results/slurm/${name}.log`));
    assert.match(work.faros('--slurm', env).stderr, /p: Job \d+ reached its time limit/);
  });
}
