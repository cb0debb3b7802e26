import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { clangVersions } from '../support/compilers.js';
import { saxpy, studio } from './sources.js';

const read = (file) => readFileSync(file, 'utf8');
const functionsOf = ({ variants: [{ functions }] }) =>
  Object.fromEntries(functions.map((f) => [f.name, f]));
const firstWith = ({ steps }, pattern) => steps.find(({ after }) => pattern.test(read(after)));
const firstWithout = ({ steps }, pattern) => steps.find(({ after }) => !pattern.test(read(after)));

const unrolled = `void use(int);\nvoid thrice(void) { for (int i = 0; i < 3; i++) use(i); }\n`;

describe('the steps of a study', () => {
  for (const version of clangVersions) {
    it(`give each change to the pass that made it, on LLVM ${version}`, () => {
      const { json } = studio({ 'a.c': saxpy + unrolled });
      const all = functionsOf(json(['a.c', '--steps', `--compiler=clang-${version}`, '--', '-g']));
      assert.equal(firstWithout(all.saxpy, /alloca/).pass, 'SROAPass');
      assert.equal(firstWith(all.saxpy, /x float>/).pass, 'LoopVectorizePass');
      assert.equal(firstWithout(all.main, /@twice/).pass, 'InlinerPass');
      // This pass deletes its loop, after which LLVM prints nothing.
      assert.equal(firstWith(all.thrice, /use\(i32 noundef 2\)/).pass, 'LoopFullUnrollPass');
      assert.deepEqual([all.twice.removed, all.main.removed], [true, false]);
      for (const { symbol, steps } of Object.values(all)) {
        for (const [index, { pass, before, after }] of steps.entries()) {
          assert.match(pass, /^\w+Pass$/);
          assert.equal(before, steps[index - 1]?.after ?? before);
          assert.notEqual(read(before), read(after));
          assert.match(read(after), new RegExp(`^define .*@${symbol}\\([^]*^}\n$`, 'm'));
          assert.doesNotMatch(read(after), /!dbg/);
        }
      }
    });
  }

  it('leave out the passes of a pipeline that change nothing', () => {
    const result = studio({ 'a.c': saxpy }).json([
      'a.c',
      '--steps',
      '--passes=mem2reg,mem2reg,loop-rotate',
    ]);
    const { saxpy: loop, twice } = functionsOf(result);
    assert.deepEqual(
      loop.steps.map(({ pass }) => pass),
      ['PromotePass', 'LoopRotatePass'],
    );
    assert.deepEqual(
      twice.steps.map((s) => [s.pass, s.instructionsBefore, s.instructionsAfter]),
      [['PromotePass', 5, 2]],
    );
  });

  it('name loop passes together in a large source on LLVM 19, and apart for one function', () => {
    const filler = `char text[] = "${'x'.repeat(70_000)}";\n`;
    const { json } = studio({ 'a.c': filler + unrolled });
    const passOf = (...args) =>
      firstWith(functionsOf(json(['a.c', ...args])).thrice, /noundef 2\)/).pass;
    assert.equal(passOf('--steps'), 'IndVarSimplifyPass + LoopFullUnrollPass');
    assert.equal(passOf('--function=thrice'), 'LoopFullUnrollPass');
  });

  it('print the diffs of a function that is asked for by its C++ name', () => {
    const { study } = studio({
      'a.cpp': 'namespace n { int sq(int v) { return v * v; } }\nint other() { return 1; }',
    });
    const args = ['a.cpp', '--compiler=clang++-19', '--passes=sroa', '--function'];
    const { stdout } = study([...args, 'sq']);
    assert.match(
      stdout,
      /^n::sq · sroa: 1 step\n +1 {2}SROAPass {2}6 → 2 instructions\n[^]*^\+ {2}%mul = mul nsw i32 %v, %v$/m,
    );
    assert.match(study([...args, 'othr']).stderr, /no function othr. Did you mean other\?/);
  });

  it("use the project's include folders and macros, and not its optimization", () => {
    const { cwd, json } = studio({
      'src/a.c': '#include <h.h>\nint NAME(int n) { return n * FACTOR * MORE; }',
      'inc/h.h': '#define FACTOR 3',
      'build/forced.h': '#define MORE 5',
    });
    const command = 'cc -O0 -I ../inc -DNAME=scale -include forced.h -std=c11 -c ../src/a.c';
    const entry = { directory: path.join(cwd, 'build'), file: '../src/a.c', command };
    writeFileSync(path.join(cwd, 'build/compile_commands.json'), JSON.stringify([entry]));
    assert.ok(firstWith(functionsOf(json(['src/a.c', '--steps'])).scale, /mul .*, 15/));
  });

  it("show the compiler's error", () => {
    const { status, stderr } = studio({ 'a.c': 'int f(void) { return x; }' }).study([
      'a.c',
      '--steps',
    ]);
    assert.equal(status, 1);
    assert.match(stderr, /a.c:1:22: error: use of undeclared identifier/);
  });
});
