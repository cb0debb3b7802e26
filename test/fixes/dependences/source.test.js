import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { isIndependenceProven } from '../../../src/fixes/dependences/proof.js';
import { visibleDependence } from '../../../src/fixes/dependences/visible.js';
import { reorder } from '../../../src/fixes/kinds/reorder.js';
import { withParsedLoop } from '../../../src/fixes/propose.js';
import { Loops } from '../../../src/source/loops/index.js';
import { SourceText } from '../../../src/source/text.js';
import { withScratch } from '../../../src/support/scratch.js';
import { inFunction, inLoop } from '../kinds/rewrites.js';

/** What `ask` makes of the first loop. */
async function asked(text, ask, file = 'a.c') {
  const bytes = Buffer.from(text);
  const [loop] = (await Loops.of(file, new SourceText(bytes))).all;
  const toolchain = { family: 'llvm', language: 'c', flags: [], hasOpenMP: false };
  return withParsedLoop(
    { finding: { path: file, loop }, toolchain, read: () => bytes },
    async (miss) => ask(miss),
  );
}

const answerFor = (text, file) =>
  asked(
    text,
    ({ parsed }) =>
      visibleDependence(parsed) ?? (isIndependenceProven(parsed) ? 'refuted' : 'unknown'),
    file,
  );

const macros = `#define MAX(x, y) ((x) >= (y) ? (x) : (y))
#define NEXT(x) ((x)++)
#define AT(x) (*(x))
#define LEFT(x) a[x - 1]
`;
const loop = (statement) =>
  macros + inLoop([statement], 'int n, int k, int *x, float *p, struct s *g');

describe('dependences in a source', () => {
  for (const [statement, expected] of [
    ['a[i] = a[i - 1];', '`a[i - 1]` reads what `a[i]` wrote 1 iteration earlier.'],
    ['a[i] = a[i + 3];', '`a[i]` overwrites what `a[i + 3]` read 3 iterations earlier.'],
    ['a[2 * i] = a[i];', '`a[i]` reads what `a[2 * i]` wrote in an earlier iteration.'],
    ['a[i] = a[n / 2];', '`a[n / 2]` reads what `a[i]` wrote in an earlier iteration.'],
    ['a[i] = a[n - i];', '`a[n - i]` reads what `a[i]` wrote in an earlier iteration.'],
    ['int j = i - 1; a[i] = a[j];', '`a[j]` reads what `a[i]` wrote 1 iteration earlier.'],
    [
      'p[i * k] = p[(i - 2) * k];',
      '`p[(i - 2) * k]` reads what `p[i * k]` wrote 2 iterations earlier.',
    ],
    ['g->at(i) = g->at(i - 1);', '`g->at(i - 1)` reads what `g->at(i)` wrote 1 iteration earlier.'],
    [
      'if (b[i] > 0) a[i] = a[i - 1];',
      '`a[i - 1]` reads what `a[i]` wrote 1 iteration earlier, if both run.',
    ],
    [
      'a[2 * i] = a[n];',
      'For some lengths of the loop, `a[n]` reads what `a[2 * i]` wrote in an earlier iteration.',
    ],
    ['a[k] += b[i];', 'Every iteration updates `a[k]`.'],
    ['g->total += b[i];', 'Every iteration updates `g->total`.'],
    ['a[2 * i] = a[2 * i + 1];', 'refuted'],
    ['a[i] = a[0];', 'refuted'],
    ['a[i + n] = a[i];', 'refuted'],
    ['m[i][k] = m[i - 1][k + 1];', 'refuted'],
    ['for (int j = 0; j < 9; j++) m[i][j] += m[i][0];', 'refuted'],
    ['a[i] = a[i + k];', 'unknown'],
    ['a[x[i]] += 1;', 'unknown'],
    ['a[(char)i] += 1;', 'unknown'],
    ['a[i] = p[i];', 'unknown'],
    ['a[i] = next(i);', 'unknown'],
    ['a[i] = MAX(b[i], sqrt(c[i]));', 'refuted'],
    ['a[i] = NEXT(k);', 'unknown'],
    ['a[i] = AT(x + i);', 'unknown'],
    ['a[i] = LEFT(i);', 'unknown'],
    ['g = g->next; g->total += 1;', 'unknown'],
  ]) {
    it(`${statement} gives: ${expected}`, async () => {
      assert.equal(await answerFor(loop(statement)), expected);
    });
  }

  it('sees one in a loop that cannot be long', async () => {
    const text = inFunction('for (unsigned i = k; i < 20; i++) a[k] += b[i];', 'unsigned k');
    assert.equal(await answerFor(text), 'Every iteration updates `a[k]`.');
  });

  it('follows a pointer into the array that it was set to', async () => {
    const text = inFunction('float *p = a + 2;\nfor (int i = 0; i < n; i++) p[i] = a[i];');
    assert.equal(await answerFor(text), '`a[i]` reads what `p[i]` wrote 2 iterations earlier.');
  });

  it("takes a constant from the project's header, and no other macro", () =>
    withScratch(async (folder) => {
      writeFileSync(path.join(folder, 'sizes.h'), '#define LAG 4\n#define BACK i - 1\n');
      const answer = (statement) =>
        answerFor(`#include "sizes.h"\n${loop(statement)}`, path.join(folder, 'a.c'));
      assert.equal(
        await answer('a[i + LAG] = a[i];'),
        '`a[i]` reads what `a[i + LAG]` wrote 4 iterations earlier.',
      );
      assert.equal(await answer('a[i] = b[BACK];'), 'unknown');
    }));
});

describe('the promise of a rewrite', () => {
  const promisesFor = (parameters, bound = 'n') =>
    asked(
      inLoop(['a[i] *= 2;', 'b[i] += a[i + 1];'], parameters).replace('< n', `< ${bound}`),
      (miss) => reorder.make(miss).promises,
    );
  const apart = { kind: 'no-overlap', pointers: ['a', 'b'] };

  it('is none for arrays and `restrict` pointers', async () => {
    assert.deepEqual(await promisesFor('int n'), []);
    assert.deepEqual(await promisesFor('int n, float *restrict a, float *b'), []);
  });

  it('names an array of a class that is not in sight', async () => {
    assert.deepEqual(await promisesFor('int n, Ring &a, float *restrict b'), [
      { kind: 'no-overlap', pointers: ['a'] },
    ]);
  });

  it('names pointers that may overlap, and a bound that they may reach', async () => {
    assert.deepEqual(await promisesFor('int n, float *a, float b[]'), [apart]);
    assert.deepEqual(await promisesFor('struct s *g, float *a, float *b', 'g->n'), [
      apart,
      { kind: 'unchanged', values: ['g->n'] },
    ]);
  });
});
