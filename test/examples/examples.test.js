import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { faros, folderWith, root, whateverTheLoad } from '../support/cli.js';
import { clangVersions } from '../support/compilers.js';

const examples = path.join(root, 'examples');

describe('the examples', () => {
  it('build and run, and their builds compute the same', () => {
    const cwd = folderWith();
    const isSource = (file) => !/^(bin|reports|results|repos)\b/.test(path.relative(examples, file));
    cpSync(examples, cwd, { recursive: true, filter: isSource });
    const { status, stderr } = faros(['-i', 'faros.yaml', '-b', '-r', '1'], { cwd });
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(whateverTheLoad(stderr), /warning/);
    const read = (file) => readFileSync(path.join(cwd, file), 'utf8');
    const checksum = (build) => /checksum \d.*/.exec(read(`bin/${build}/stdout-0.txt`))[0];
    assert.equal(checksum('stencil/omp'), checksum('stencil/seq'));
    assert.equal(checksum('particles/fast'), checksum('particles/strict'));
    assert.match(read('reports/particles/strict.opt.yaml'), /CantReorderFPOps/);
    assert.match(read('reports/particles/strict.opt.yaml'), /library call cannot be vectorized/);
  });

  it('drive mlir-opt, with compile time and run time apart', () => {
    const cwd = folderWith();
    for (const name of ['faros.yaml', 'matmul.mlir', 'tool'])
      cpSync(path.join(examples, 'mlir', name), path.join(cwd, name));
    const flags = '-i faros.yaml -b -r 1 --format lnt --revision 22';
    const { stdout, stderr } = faros(flags.split(' '), { cwd });
    assert.doesNotMatch(whateverTheLoad(stderr), /warning|error/);
    const { tests } = JSON.parse(stdout);
    assert.deepEqual(tests.map(({ name }) => name).sort(), ['matmul/plain', 'matmul/tiled']);
    for (const { compile_time: compile, execution_time: run } of tests)
      assert.ok(compile > 0 && run[0] > 1e-5 && run[0] < 30, `${compile} ${run}`);
  });

  const stencil = readFileSync(path.join(examples, 'stencil', 'stencil.c'), 'utf8');
  const loop = /^ {6}for \(int j.*/m;
  const line = stencil.slice(0, loop.exec(stencil).index).split('\n').length;

  for (const version of clangVersions) {
    it(`have a stencil that OpenMP costs its vectors and a pragma mends, on clang ${version}`, () => {
      const remarks = (input, ...flags) => {
        const args = ['-O3', '-g', '-Rpass=loop-vec', '-Rpass-analysis=loop-vec', ...flags, '-xc', '-S', '-o-', '-'];
        return spawnSync(`clang-${version}`, args, { input, encoding: 'utf8' }).stderr;
      };
      const vectorized = (at) => new RegExp(`:${at}:\\d+: remark: vectorized loop`);
      assert.match(remarks(stencil), vectorized(line));
      const omp = remarks(stencil, '-fopenmp');
      assert.doesNotMatch(omp, vectorized(line));
      assert.match(omp, /cannot identify array bounds/);
      const mended = stencil.replace(loop, '#pragma clang loop vectorize(assume_safety)\n$&');
      assert.match(remarks(mended, '-fopenmp'), vectorized(line + 1));
    });
  }
});
