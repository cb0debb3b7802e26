import assert from 'node:assert/strict';
import { offeredThreads } from '../../src/harness/run/threads.js';
import { summarize } from '../../src/timing/summary.js';
import { build } from '../webview/results.js';

/** `order` has a letter for each sample, which names its build. */
function doubtsOf(order, more = () => ({}), facts = {}) {
  const samples = [...order].map((name, index) => ({
    name,
    value: 1,
    order: index,
    finishedAt: 'then',
    ...more(index),
  }));
  const builds = [...new Set(order)].map((name) =>
    build(
      name,
      samples.filter((sample) => sample.name === name),
      { facts },
    ),
  );
  const { doubts, warnings } = summarize({
    name: 'p',
    unit: 's',
    better: 'lower',
    builds,
    warnings: [],
  });
  assert.equal(warnings.length, doubts.length);
  return doubts;
}

describe('doubts about a verdict', () => {
  it('arise when the builds were sampled one after the other', () => {
    assert.deepEqual(doubtsOf('aaabbb'), [
      { kind: 'not-interleaved', builds: ['b'], reference: 'a' },
    ]);
    for (const order of ['abbaab', 'abccbaabc', 'aaabbbbaabba'])
      assert.deepEqual(doubtsOf(order), []);
  });

  it('arise when a run mostly waits, but not when it is short or parallel', () => {
    const of = (wallSeconds, cpuSeconds) => doubtsOf('aaa', () => ({ wallSeconds, cpuSeconds }));
    assert.deepEqual(of(3, 1), [{ kind: 'waiting', build: 'a', wallSeconds: 3, cpuSeconds: 1 }]);
    assert.deepEqual([of(1.2, 1), of(1, 4), of(0.009, 0), of(3)].flat(), []);
  });

  it('arise when the thread count changed between samples', () => {
    const facts = { code: { hash: 'x', openmp: 'present' } };
    assert.deepEqual(
      doubtsOf('aaa', (index) => ({ offeredThreads: index ? 4 : 1 }), facts),
      [{ kind: 'mixed-threads', build: 'a', counts: [1, 4] }],
    );
  });
});

describe('the threads that a run is offered', () => {
  it("are the command's, or else the environment's, and unknown where others decide", () => {
    const env = { OMP_NUM_THREADS: '4,2' };
    assert.equal(offeredThreads('env OMP_NUM_THREADS="12" ./a', env), 12);
    assert.equal(offeredThreads('./a', env), 4);
    assert.equal(offeredThreads('OMP_NUM_THREADS=$N ./a', env), undefined);
    assert.equal(offeredThreads('mpirun -n 2 ./a', {}), undefined);
  });
});
