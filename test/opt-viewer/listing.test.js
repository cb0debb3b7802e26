import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { toYaml } from '../../src/remarks/yaml/writer.js';
import { listing } from '../../src/opt-viewer/listing.js';
import { respelled } from '../../src/opt-viewer/listing/names.js';
import { folderWith } from '../support/cli.js';
import { clangVersions, compile } from '../support/compilers.js';

const c = `
static inline float twice(float x) { return 2 * x; }
float other(float);
static inline void fill(float *a, int n) {
\tfor (int i = 0; i < n; i++) a[i] = twice(a[i]) + twice(i);
}

void f(float *a) { fill(a, 4); }
void many(float *a, int n) { fill(a, n); a[0] = other(twice(a[1])); }
`;

const cpp = `#include "sum.h"
namespace grid { template <class T> struct Box { T v; }; }
int whole(int *a, int n) { return sum<int, 0>(a, n, [](int x) { return x; }); }
double real(double *a) { return sum<double, 4>(a, 0, [](double x) { return x * x; }); }
long boxed(grid::Box<grid::Box<long>> *a, int n) {
  return sum<long, 0>(a, n, [](auto &box) { return box.v.v; });
}`;

const header = `template <class R, unsigned long N, class T, class F>
__attribute__((noinline)) R sum(T *a, int n, F f) {
  R s = 0;
  for (int i = 0; i < (N ? N : n); i++) s += f(a[i]);
  return s;
}
`;

const optionSets = [
  [[], {}],
  [['-s'], { succinct: true }],
  [['--no-demangle'], { demangle: false }],
];

/** Gives the listing without options. */
async function assertSameAsLlvm(folder, remarks, sets = optionSets) {
  const texts = [];
  for (const [flags, options] of sets) {
    const theirs = execFileSync('llvm-opt-report-22', ['-r', folder, ...flags, remarks]);
    const ours = await listing([{ path: remarks }], { sourceRoot: folder, ...options });
    assert.equal(ours.toString('latin1'), theirs.toString('latin1'));
    texts.push(ours.toString());
  }
  return texts[0];
}

const failsInLlvm = (...args) => assert.notEqual(spawnSync('llvm-opt-report-22', args).status, 0);

describe('the listing', () => {
  for (const version of clangVersions) {
    it(`equals llvm-opt-report's for C and C++ templates from clang ${version}`, async () => {
      const folder = folderWith({ 'a.c': c, 'b.cpp': cpp, 'sum.h': header });
      const ofC = await assertSameAsLlvm(folder, compile(folder, 'a.c', { version }));
      assert.match(ofC, /\[\[[^]*V8,[^]*\^\n/);
      const ofCpp = await assertSameAsLlvm(`${folder}/`, compile(folder, 'b.cpp', { version }));
      assert.match(ofCpp, /> .*double sum<double, 4ul, /);
    });
  }

  it('copies any bytes of a source as llvm-opt-report does', async () => {
    const folder = folderWith({ 'a b.c': c });
    const remarks = compile(folder, 'a b.c');
    const texts = [
      '',
      '\n',
      `\xef\xbb\xbf// \xe9\r${c}\n\n`,
      c.replaceAll('\n', '\r\n'),
      `${c}\0x\ny`,
      c.trimEnd(),
    ];
    for (const text of texts) {
      writeFileSync(path.join(folder, 'a b.c'), text, 'latin1');
      await assertSameAsLlvm(folder, remarks, optionSets.slice(0, 1));
    }
  });

  it("equals llvm-opt-report's for any mix of markers, columns and functions", async () => {
    const folder = folderWith({ 'a.c': 'one\ntwo\n', 'B.c': 'three\n'.repeat(10) });
    const remarks = path.join(folder, 'any.opt.yaml');
    const count = fc.constantFrom('1', '4', '16');
    const record = fc.record({
      tag: fc.constantFrom('Passed', 'Passed', 'Missed', 'Analysis'),
      pass: fc.constantFrom('inline', 'loop-unroll', 'loop-vectorize', 'licm'),
      function: fc.constantFrom('main', '_Z1gi', 'größe', '_RNvC1a1f'),
      location: fc.record({
        file: fc.constantFrom('a.c', 'B.c'),
        line: fc.nat(2),
        column: fc.constantFrom(1, 2, 10),
      }),
      counts: fc.tuple(count, count, count),
    });
    const property = fc.asyncProperty(
      fc.array(record, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.boolean(),
      async (records, isScalable) => {
        const withArgs = records.map(({ counts: [width, interleave, unroll], ...rest }) => ({
          ...rest,
          name: 'Any',
          args: [
            { key: 'VectorizationFactor', value: (isScalable ? 'vscale x ' : '') + width },
            { key: 'InterleaveCount', value: interleave },
            { key: 'UnrollCount', value: unroll },
          ],
        }));
        writeFileSync(remarks, withArgs.map(toYaml).join(''));
        const canRead = spawnSync('llvm-opt-report-22', ['-r', folder, remarks]).status === 0;
        fc.pre(canRead); // It aborts where a scalable width is wider than its column.
        await assertSameAsLlvm(folder, remarks, optionSets.slice(0, 2));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("spells common names as LLVM does, without LLVM's demangler", () => {
    const symbols = [
      ...['main', 'f', '_Z1gi.omp_outlined.1', '_Z3getIdEPT_m', '_Z4zeroIiET_v', '_Z1fILm4EEvv'],
      ...['_Z1fI3BoxIS0_IlEEEvT_', '_ZN3BoxIdEC2IllEET_T0_', '_ZZ1fvENKUliE0_clEi', '_Z4showRSo'],
    ];
    const theirs = execFileSync('llvm-cxxfilt-22', ['--types', ...symbols], { encoding: 'utf8' });
    assert.deepEqual(symbols.map(respelled), theirs.trimEnd().split('\n'));
  });

  describe('where llvm-opt-report fails', () => {
    it('reads past the empty pass of a requested loop', async () => {
      const asked = '#pragma clang loop vectorize(enable)\nfor (int i = 0; i < n; i++) other(i);';
      const folder = folderWith({ 'a.c': `${c}void asked(int n) {\n${asked}\n}\n` });
      const remarks = compile(folder, 'a.c');
      failsInLlvm('-r', folder, remarks);
      assert.match(String(await listing([{ path: remarks }], { sourceRoot: folder })), /V8,/);
    });

    it('finds each source from its remark file, and keeps two of one name apart', async () => {
      const folder = folderWith({ 'x/a.c': `// x${c}`, 'y/a.c': `// y${c}` });
      const files = ['x', 'y'].map((sub) => ({ path: compile(path.join(folder, sub), 'a.c') }));
      failsInLlvm(files[0].path);
      assert.match(
        String(await listing(files)),
        /^< .*x.a\.c\n.*\/\/ x\n[^]*< .*y.a\.c\n.*\/\/ y\n/,
      );
    });

    it('lists the markers of a missing source, and says how to find it', async () => {
      const folder = folderWith({ 'gone.c': c });
      const remarks = compile(folder, 'gone.c');
      rmSync(path.join(folder, 'gone.c'));
      const problems = [];
      const text = await listing([{ path: remarks }], { onProblem: (each) => problems.push(each) });
      assert.match(String(text), /^< gone\.c\n[^]*^5 .*V8,\d \| $/m);
      assert.match(problems[0].message, /not found.*--source-root/);
    });
  });
});
