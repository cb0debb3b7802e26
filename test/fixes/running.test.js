import assert from 'node:assert/strict';
import { checkKernels } from '../../scripts/bench/fixes/check.js';

const seedsFrom = (first, length) => Array.from({ length }, (_, number) => first + number);

describe('candidates for random kernels', () => {
  it('give the results of their originals', async () => {
    const candidates = [
      ...(await checkKernels({ seeds: seedsFrom(0, 40), compiler: 'clang-19', type: 'float' })),
      ...(await checkKernels({ seeds: seedsFrom(100, 30), compiler: 'g++', type: 'unsigned' })),
    ];
    assert.deepEqual(
      candidates.filter(({ wrong }) => wrong),
      [],
    );
    const names = candidates.flatMap((each) => each.names);
    for (const name of [
      'interchange',
      'reorder',
      'read-early',
      'split-loop',
      'split-range',
      'peel',
    ])
      assert.ok(names.includes(name), `No kernel got ${name}.`);
  }).timeout(180_000);

  it('are caught when they read another element', async () => {
    const tamper = (text) => text.replaceAll('W[i]', 'W[i + 1]');
    const candidates = await checkKernels({
      seeds: seedsFrom(0, 5),
      compiler: 'clang-19',
      type: 'float',
      tamper,
    });
    assert.ok(candidates.some(({ wrong }) => wrong));
  });
});
