import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadConfig } from '../../src/harness/config/parse.js';
import { needsFetch } from '../../src/harness/fetch.js';
import { findJob } from '../../src/harness/slurm/job.js';
import { originsOf } from '../../src/remarks/origins.js';
import { faros, farosJson } from '../support/cli.js';
import { releasedProject } from './stored.js';

describe('what the release stored', () => {
  let cwd;
  let program;
  const at = (name) => path.join(cwd, name);
  const read = (name) => readFileSync(at(name), 'utf8');
  const json = (name) => JSON.parse(read(name));
  const ok = (flags) => {
    const { status, stderr } = faros(['-i', 'faros.yaml', ...flags.split(' ')], { cwd });
    assert.equal(status, 0, stderr);
  };

  beforeEach(async () => {
    cwd = releasedProject();
    [program] = (await loadConfig(at('faros.yaml'))).programs;
  });

  it('gives the samples and facts that it gave, and keeps them through a build and more runs', () => {
    const essence = ({ programs: [{ builds }] }) =>
      builds.map(({ name, mean, slowdown, samples, scalingSamples, facts }) => {
        return { name, mean, slowdown, samples, scalingSamples, facts };
      });
    const now = farosJson(['-i', 'faros.yaml', '-s'], { cwd });
    assert.deepEqual(essence(now), essence(json('stats.json')));
    const before = json('results/results-p.details.json').builds;
    assert.equal(before[1].history.length, 1);
    ok('-b -r 4');
    for (const [index, after] of json('results/results-p.details.json').builds.entries()) {
      assert.deepEqual(after.samples.slice(0, -1), before[index].samples);
      assert.deepEqual(after.scalingSamples.slice(0, -1), before[index].scalingSamples);
      assert.deepEqual(after.history, before[index].history);
    }
  });

  it("gives a merged build's origins, and its source as it was compiled", () => {
    const compiled = read('repos/p/a.c');
    appendFileSync(at('repos/p/a.c'), '// edited\n');
    const { files, keptSources, problems } = originsOf(at('reports/p/strict.opt.yaml'));
    assert.deepEqual(problems, []);
    assert.deepEqual(
      files.map(({ origin }) => origin),
      [at('repos/p/strict.opt.yaml')],
    );
    assert.equal(readFileSync(keptSources.get(at('repos/p/a.c')), 'utf8'), compiled);
  });

  it("keeps an incremental build's remarks, by its list of remark files", () => {
    writeFileSync(at('repos/p/strict.o'), '');
    utimesSync(at('repos/p/strict.o'), 1, 1);
    // A checkout gives the file new times, so those in the list are replaced.
    const { mtimeNs, ctimeNs } = statSync(at('repos/p/strict.opt.yaml'), { bigint: true });
    const list = 'reports/p/.strict.files.json';
    writeFileSync(at(list), read(list).replace(/ \d{19} \d{19}"/, ` ${mtimeNs} ${ctimeNs}"`));
    const remarks = read('reports/p/strict.opt.yaml');
    assert.match(remarks, /loop-vectorize/);
    ok('-b --variant strict');
    assert.equal(read('reports/p/strict.opt.yaml'), remarks);
  });

  it('counts as fetched, by its receipt', async () => {
    assert.equal(await needsFetch(cwd, program), false);
    assert.equal(await needsFetch(cwd, { ...program, fetch: ['other'] }), true);
  });

  it('names the Slurm job that it submitted', async () => {
    const job = await findJob(cwd, program);
    assert.deepEqual([job.id, job.cluster, job.runs], ['4711', 'west', 9]);
    assert.deepEqual({ ...job, ...json('results/slurm/p.json') }, job);
  });
});
