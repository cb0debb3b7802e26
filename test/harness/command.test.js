import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { faros, folderWith, whateverTheLoad } from '../support/cli.js';
import { program, project, script } from './project.js';

const three = () =>
  project({ alpha: program({ tags: ['x'] }), beta: program({ tags: ['y'] }), gamma: program() });

describe('the harness command', () => {
  it("takes FAROS's long flags, and keeps standard output to the result", () => {
    const work = project({
      p: program({
        build: { seq: `echo noise; ${script('echo time 1.25')}`, omp: script('echo time 2.5') },
      }),
    });
    const { stdout, stderr } = work.ok(
      '--fetch --build --run 3 --stats --verbose --programs all --format json',
    );
    const { schema, programs } = JSON.parse(stdout);
    const builds = programs[0].builds.map(({ name, runs, mean, median, slowdown }) => [
      name,
      runs,
      mean,
      median,
      slowdown,
    ]);
    assert.deepEqual(
      [schema, builds],
      [
        1,
        [
          ['seq', 3, 1.25, 1.25, 1],
          ['omp', 3, 2.5, 2.5, 2],
        ],
      ],
    );
    assert.match(stderr, /^noise$/m);
  });

  it('ranks the highest first where the config says so', () => {
    const { stdout } = project({ p: program({ better: 'higher', unit: 'GB/s' }) }).ok('-b -r 1 -s');
    assert.match(stdout, /^seq : {4}1\.250 GB\/s, slowdown\/omp: {4}2\.000$/m);
  });

  it('selects by name, tag and build', () => {
    const work = three();
    work.ok('-b -p gamma -t x --variant omp');
    assert.deepEqual(readdirSync(work.at('bin')), ['alpha', 'gamma']);
    assert.deepEqual(readdirSync(work.at('bin/alpha')), ['omp']);
  });

  it('selects by pattern, and takes an exact name as it is', () => {
    const names = ['b+tree', 'NPB-BT', 'NPB-CG', 'x[1]', 'x1'];
    const work = project(Object.fromEntries(names.map((name) => [name, program()])));
    const chosen = (pattern) =>
      JSON.parse(work.ok(`--format json -p ${pattern}`).stdout).programs.map(({ name }) => name);
    assert.deepEqual(chosen('NPB-* b+t*'), ['NPB-BT', 'NPB-CG', 'b+tree']);
    assert.deepEqual(chosen('NPB-{CG,EP} x[1]'), ['NPB-CG', 'x[1]']);
  });

  it('runs a program that has no compile step', () => {
    const work = project(
      { p: program({ build: undefined, run: 'sh app' }) },
      { app: 'echo time 3' },
    );
    const { stdout, stderr } = work.ok('-b -r 1 --format json');
    assert.doesNotMatch(whateverTheLoad(stderr), /warning/);
    const [{ name, mean, facts }] = JSON.parse(stdout).programs[0].builds;
    assert.deepEqual([name, mean, facts.compileSeconds], ['default', 3, undefined]);
  });

  it('compares with the build that is asked for', () => {
    const { stdout } = project({ p: program() }).ok('-b -r 1 -s --reference omp');
    assert.match(stdout, /seq : +1.250 s, slowdown\/omp: +0.500/);
  });

  it('plans a whole suite without a word on standard error', () => {
    const many = Array.from({ length: 38 }, (_, index) => [`p${index}`, program()]);
    const { stdout, stderr } = project(Object.fromEntries(many)).ok('-d -b');
    assert.deepEqual([stdout.match(/^Would build/gm).length, stderr], [76, '']);
  });

  it("writes in the working directory, and builds one's own project beside the config", () => {
    const [work, cwd] = [project({ p: program() }), folderWith()];
    assert.equal(faros(['-i', work.at('faros.yaml'), '-b'], { cwd }).status, 0);
    assert.ok(work.has('app') && !work.has('bin'));
    assert.deepEqual(readdirSync(cwd), ['bin', 'reports', 'results']);
  });

  it('touches nothing in a dry run', () => {
    const work = project({ p: program({ fetch: 'mkdir src', build_dir: 'src', input: '64' }) });
    assert.match(
      work.ok('-d -f -b -g -r 2 -s -o out.txt').stdout,
      /mkdir src[^]*chmod[^]*reports[^]*\.\/app 64/,
    );
    assert.deepEqual(readdirSync(work.folder), ['faros.yaml']);
  });

  it('writes reports between building and running, and fails if there is nothing to report on', () => {
    const clang = (level) =>
      `clang-19 -O${level} -g -fsave-optimization-record -c a.c && ${script(`echo time ${level}`)}`;
    const work = project(
      { p: program({ build: { seq: clang(1), omp: clang(2) } }) },
      { 'a.c': 'int f(int x) { return x; }' },
    );
    assert.equal(work.faros('-g').status, 1);
    assert.match(work.ok('-r 1 -g -b').stderr, /Building[^]*Writing the reports[^]*Running/);
    assert.ok(work.has('reports/p/html-seq-omp-all/index.html'));
  });

  it('goes on after a program fails, and names it', () => {
    const work = project({
      bad: program({ build: { seq: 'echo no luck; false' } }),
      good: program(),
    });
    const { status, stdout, stderr } = work.faros('-b -r 1 -s');
    assert.equal(status, 1);
    assert.match(stderr, /no luck[^]*1 of 2 programs failed: bad\n$/);
    assert.match(stdout, /good # runs/);
  });

  it('names the file, line and key of a mistake, and minds only the selected programs', () => {
    const work = project({ bad: { warmup: 'some', ...program() }, good: program() });
    const { status, stderr } = work.faros('-b');
    assert.equal(status, 2);
    assert.match(stderr, /faros.yaml:2:3: bad.warmup: Expected a whole number/);
    assert.ok(work.has('bin/good'));
    assert.doesNotMatch(work.ok('-s -p good').stderr, /warmup/);
  });

  for (const [flags, expected] of [
    ['-b -p alhpa', /no program named alhpa. Did you mean alpha\?/],
    ['-b -t z', /no tag named z/],
    ['-b --variant opm', /Did you mean omp\?/],
    ['-b -p z*', /No program matches z\*/],
    ['-s --reference opm', /Did you mean omp\?/],
    ['-r 1 --format lnt', /Name it with --revision/],
    ['-r many', /Expected a whole number/],
    ['-b beta', /use -p beta/],
    ['-p beta', /Say what to do with beta/],
    ['-b -i none.yaml', /none.yaml: there is no such file/],
  ]) {
    it(`explains ${flags}`, () => {
      const { status, stderr } = three().faros(flags);
      assert.equal(status, 2);
      assert.match(stderr, expected);
    });
  }

  it('prints help without arguments, and the nearest command for a mistyped one', () => {
    assert.match(faros([]).stdout, /^Usage: faros -i CONFIG/);
    for (const args of [['hlep'], ['hlep', 'src', '--all']]) {
      const { status, stderr } = faros(args);
      assert.equal(status, 2);
      assert.match(stderr, /Unknown command hlep. Did you mean help\?/);
    }
  });
});
