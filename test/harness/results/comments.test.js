import assert from 'node:assert/strict';
import { withComments } from '../../../src/harness/results/comments.js';
import { program, project } from '../project.js';

const rewritten = (old, builds) =>
  withComments(
    new Map([['p', new Map(Object.entries(builds))]]),
    Buffer.from(old, 'latin1'),
    'results.yaml',
  ).toString('latin1');

describe("a results file's comments", () => {
  it('stay where they are when -r adds samples', () => {
    const work = project({ p: program() });
    work.ok('-b');
    const [head, tail] = ['# node 7\np:\n  seq:\n  # - 9.5\n  - 1.50 # warm\n', '  # SMT off\n'];
    work.write('results/results-p.yaml', `${head}${tail}  omp: [3] # once\n`);
    work.ok('-r 2');
    assert.equal(
      work.read('results/results-p.yaml'),
      `${head}  - 1.25\n${tail}  omp: [3, 2.5] # once\n`,
    );
  });

  it('stay with the build when its samples move to the history, and when it gets new ones', () => {
    const emptied = rewritten('p:\n  seq:\n  - 1 # cold\n  - 2\n', { seq: [] });
    assert.equal(emptied, 'p:\n  seq: [] # cold\n');
    assert.match(rewritten(emptied, { seq: [1e-7] }), /seq:\s+# cold\n {2}- 1\.e-7\n$/);
  });

  it('keep their bytes and line ends', () => {
    const old = '# \x93\xfa\x96\x7b Gr\xf6\xdfe\r\np:\r\n  seq:\r\n  - 1\r\n';
    assert.equal(rewritten(old, { seq: [1, 2] }), `${old}  - 2\r\n`);
  });

  it('stay in a file that has nothing else, or that only a loose parser reads', () => {
    const plain = 'p:\n  seq:\n  - 1\n  - 2\n';
    assert.equal(rewritten('# to do\n', { seq: [1, 2] }), `# to do\n${plain}`);
    assert.equal(rewritten('p:\n  seq: [\n1, # odd\n]\n', { seq: [1, 2] }), `# odd\n${plain}`);
  });
});

describe('a data file in copy', () => {
  const reader = 'printf "#!/bin/sh\\ncat data/n; echo more >> data/n\\n" > app; chmod +x app';
  const sampled = () => {
    const config = { p: program({ build: { seq: reader }, copy: ['app', 'data'] }) };
    const work = project(config, { 'data/n': 'time 1\n' });
    work.ok('-b -r 1');
    return work;
  };

  it('moves the samples to the history when it changes, and not when a run writes to its copy', () => {
    const work = sampled();
    work.ok('-b -r 2');
    assert.deepEqual(work.values(), { seq: [1, 1] });
    work.write('data/n', 'time 8\n');
    assert.match(work.ok('--update -r 1').stderr, /another data file in copy: 2 samples moved/);
    assert.deepEqual(work.values(), { seq: [8] });
  });

  it('moves no samples that were stored without a record of it', () => {
    const work = sampled();
    const file = 'results/results-p.details.json';
    work.write(file, work.read(file).replace(/"dataHash": "\w+",/, ''));
    work.ok('-b -r 2');
    assert.deepEqual(work.values(), { seq: [1, 1] });
  });
});
