import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { showCopies } from '../../src/assembly/show.js';
import { subjectAt } from '../../src/assembly/subject.js';
import { SourceText } from '../../src/source/text.js';
import { disassemble, instructionAt } from '../../src/toolchain/machine-code/disassemble.js';
import { addressesOfLines } from '../../src/toolchain/machine-code/line-table.js';
import { kernels, rolesOf } from '../assembly/support.js';
import { folderWith } from '../support/cli.js';

const { signal } = new AbortController();

const templates = `template <class F> void forall(int n, F body) {
  for (int i = 0; i < n; i++)
    body(i);
}
template <class T> __attribute__((noinline)) void scale(T *__restrict a, T s, int n) {
  for (int i = 0; i < n; i++)
    a[i] *= s;
}
void twice(float *__restrict a, double *__restrict b, int n) {
  forall(n, [=](int i) { a[i] += 1; });
  forall(n, [=](int i) { b[i] *= b[i]; });
  scale(a, 2.f, n);
  scale(b, 2., n);
}
void chunks(float *__restrict a, int n) {
#pragma omp parallel for schedule(dynamic, 64)
  for (int i = 0; i < n; i++)
    a[i] += 1;
}
`;

const fortran = `subroutine smooth(a, b, n, m)
  integer :: n, m, i, j
  real(8) :: a(n, m), b(n, m)
  do j = 1, m
    do i = 1, n
      a(i, j) = a(i, j) + 2 * b(i, j)
    end do
  end do
  b = b * a
end subroutine
`;

const folder = folderWith({ 'k.c': kernels, 't.cc': templates, 'f.f90': fortran });
const c = '-fopenmp-simd -fno-math-errno';

function build(command, output) {
  const [compiler, ...flags] = command.split(' ');
  execFileSync(compiler, ['-O3', '-g1', ...flags, '-o', output], { cwd: folder, stdio: 'pipe' });
  return path.join(folder, output);
}

/** Compiles once, and gives the copies of the loop at any line. The source is the last word. */
async function compiled(command) {
  const functions = await disassemble(build(`${command} -c`, 'one.o'), {}, signal);
  const file = path.join(folder, command.split(' ').at(-1));
  return async (line) => {
    const subject = await subjectAt(file, SourceText.read(file), { line, column: 0 });
    return showCopies(functions, subject, (name) => name === file);
  };
}

async function withOnly(tools, work) {
  const { PATH } = process.env;
  const only = folderWith();
  for (const tool of tools) symlinkSync(which.sync(tool), path.join(only, tool));
  process.env.PATH = only;
  try {
    return await work();
  } finally {
    process.env.PATH = PATH;
  }
}

const mnemonicsOf = (copy, isVector) =>
  copy.instructions
    .filter((each) => each.isVector === isVector)
    .map(({ text }) => text.split(' ')[0]);

describe('the machine code of a loop', () => {
  for (const [name, command, roles, product] of [
    ['clang', 'clang-19 -march=haswell', ['main 256', 'remainder 0', 'remainder 0'], 'vmulpd'],
    ['GCC', 'gcc -march=haswell -ffunction-sections', ['main 256', 'fallback 0'], 'vmulpd'],
    ['AArch64', 'clang-19 --target=aarch64-linux-gnu', ['main 128', 'remainder 0'], 'fmul'],
  ]) {
    describe(name, () => {
      let at;
      before(async () => (at = await compiled(`${command} ${c} k.c`)));

      it('tells the copies apart, and marks vector instructions only in the vector one', async () => {
        const [main, ...others] = await at(4);
        assert.deepEqual(rolesOf([main, ...others]), roles);
        assert.ok(mnemonicsOf(main, true).includes(product));
        assert.deepEqual(
          others.flatMap((copy) => mnemonicsOf(copy, true)),
          [],
        );
      });

      it('puts inlined code on the line of its call, and labels branches', async () => {
        const [{ instructions }] = await at(5);
        const inlined = instructions.find(({ inlinedFrom }) => inlinedFrom);
        assert.deepEqual([inlined.line, inlined.inlinedFrom.line], [5, 2]);
        assert.equal(instructions[0].label, '.L1');
        assert.match(instructions.at(-1).text, /^(jne|b\.ne) +\.L1$/);
      });

      it('names the function that an unlinked object calls', async () => {
        assert.deepEqual((await at(9))[0].scalarCalls, ['exp']);
      });

      it('keeps an outer loop apart from its inner one', async () => {
        assert.deepEqual(rolesOf(await at(13)), ['main 0']);
        assert.equal(rolesOf(await at(14))[0], roles[0]);
      });

      it('does not take the outer loop for an unrolled one, nor a sign mask for vector code', async () => {
        const outer = await at(19);
        assert.deepEqual(rolesOf(outer), ['main 0']);
        assert.deepEqual(mnemonicsOf(outer[0], true), []);
        assert.deepEqual(rolesOf(await at(20)), ['no-loop 0']);
      });

      it('follows a jump table to each case', async () => {
        const copies = await at(25);
        assert.deepEqual(rolesOf(copies), ['main 0']);
        assert.ok(mnemonicsOf(copies[0], false).some((each) => /^[is]div/.test(each)));
      });

      it('has none for a function that is never used', async () => {
        assert.deepEqual(await at(36), []);
      });
    });
  }

  it("marks SVE, and a vector library's calls", async () => {
    const at = await compiled(
      `clang-19 --target=aarch64-linux-gnu -march=armv8-a+sve -fveclib=SLEEF ${c} k.c`,
    );
    assert.ok(mnemonicsOf((await at(4))[0], true).includes('ld1d'));
    const [main] = await at(9);
    assert.deepEqual(main.scalarCalls, []);
    assert.ok(mnemonicsOf(main, true).includes('bl'));
  });

  for (const compiler of ['clang++-19', 'g++']) {
    it(`finds each instance of a template, and the loop in OpenMP's chunks, with ${compiler}`, async () => {
      const at = await compiled(`${compiler} -march=haswell -fopenmp t.cc`);
      const mains = async (line) =>
        (await at(line)).filter(({ role, vectorBits }) => role === 'main' && vectorBits === 256);
      assert.deepEqual((await mains(2)).map(({ inlinedAt }) => inlinedAt.line).sort(), [10, 11]);
      assert.deepEqual((await mains(6)).map((copy) => copy.function).sort(), [
        'scale<double>',
        'scale<float>',
      ]);
      assert.deepEqual(
        (await mains(17)).map((copy) => copy.function),
        ['parallel region in chunks'],
      );
    });
  }

  for (const compiler of ['gfortran', 'flang-new-19']) {
    it(`finds DO loops and array statements with ${compiler}`, async () => {
      const at = await compiled(`${compiler} -march=haswell f.f90`);
      assert.deepEqual(rolesOf(await at(4)), ['main 0']);
      assert.equal(rolesOf(await at(5))[0], 'main 256');
      assert.equal(rolesOf(await at(9))[0], 'main 256');
    });
  }
});

describe('disassembling', () => {
  let library;
  before(() => (library = build(`gcc -shared -fPIC -gz ${c} k.c`, 'k.so')));

  it('reads the same from binutils as from LLVM', async () => {
    const factsOf = (functions) =>
      functions.flatMap(({ instructions }) =>
        instructions.map(({ address, flow, target, callee, isVector, frames }) => [
          [address, flow, target, callee, isVector],
          frames.map(({ file, line }) => `${file}:${line}`),
        ]),
      );
    const selection = { symbols: (name) => /^(axpy|grow|walk)$/.test(name) };
    for (const file of [library, build(`gcc -ffunction-sections -c ${c} k.c`, 'k.o')]) {
      const read = () => disassemble(file, selection, signal);
      const facts = factsOf(await read());
      assert.ok(facts.some(([each]) => each.includes('exp')));
      assert.deepEqual(factsOf(await withOnly(['objdump', 'addr2line'], read)), facts);
    }
  });

  it("reads only the functions that hold a source's lines", async () => {
    const lines = { file: path.join(folder, 'k.c'), first: 9, last: 10 };
    for (const file of [library, build(`clang-19 -shared -fPIC -gdwarf-4 ${c} k.c`, 'old.so')]) {
      const addresses = await addressesOfLines(file, lines);
      const functions = await disassemble(file, { addresses }, signal);
      assert.deepEqual(
        functions.map(({ symbol }) => symbol),
        ['grow'],
      );
      assert.equal(instructionAt(functions, addresses[0]).address, addresses[0]);
      assert.deepEqual(await addressesOfLines(file, { ...lines, file: 'other.c' }), []);
    }
  });

  it('says what is wrong with a file, or which tool is missing', async () => {
    const cut = path.join(folder, 'cut.so');
    writeFileSync(cut, readFileSync(library).subarray(0, 300));
    await assert.rejects(disassemble(cut, {}, signal), /damaged or cut short/);
    await assert.rejects(disassemble(path.join(folder, 'k.c'), {}, signal), /not an ELF file/);
    await assert.rejects(
      withOnly([], () => disassemble(library, {}, signal)),
      /needs llvm-objdump or objdump/,
    );
  });
});
