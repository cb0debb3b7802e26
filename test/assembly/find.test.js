import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { patchOf } from '../../src/fixes/patch.js';
import { assemblyRows } from '../../src/reports/assembly.js';
import { faros, farosJson, folderWith } from '../support/cli.js';
import { sum } from '../support/sources.js';
import { assemblyAt, rolesOf } from './support.js';

/** The arrays overlap, so the loop on line 4 is vectorized and never runs its vector copy. */
const overlapping = `static float data[2001];
static float *volatile from = data, *volatile to = data + 1;
__attribute__((noinline)) void shift(float *a, float *b, int n) {
  for (int i = 0; i < n; i++)
    a[i] = b[i] / 3 + 1;
}
int main(void) {
  for (int k = 0; k < 30000; k++) shift(to, from, 2000);
  return data[7] < 0;
}
`;

const config = `shift:
  build_dir: .
  clean: rm -f shift *.o
  build:
    lines: ['clang-19 -O2 -g -fsave-optimization-record -c shift.c', 'clang-19 shift.o -o shift']
    bare: ['gcc -O3 -fsave-optimization-record -c shift.c', 'gcc shift.o -o shift']
  copy: [shift]
  bin: shift
  run: ./shift
`;

describe('faros asm, on a profiled build', () => {
  let cwd;
  before(() => {
    cwd = folderWith({ 'shift.c': overlapping, 'faros.yaml': config });
    for (const args of [['-b'], ['profile', '--sampler', 'timer']]) {
      const { status, stderr } = faros([...args, '-i', 'faros.yaml', '-p', 'shift'], { cwd });
      assert.equal(status, 0, stderr);
    }
  });

  function assertScalarWork({ copies, profileSamples }) {
    const samplesIn = (items) => items.reduce((all, { samples }) => all + samples, 0);
    assert.deepEqual([copies[0].role, copies[0].vectorBits, copies[0].samples], ['main', 128, 0]);
    const scalar = copies.filter(({ vectorBits }) => vectorBits === 0);
    assert.ok(samplesIn(scalar.flatMap((copy) => copy.instructions)) > 0.8 * profileSamples);
  }

  it("reads the build's executable, and shows which copy has the samples", () => {
    const assembly = farosJson(['asm', 'shift.c:5', '-i', 'faros.yaml', '--variant', 'lines'], {
      cwd,
    });
    assert.deepEqual([assembly.schema, assembly.line], [1, 4]);
    assert.equal(assembly.binary, path.join(cwd, 'bin/shift/lines/shift'));
    assertScalarWork(assembly);
    const { stdout } = faros(['asm', 'shift.c:4', '--variant', 'lines'], { cwd });
    assert.match(stdout, /^ +;; Main copy, in shift$[^]*◆ divps[^]*^ *\d+\.\d% ;; Remainder/m);
  });

  it('compiles a build that has no line tables, and still has its samples', async () => {
    const assembly = await assemblyAt(cwd, 'shift.c:4', { build: 'bare' });
    assert.equal(assembly.binary, undefined);
    assertScalarWork(assembly);
  });

  it('gives a linked loop and its unlinked twin the same comparable text', async () => {
    const textsOf = async (compiles) => {
      const assembly = await assemblyAt(cwd, 'shift.c:4', { build: 'lines', compiles });
      const copies = assembly.copies.filter(({ role }) => role !== 'outside');
      const rows = assemblyRows({ ...assembly, copies }, { shownPath: String, isComparable: true });
      return rows.flatMap(({ kind, text }) => (kind === 'note' ? [] : text));
    };
    const linked = await textsOf(false);
    assert.ok(linked.includes('.L1:'));
    assert.deepEqual(await textsOf(true), linked);
  });

  it('compiles a source that changed after the build, and leaves the samples out', async () => {
    appendFileSync(path.join(cwd, 'shift.c'), '// Edited.\n');
    const { binary, notes, copies } = await assemblyAt(cwd, 'shift.c:4', { build: 'lines' });
    assert.deepEqual([binary, copies[0].samples], [undefined, undefined]);
    assert.match(notes[0], /lines is out of date: shift\.c changed/);
  });
});

describe('faros asm, on one compile', () => {
  const cwd = folderWith({ 'sum.c': sum });
  const commandOf = (compiler) => [compiler, '-O3', '-fopenmp-simd', '-c', 'sum.c'];
  const command = commandOf('clang-19');
  const patch = path.join(folderWith(), 'fix.patch');
  const edited = sum.replace('  for', '#pragma omp simd reduction(+ : total)\n  for');
  writeFileSync(patch, patchOf('sum.c', Buffer.from(sum), Buffer.from(edited)));

  for (const compiler of ['clang-19', 'gcc']) {
    it(`shows the loop as a patch leaves it with ${compiler}, and changes no file`, async () => {
      const request = { command: commandOf(compiler), patch };
      const { copies, line, source } = await assemblyAt(cwd, 'sum.c:3', request);
      assert.deepEqual([rolesOf(copies)[0], line, source[5]], ['main 128', 4, 'total += a[i];']);
      assert.deepEqual(readdirSync(cwd), ['sum.c']);
      assert.equal(readFileSync(path.join(cwd, 'sum.c'), 'utf8'), sum);
    });
  }

  it('shows what a flag does', async () => {
    const rolesWith = async (flags) =>
      rolesOf((await assemblyAt(cwd, 'sum.c:3', { command, flags })).copies);
    assert.equal((await rolesWith([]))[0], 'main 0');
    assert.equal((await rolesWith(['-ffast-math']))[0], 'main 128');
  });

  it('names the cause when there is nothing to show', async () => {
    const refusal = (place, request) => assemblyAt(cwd, place, { command, ...request });
    await assert.rejects(
      refusal('sum.c:2'),
      /no loop at sum\.c:2\. The nearest loops are on lines: 3\./,
    );
    await assert.rejects(refusal('sum.c:99'), /sum\.c has no line 99/);
    await assert.rejects(refusal('sum.c:3', { flags: ['-Dtotal=1'] }), /does not compile/);
    await assert.rejects(refusal('sum.c:3', { flags: ['--target=riscv64'] }), /x86-64 or AArch64/);
    await assert.rejects(
      refusal('sum.c:3', { patch: path.join(cwd, 'sum.c') }),
      /not a unified diff/,
    );
    const other = folderWith({ 'sum.c': sum.replaceAll('total', 'all') });
    await assert.rejects(
      assemblyAt(other, 'sum.c:3', { command, patch }),
      /does not apply to sum\.c/,
    );
    assert.equal(faros(['asm', 'sum.c'], { cwd }).status, 2);
  });
});
