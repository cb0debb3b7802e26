import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { tunedSource } from '../../src/ide/tuned-source.js';

const two = `void f(float *a, int n) {
  for (int i = 0; i < n; i++) a[i] = 0;
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    a[i] += 1;
}
`;
const simd = '#pragma omp simd\n';
const comment = '  // faros: expect vectorized\n';

/** A fix is `[line, column, ...edits]`, and an edit is `[line, count, text]`. */
async function tuned(source, given, { path = '/a.c', addsExpectations = false, now } = {}) {
  const fixes = given.map(([line, column, ...edits]) => ({
    ...{ path, line, column, isVectorized: true },
    edits: edits.map(([line, count, text]) => ({ path, line, count, text })),
  }));
  const hash = createHash('sha256').update(source, 'latin1').digest('hex');
  const bytes = Buffer.from(now ?? source, 'latin1');
  const result = await tunedSource({ path, bytes, hash, fixes, addsExpectations });
  return result && [result.bytes.toString('latin1'), result.expected.map(({ line }) => line)];
}

describe('a source with the ticked edits', () => {
  const first = [2, 3, [2, 0, simd]];
  const second = [4, 3, [3, 1, '#pragma omp parallel for simd\n']];
  const both = two.replace('parallel for', '$& simd').replace('  for', `${simd}$&`);

  it('has each edit at its line of the unedited text, and one that fixes share only once', async () => {
    assert.deepEqual(await tuned(two, [first, second, first]), [both, []]);
  });

  it('is refused if the text is not the one that was tuned', async () => {
    assert.equal(await tuned(two, [first], { now: `\n${two}` }), undefined);
  });

  it('has a comment above the directives of each loop', async () => {
    assert.deepEqual(await tuned(two, [first, second], { addsExpectations: true }), [
      both.replaceAll('#pragma', `${comment}$&`),
      [2, 4],
    ]);
  });

  it('has no second comment, and none for a loop that was split', async () => {
    const source = two.replace('#pragma', `${comment}$&`);
    const added = '  for (int i = 0; i < 2; i++) a[i] = 1;\n';
    const fixes = [
      [2, 3, [2, 0, added]],
      [5, 3, [6, 1, '    a[i] += 1.f;\n']],
    ];
    assert.deepEqual(await tuned(source, fixes, { addsExpectations: true }), [
      source.replace('  for', `${added}$&`).replace('+= 1', '$&.f'),
      [5],
    ]);
  });

  it('keeps the bytes and line ends of fixed-form Fortran, and comments in the first column', async () => {
    const source = 'c caf\xe9\r\n      do i = 1, n\r\n        a(i) = 0\r\n      end do\r\n';
    const fixes = [[2, 7, [2, 0, '!$omp simd\r\n']]];
    assert.deepEqual(await tuned(source, fixes, { path: '/a.f', addsExpectations: true }), [
      source.replace('\n', () => '\n! faros: expect vectorized\r\n!$omp simd\r\n'),
      [2],
    ]);
  });
});
