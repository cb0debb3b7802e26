import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { isRunning, program, project, script, until } from '../project.js';

const logging = {
  seq: script('echo seq >> ../log; echo time 1'),
  omp: script('echo omp >> ../log; echo time 2'),
};
const one = (body, changes) =>
  project({ p: program({ build: { seq: script(body) }, ...changes }) });

describe('running', () => {
  it('interleaves the builds after their warm-up, and tops them up', () => {
    const work = project({ p: program({ build: logging, warmup: 1 }) });
    work.ok('-b -r 2');
    assert.equal(work.read('bin/p/log').replaceAll('\n', ' '), 'seq omp seq omp omp seq ');
    work.ok('-r 3 --variant omp --warmup 0');
    work.ok('-r 3');
    assert.deepEqual(work.values(), { seq: [1, 1, 1], omp: [2, 2, 2] });
    assert.deepEqual(
      work.details('seq').samples.map(({ order }) => order),
      [0, 3, 5],
    );
    assert.equal(work.read('bin/p/omp/stdout-2.txt'), 'time 2\n');
  });

  it('records wall time, CPU time and peak memory', () => {
    const input = `-e 'Buffer.alloc(2e8, 1); while (process.cpuUsage().user < 2e5);' && sleep 0.3`;
    const work = one('true', { run: JSON.stringify(process.execPath), input, measure: undefined });
    work.ok('-b -r 1');
    const {
      samples: [sample],
      facts,
    } = work.details('seq');
    assert.equal(sample.value, sample.wallSeconds);
    assert.ok(sample.cpuSeconds >= 0.18 && sample.wallSeconds > 0.3, JSON.stringify(sample));
    assert.ok(sample.peakBytes > 2e8 && sample.peakBytes < 4e8, `${sample.peakBytes}`);
    assert.equal(facts.machine.host, sample.host);
  });

  it('searches stdout and then stderr, however long they are', () => {
    const work = one('yes filler | head -c 40000000; echo time 7.5 >&2; echo time 9 >&2');
    work.ok('-b -r 1');
    assert.deepEqual(work.values().seq, [7.5]);
    assert.equal(statSync(work.at('bin/p/seq/stdout-0.txt')).size, 40_000_000);
  });

  for (const [what, body, expected] of [
    ['an unmatched measure', 'echo took 3', /'time \(\\S\+\)' matches nothing[^]*took 3/],
    ['a measure that is no number', 'echo time 1,5', /finds "1,5", which is no number/],
    ['a failed run', 'echo time 1; echo no input >&2; exit 3', /exited with status 3[^]*no input/],
    ['a crash', 'echo time 1; kill -s SEGV $$', /SIGSEGV/],
  ]) {
    it(`takes no sample from ${what}, and says why`, () => {
      const work = one(body);
      const { status, stderr } = work.faros('-b -r 1');
      assert.equal(status, 1);
      assert.match(stderr, expected);
      assert.ok(!work.has('results/results-p.yaml'));
    });
  }

  it('turns a time into seconds where the output names its unit', () => {
    const build = { a: script('echo 9ms'), b: script('echo 250 µs'), c: script('echo 2 min') };
    const work = project({ p: program({ build, measure: '(\\d+) ?(?P<unit>\\S+)' }) });
    assert.match(work.faros('-b -r 1').stderr, /finds the unit "min", not ns, us, ms or s/);
    assert.deepEqual(work.values(), { a: [0.009], b: [0.00025] });
    const before = one('echo ns: 5', { measure: '(?P<unit>\\w+): (\\d+)' });
    before.ok('-b -r 1');
    assert.deepEqual(before.values(), { seq: [5e-9] });
  });

  it('asks for a build first', () => {
    assert.match(one('true').faros('-r 1').stderr, /Build it first, with -b/);
  });

  it('studies thread counts, and keeps the results file to the first', () => {
    const work = one('echo time $((8 / OMP_NUM_THREADS))', {
      run: 'env OMP_NUM_THREADS=1 ./app',
      threads: [1, 2, 4],
    });
    work.ok('-b -r 1');
    const [{ scaling }] = JSON.parse(work.ok('-r 2 -s --format json').stdout).programs[0].builds;
    assert.deepEqual(
      scaling.map(({ threads, runs, speedup }) => [threads, runs, speedup]),
      [
        [1, 2, 1],
        [2, 2, 2],
        [4, 2, 4],
      ],
    );
    assert.deepEqual(work.values(), { seq: [8, 8] });
  });
});

describe('ending a run', () => {
  const stubborn = 'trap "" TERM; sleep 60 & echo $! > ../pid; wait';
  const detached = 'setsid sleep 60 & echo $! > ../pid; wait';

  it('by its time-out ends even what ignores the request', () => {
    const work = one(stubborn, { timeout: 0.5 });
    const { status, stderr } = work.faros('-b -r 1');
    assert.equal(status, 1);
    assert.match(stderr, /timed out after 0.5 s/);
    return until(() => !isRunning(work.read('bin/p/pid')));
  });

  for (const [how, body, end, expected] of [
    ['Ctrl+C', detached, (child) => child.kill('SIGINT'), 130],
    ['the editor letting go', detached, (child) => child.disconnect(), 130],
    ['killing faros outright', stubborn, (child) => child.kill('SIGKILL'), null],
  ]) {
    it(`by ${how} ends all that it started`, async () => {
      const work = one(body);
      const { child, status } = work.start('-b -r 1');
      await until(() => work.has('bin/p/pid') && work.read('bin/p/pid') !== '');
      assert.ok(isRunning(work.read('bin/p/pid')));
      end(child);
      assert.equal(await status, expected);
      await until(() => !isRunning(work.read('bin/p/pid')));
    });
  }
});
