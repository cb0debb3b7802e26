import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { saveProfiles } from '../../src/profile/store.js';
import { faros, farosJson, folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { profileOf } from '../support/profiles.js';
import { scale, stencil, sum } from '../support/sources.js';

describe('the commands, with a profile', () => {
  let cwd, source;
  const run = (...args) => faros(args, { cwd });
  const saved = ['omp', '--profile', 'saved.json'];

  before(async () => {
    cwd = folderWith({ 'a.c': stencil + scale + sum });
    source = path.join(cwd, 'a.c');
    compile(cwd, 'a.c', { out: 'seq' });
    compile(cwd, 'a.c', { out: 'omp', flags: ['-fopenmp'] });
    const scalar = { samples: 197, vectorShare: 0 };
    const profile = profileOf(source, { '4:5': 700, '12:3': scalar, '3:3': 100, '16:3': 3 });
    await saveProfiles(path.join(cwd, 'saved.json'), [profile]);
  });

  it('why opens with the hot loops, and its JSON has their shares', () => {
    assert.match(
      run('why', ...saved).stdout,
      /^Hot loops, from 1,000 samples by perf, 1.00 s .*\n +70% ±2.8 +a.c:4:5 +✗ not vec.*\n +20% .* in scalar code\n +10% .*a.c:3:3 +· the compiler said nothing\n/,
    );
    const { findings } = farosJson(['why', ...saved, '--min-share', '15%'], { cwd });
    assert.deepEqual(
      findings.filter((f) => f.topic === 'vectorization').map((f) => [f.line, f.share, f.seconds]),
      [
        [4, 0.7, 0.7],
        [12, 0.197, 0.197],
      ],
    );
    assert.ok(findings.every(({ share }) => share >= 0.15));
  });

  it('the reports and SARIF show the share, and SARIF leaves the cold miss out', () => {
    for (const format of ['html', 'markdown', 'github'])
      assert.match(
        run('report', ...saved, '--format', format).stdout,
        /Hot loops[^]*takes 70\\?% of/,
      );
    const { results } = JSON.parse(run('report', ...saved, '--format', 'sarif').stdout).runs[0];
    assert.deepEqual(
      results.map(({ ruleId, properties }) => [ruleId, properties.share]),
      [
        ['missed-vectorization', 0.7],
        ['scalar-copy-runs', 0.197],
      ],
    );
  });

  it('check counts only the misses above --min-share, and never passes for lack of a profile', () => {
    const limit = ['--max-missed', 'vectorization=1'];
    assert.equal(run('check', ...saved, ...limit).status, 1);
    assert.equal(run('check', ...saved, ...limit, '--min-share', '0.01').status, 0);
    const { status, stderr } = run('check', 'omp', ...limit, '--min-share', '0.01');
    assert.equal(status, 2);
    assert.match(stderr, /needs a current profile, and there is none of omp/);
  });

  it('refuse a share above 1, and a profile that could be of either build', () => {
    assert.match(run('why', ...saved, '--min-share', '5').stderr, /such as 0.05 or 5%/);
    const { status, stderr } = run('why', 'seq', 'omp', '--profile', 'saved.json');
    assert.equal(status, 2);
    assert.match(stderr, /Name the remarks of the build that was profiled/);
  });

  it('name a stale profile, and leave it out', () => {
    writeFileSync(source, `${readFileSync(source, 'utf8')}\n`);
    const { stdout, stderr } = run('why', ...saved, '--format', 'json');
    assert.match(stderr, /saved.json is stale, and was left out: a.c changed/);
    assert.ok(JSON.parse(stdout).findings.every((finding) => !('share' in finding)));
  });
});
