import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { timings } from '../../src/ide/timings.js';
import { folderWith } from '../support/cli.js';
import { filesOf, litFilesOf, pair } from '../webview/results.js';

describe("the worker's timings", () => {
  let at, source;
  const board = (more) => timings.timingBoard({ source, ...more });
  const open = (programs) => {
    const folder = folderWith({ ...filesOf(programs), ...litFilesOf({ O2: 2, O3: 1 }) });
    at = (name) => path.join(folder, name);
    source = { config: at('faros.yaml') };
  };
  beforeEach(() => open({ a: pair(2), b: pair(0.5) }));

  it('give all programs, the one that is asked for, or the only one', async () => {
    assert.equal((await board()).overview.rows.length, 2);
    assert.equal((await board({ program: 'b' })).detail.name, 'b');
    assert.equal((await board({ program: 'gone' })).detail, undefined);
    open({ c: pair(2) });
    assert.equal((await board()).detail.name, 'c');
  });

  it('have a stamp that changes with a sample, and only then', async () => {
    const stamp = await timings.timingStamp({ source });
    await board();
    assert.equal(await timings.timingStamp({ source }), stamp);
    writeFileSync(at('results/results-a.yaml'), 'a: {seq: [1], omp: [7]}');
    assert.notEqual(await timings.timingStamp({ source }), stamp);
    assert.equal((await board()).overview.rows[0].slowdown, 7);
  });

  it("keep one program's unreadable results from costing the others", async () => {
    writeFileSync(at('results/results-a.yaml'), 'a: [');
    const { overview, problems } = await board();
    assert.deepEqual(
      overview.rows.map((row) => row.program),
      ['b'],
    );
    assert.deepEqual(overview.notRun, []);
    assert.match(problems.join(), /results-a\.yaml/);
    assert.deepEqual((await board({ program: 'b' })).problems, []);
  });

  it('name the mistake in a program, and show no other in its place', async () => {
    appendFileSync(source.config, '  warmup: never\n');
    const { detail, problems } = await board({ program: 'b' });
    assert.equal(detail, undefined);
    assert.match(problems.join(), /^faros\.yaml:\d+:3: b\.warmup: Expected a whole number/);
  });

  it('export the programs in view, against the chosen reference', async () => {
    const exported = async (more) =>
      JSON.parse(await timings.timingExport({ source, ...more }, 'json')).programs.map(
        ({ name, reference }) => `${name} ${reference}`,
      );
    assert.deepEqual(await exported(), ['a seq', 'b seq']);
    assert.deepEqual(await exported({ program: 'a', reference: 'omp' }), ['a omp']);
  });

  it("read lit's results, and say what is wrong with another file", async () => {
    source = { lit: [at('lit/O2'), at('lit/O3')] };
    assert.equal((await board()).overview.headline, 'O3 against O2: 3 faster');
    source = { lit: [at('results/results-a.details.json')] };
    assert.match((await board()).problems.join(), /is not what llvm-lit -o writes/);
  });
});
