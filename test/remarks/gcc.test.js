import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { gccReasons } from '../../src/findings/advice/gcc.js';
import { compareBuilds } from '../../src/findings/compare.js';
import { readGcc } from '../../src/remarks/gcc/reader.js';
import { remarkMessage } from '../../src/remarks/message.js';
import { folderWith, root } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import {
  analysisOf,
  assertRefused,
  findingsOf,
  linesOf,
  readBytes,
  readCleanly,
  run,
} from './support.js';

function gcc(files, flags = '-O3 -march=haswell') {
  const folder = folderWith(files);
  const [source] = Object.keys(files);
  run(folder, `gcc ${flags} -fsave-optimization-record -c ${source}`);
  return path.join(folder, `${source}.opt-record.json.gz`);
}

const fixture = (name) => readFileSync(path.join(root, 'test/fixtures/advice', name), 'utf8');
const loop = (body, p = '*restrict') =>
  `void f(double ${p} a, double ${p} b, int *k, int n) {\n  for (int i = 0; i < n; i++)\n    ${body}\n}\n`;
const loopsOf = async (file) =>
  (await findingsOf(file)).filter(({ topic }) => topic === 'vectorization');

// prettier-ignore
const misses = [
  { text: fixture('array-bounds.c'), cause: 'aliasing', label: 'unsafe memory dependence' },
  { text: fixture('backward-dependence.c'), cause: 'dependence', label: 'unsafe memory dependence' },
  { text: fixture('call.c'), cause: 'call', label: 'function call' },
  { text: `#include <math.h>\n${loop('a[i] = sin(b[i]);')}`, cause: 'math-call', label: 'math library call', fix: '-ffast-math' },
  { text: fixture('math-call.c'), cause: 'control-flow', label: 'branch or early exit', fix: '-fno-math-errno -fno-trapping-math' },
  { text: fixture('carried-value.c'), cause: 'dependence', label: 'value carried between iterations' },
  { text: fixture('trip-count.c'), cause: 'trip-count', label: 'iteration count unknown' },
  { text: fixture('volatile-read.c'), cause: 'unsupported', label: 'volatile or atomic access' },
  { text: fixture('cost.c'), cause: 'unsupported', label: 'unsupported operation' },
  { text: loop('a[k[i]] = b[i];'), cause: 'unsupported', label: 'irregular memory access' },
  { text: loop('a[0] *= b[i];'), cause: 'float-order', label: 'floating-point order matters', fix: '-fassociative-math -fno-signed-zeros -fno-trapping-math' },
  { text: loop('a[0] += b[i];').replace('double *restrict b', 'float *b'), cause: 'unsupported', label: 'reduction mixes type sizes', fix: '-fassociative-math -fno-signed-zeros -fno-trapping-math' },
  { text: loop('a[i] = b[i] + 1;', '*'), level: '-O2', cause: 'aliasing', label: 'too many overlap checks', fix: '-O3' },
  { text: loop('a[i] = b[i] + 1;'), level: '-O2', cause: 'code-size', label: 'would need extra code', fix: '-fvect-cost-model=dynamic' },
];

describe("GCC's records", () => {
  for (const { text, level = '-O3', cause, label, fix } of misses) {
    it(`give the reason "${label}" (${cause})${fix ? `, which ${fix} removes` : ''}`, async () => {
      const flags = `${level} -march=haswell`;
      const [{ title, advice }, ...others] = await loopsOf(gcc({ 'a.c': text }, flags));
      assert.deepEqual([title, advice.cause, others], [`not vectorized: ${label}`, cause, []]);
      const tips = advice.suggestions.map((tip) => tip.text).join('\n');
      assert.doesNotMatch(tips, /clang/);
      if (!fix) return;
      assert.ok(tips.includes(`\`${fix}\``), tips);
      const [fixed] = await loopsOf(gcc({ 'a.c': text }, `${flags} ${fix}`));
      assert.equal(fixed.verdict, 'applied');
    });
  }

  it('have a source above for each entry of advice that is only for GCC', () => {
    const lacking = gccReasons.filter(
      (entry) => !misses.some(({ label }) => label === entry.label),
    );
    assert.deepEqual(lacking, []);
  });

  it('tell of a vectorized loop once, and not of its leftover loop', async () => {
    const file = gcc({ 'a.c': fixture('plain.c') });
    assert.deepEqual(linesOf(await findingsOf(file)), ['2: vectorized with 32-byte vectors']);
    const said = (await readCleanly(file)).filter(({ name }) => name.endsWith('Vectorized'));
    assert.deepEqual(
      said.map((remark) => [remark.name, remarkMessage(remark)]),
      [
        ['Vectorized', 'loop vectorized using 32 byte vectors'],
        ['EpilogueVectorized', 'loop vectorized using 16 byte vectors'],
      ],
    );
  });

  it('tell of inlining, unrolling and library calls', async () => {
    const calls = linesOf(await findingsOf(gcc({ 'a.c': fixture('inline.c') }), { minor: true }));
    for (const told of [
      '16: small inlined',
      '16: large not inlined: too costly',
      '11: elsewhere not inlined: definition not visible',
    ]) {
      assert.ok(calls.includes(told), `${told} is not among\n${calls.join('\n')}`);
    }
    const loops = linesOf(await findingsOf(gcc({ 'a.c': fixture('loops.c') })));
    assert.ok(
      loops.includes('4: fully unrolled') && loops.includes('33: replaced by a library call'),
    );
  });

  it('have hotness from a profile, and not from a guess', async () => {
    const text =
      'int a[999];\nint main(int n) {\n  for (int i = 0; i < n * 999; i++) a[i] += i;\n}\n';
    const file = gcc({ 'a.c': text });
    assert.equal((await loopsOf(file))[0].hotness, undefined);
    const folder = path.dirname(file);
    for (const command of [
      'gcc -O3 -fprofile-generate -c a.c',
      'gcc -fprofile-generate a.o',
      './a.out',
    ]) {
      run(folder, command);
    }
    run(folder, 'gcc -O3 -fprofile-use -fsave-optimization-record -c a.c');
    assert.equal((await loopsOf(file))[0].hotness, 999);
  });

  it('put an OpenMP loop at its for, and keep quiet about an outer loop', async () => {
    const files = {
      'a.c': `#include "cell.h"
void g(double);
void f(struct grid *s, int n) {
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    g(*cell(s, i));
}
void nest(double **a, int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      a[i][j] *= 2;
}
`,
      'cell.h':
        'struct grid { double *cells; };\nstatic inline double *cell(struct grid *s, int i) { return &s->cells[i]; }\n',
    };
    const found = await loopsOf(gcc(files, '-O3 -fopenmp'));
    assert.deepEqual(
      found.map((f) => [path.basename(f.path), f.line, f.level]),
      [
        ['a.c', 5, 'actionable'],
        ['a.c', 9, 'quiet'],
        ['a.c', 10, 'applied'],
      ],
    );
  });

  it("compare with clang's, loop by loop", async () => {
    const text = `float weight(float);
void both(float *a, int n) { for (int i = 0; i < n; i++) a[i] *= 3; }
void neither(float *a, int n) { for (int i = 0; i < n; i++) a[i] = weight(a[i]); }
float onlyGcc(float *a, int n) {
  float sum = 0;
  for (int i = 0;
       i < n; i++)
    sum += a[i];
  return sum;
}
void onlyClang(float *a, int n) {
#pragma omp parallel for firstprivate(a)
  for (int i = 0; i < n; i++)
    if (a[i] > 0) a[i] = 1 / a[i] + (i > 9 ? a[i] * 3 : a[i] - 1);
}
`;
    const file = gcc({ 'a.c': text }, '-O3 -fopenmp');
    const clang = compile(path.dirname(file), 'a.c', { out: 'clang', flags: ['-fopenmp'] });
    const { changes } = await compareBuilds(await analysisOf(file), await analysisOf(clang));
    assert.deepEqual(
      changes.map(({ line, topic, change }) => [line, topic, change]),
      [
        [6, 'vectorization', 'lost'],
        [13, 'vectorization', 'gained'],
      ],
    );
  });
});

describe("GCC's JSON", () => {
  let file, json;
  before(() => {
    file = gcc({ 'größe"\\.c': fixture('call.c') });
    json = gunzipSync(readFileSync(file));
  });

  it('reads the same unpacked, indented, and byte by byte', async () => {
    const remarks = await readCleanly(file);
    assert.equal(remarks[0].location.file, 'größe"\\.c');
    assert.deepEqual(await readBytes(JSON.stringify(JSON.parse(json), null, 2)), {
      remarks,
      problems: [],
    });
    const read = [];
    await readGcc(
      [...json].map((byte) => Buffer.of(byte)),
      { remark: (one) => read.push(one) },
    );
    assert.deepEqual(read, remarks);
  });

  it('names its faults', async () => {
    const faults = async (bytes) =>
      (await readBytes(bytes)).problems.map(({ message }) => message).join();
    const text = json.toString();
    assert.match(await faults(json.subarray(0, -9)), /JSON is cut off/);
    assert.match(await faults(text + text), /More follows/);
    assert.match(
      await faults(text.replace('"kind": "failure"', '"kind" "failure"')),
      /^Skipped a record/,
    );
    assert.equal(await faults(text.replaceAll('"message": ["', '"message": [null, 1, "')), '');
    await assertRefused(text.replace('"format": "1"', '"format": "2"'), /format "2"/);
    await assertRefused(
      text.replace('[{', '[{"generator": 1, "a": ' + '['.repeat(1e5)),
      /nested more than 200/,
    );
  });
});
