import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { Analysis } from '../../src/findings/analysis.js';
import { compareBuilds } from '../../src/findings/compare.js';
import { LineMap } from '../../src/source/line-map.js';
import { findBuilds } from '../../src/remarks/builds.js';
import { SourceResolver } from '../../src/remarks/paths.js';
import { folderWith } from '../support/cli.js';
import { clangVersions, compile } from '../support/compilers.js';
import { scale, stencil, sum } from '../support/sources.js';

/** Each side is compiled in a folder of its own. */
async function side({ text, rewrite, ...options }) {
  const folder = folderWith({ 'a.c': text });
  const remarks = compile(folder, 'a.c', options);
  if (rewrite) writeFileSync(remarks, rewrite(readFileSync(remarks, 'utf8')));
  const [build] = await findBuilds([remarks]);
  return Analysis.of(build, new SourceResolver({ roots: [path.dirname(remarks)] }));
}

async function changes(common, before, after) {
  const sides = [await side({ ...common, ...before }), await side({ ...common, ...after })];
  return (await compareBuilds(...sides)).changes;
}

const told = async (...args) =>
  (await changes(...args)).map(({ change, topic, line }) => `${change} ${topic} ${line}`);
const flags = (...list) => ({ flags: list });
const omp = flags('-fopenmp');

for (const version of clangVersions) {
  describe(`comparing builds of clang ${version}`, () => {
    it('names a lost loop with its reason, and the reverse a gain', async () => {
      const [lost, ...others] = await changes({ version, text: stencil }, {}, omp);
      assert.deepEqual([lost.change, lost.line, others], ['lost', 4, []]);
      assert.equal(lost.title, 'vectorized in before, not in after: array bounds unknown');
      assert.deepEqual(await told({ version, text: stencil }, omp, {}), ['gained vectorization 4']);
    });

    it('sees no change in a loop that moved to its pragma and into an outlined function', async () => {
      const text = scale.replace('  for', '#pragma omp parallel for firstprivate(a, b)\n  for');
      assert.deepEqual(await told({ version, text }, {}, omp), []);
    });

    it('sees no change in other columns, order and repeats', async () => {
      const text = `static inline ${scale}void one(float *a, float *b, int n) { scale(a, b, n); }\n`;
      const more = `${text.replace('  for', '\t\t\tfor')}void two(float *a, float *b, int n) { scale(b, a, n + 1); }\n`;
      assert.deepEqual(await told({ version }, { text }, { text: more }), []);
    });

    it('calls another width a change', async () => {
      const [change] = await changes(
        { version, text: scale },
        {},
        flags('-mprefer-vector-width=128'),
      );
      assert.equal(change.change, 'changed');
      assert.match(change.title, /^vectorized 8×\d in before; vectorized 4×\d in after$/);
    });

    it('calls another reason a change', async () => {
      const text = `void g(void);\n${sum.replace('total += a[i];', '{ total += a[i]; CALL; }')}`;
      const found = await told({ version, text }, flags('-DCALL='), flags('-DCALL=g()'));
      assert.deepEqual(found, ['changed vectorization 4']);
    });

    it('calls a memcpy against a vector loop a change, and no loss', async () => {
      const text = scale.replace('2 * ', '');
      const [change] = await changes({ version, text }, {}, flags('-fno-builtin'));
      assert.equal(change.change, 'changed');
      assert.match(change.title, /^replaced by memcpy in before; vectorized/);
    });

    describe('a memcpy against a fully unrolled copy', () => {
      const copy = (count) => `void rows(int m, int n, float *R a, float *R b) {
#pragma omp parallel for
  for (int j = 0; j < m; j++)
    for (int i = 0; i < ${count}; i++)
      a[j * n + i] = b[j * n + i];
}
`;
      const apart = (...more) => flags('-DR=restrict', ...more);
      const common = { version, text: copy(16) };

      it('is a loss where each store may change the next load', async () => {
        const [lost, ...others] = await changes(common, apart(), apart('-fopenmp'));
        assert.deepEqual([lost.change, lost.line, others], ['lost', 4, []]);
        assert.match(
          lost.title,
          /^replaced by memcpy in before, not in after: unrolled into scalar/,
        );
        assert.deepEqual(await told(common, apart('-fopenmp'), apart()), [
          'gained vectorization 4',
        ]);
      });

      it('is a change where the unrolled statements can be packed', async () => {
        const found = await told(common, apart(), apart('-fno-builtin'));
        assert.deepEqual(found, ['changed unrolling 4']);
      });

      it('is a change where the copy is short', async () => {
        const found = await told({ version, text: copy(3) }, apart(), apart('-fopenmp'));
        assert.deepEqual(found, ['changed unrolling 4']);
      });
    });

    it('does not count silence as a loss', async () => {
      const text = `${sum}#ifndef LESS\n${scale}#endif\n`;
      assert.deepEqual(await told({ version, text }, {}, flags('-DLESS')), []);
    });

    it('ranks lost inlining under lost vectorization, and ignores a cost that only shifts', async () => {
      const terms = Array.from({ length: 12 }, (_, i) => `x = x * x + y / (x + ${i});`).join(' ');
      const text = `float poly(float x, float y) { ${terms} return x; }\nfloat use(float x) { return poly(x, x) + 1; }\n${sum}`;
      const threshold = (value) => ['-mllvm', `-inline-threshold=${value}`];
      const found = await told(
        { version, text },
        flags('-fassociative-math', '-fno-signed-zeros', '-fno-trapping-math'),
        flags(...threshold(0)),
      );
      assert.deepEqual(found, ['lost vectorization 5', 'lost inlining 2']);
      assert.deepEqual(
        await told({ version, text }, flags(...threshold(0)), flags(...threshold(5))),
        [],
      );
    });

    it('tells of another unrolling, where the verdict is the same', async () => {
      const text = sum.replace('  for', '#pragma unroll COUNT\n  for');
      const found = await told({ version, text }, flags('-DCOUNT=2'), flags('-DCOUNT=4'));
      assert.deepEqual(found, ['changed unrolling 4']);
    });

    it('tells of a load that is no longer hoisted', async () => {
      const text =
        'void f(float *R a, float *R k, int n) {\n  for (int i = 1; i < n; i++)\n    a[i] = a[i - 1]\n      * *k;\n}\n';
      const common = (...more) => flags('-fno-vectorize', '-fno-unroll-loops', ...more);
      const found = await told({ version, text }, common('-DR=restrict'), common('-DR='));
      assert.deepEqual(found, ['lost hoisting 4']);
    });

    it('tells of spills that appear in a loop', async () => {
      const each = (line) => Array.from({ length: 14 }, (_, i) => line(i)).join(' ');
      const text = `void f(double *restrict out, const double *a, int n) {
  ${each((i) => `double s${i} = a[${i}], t${i} = a[${i + 20}];`)}
  for (int i = 0; i < n; i++) { ${each((i) => `s${i} = s${i} * a[i] + t${(i + 1) % 14}; t${i} = t${i} / s${i};`)} }
  *out = ${each((i) => `s${i} * t${i} +`)} 0;
}`;
      const common = (...more) => flags('-fno-slp-vectorize', '-fno-unroll-loops', ...more);
      assert.deepEqual(await told({ version, text }, common('-mavx512f'), common()), [
        'changed spills 3',
      ]);
    });

    it('follows loops across an edit', async () => {
      const edited = `// one\n// two\n${sum.replace('  for', '#pragma clang loop vectorize(enable)\n  for')}\n${scale}`;
      const found = await told({ version }, { text: sum + scale }, { text: edited });
      assert.deepEqual(found, ['gained vectorization 6']);
    });
  });
}

describe('comparing builds', () => {
  it('finds no loss between compilers that agree', async () => {
    const found = await told({ text: scale + sum }, { version: 14 }, { version: 22 });
    assert.deepEqual(
      found.filter((change) => !change.startsWith('changed')),
      [],
    );
  });

  it('puts the hottest regression first', async () => {
    const text = sum + sum.replace('sum(', 'hot(');
    const rewrite = (yaml) => yaml.replace(/^Function: +hot$/gm, '$&\nHotness:         900');
    const found = await told({ text, rewrite }, flags('-ffast-math'), {});
    assert.deepEqual(found, ['lost vectorization 9', 'lost vectorization 3']);
  });

  it('maps each unchanged line to an equal line, in order', () => {
    const lines = fc.array(fc.constantFrom('a', 'b', 'c', '', '}'), { maxLength: 30 });
    const property = fc.property(lines, lines, (before, after) => {
      const map = new LineMap(before, after);
      const pairs = before.map((_, i) => [i + 1, map.same(i + 1)]).filter(([, to]) => to);
      return pairs.every(
        ([from, to], i) => before[from - 1] === after[to - 1] && to > (pairs[i - 1]?.[1] ?? 0),
      );
    });
    fc.assert(property, { seed: 7 });
  });
});
