import assert from 'node:assert/strict';
import { applied, copyLoopUnder } from './support.js';

describe('a loop with one directive for an accelerator and one for the host', () => {
  const under = (host) =>
    copyLoopUnder(
      `#ifdef GPU\n  #pragma omp target teams distribute parallel for simd\n  #else\n  ${host}\n  #endif`,
    );

  for (const [name, added] of [
    ['simd', 'simd'],
    ['firstprivate', 'firstprivate(a, b, n)'],
  ]) {
    it(`gets ${name} on the host's`, async () => {
      const { text } = await applied(name, under('#pragma omp parallel for'), {
        flags: ['-fopenmp'],
      });
      assert.equal(text, under(`#pragma omp parallel for ${added}`));
    });
  }
});
