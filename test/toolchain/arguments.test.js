import assert from 'node:assert/strict';
import path from 'node:path';
import { parseCommandLine, usesOpenMP, withOpenMP } from '../../src/toolchain/arguments.js';
import { folderWith } from '../support/cli.js';

const parse = (line, folder = '/project') =>
  parseCommandLine(line.split(' '), folder, path.join(folder, 'a.c'));

describe('the flags of a command line', () => {
  for (const [line, flags] of [
    ['cc -O2 -c a.c -o a.o', '-O2'],
    ['cc -oa.o -O2 --output=b.o a.c', '-O2'],
    ['cc -MD -MMD -MP -MT a.o -MF a.d -MFb.d -Wp,-MD,c.d -MJ a.json -O2 a.c', '-O2'],
    ['cc -save-temps=obj -save-stats -ftime-trace=t.json -fdump-tree-all -g a.c', '-g'],
    ['cc -foptimization-record-file=r.yaml -fsave-optimization-record=bitstream -g a.c', '-g'],
    ['cc -flto=thin -ffile-prefix-map=/project=. -g a.c', '-g'],
    ['cc a.c b.c b.o libx.a -include first.c -D X=a.c', '-include first.c -D X=a.c'],
    [
      'cc -Xclang -fopenmp -mllvm -inline-threshold=9 a.c',
      '-Xclang -fopenmp -mllvm -inline-threshold=9',
    ],
    ['cc -Xlinker @loader_path -rpath @executable_path/lib -g a.c', '-g'],
    ['c++ --precompile -fmodule-output=m.pcm -g m.cppm', '-g'],
    ['gfortran -Jmod -Iinc a.c', '-Iinc -Imod'],
    ['gfortran -Jmod -J other a.c', '-Imod -I other'],
  ]) {
    it(`${line} gives ${flags}`, () => assert.equal(parse(line).flags.join(' '), flags));
  }

  it('looks past launchers, and keeps the variables before them', () => {
    const { compiler, env } = parse('env CPATH=inc /usr/bin/ccache distcc tools/cc -c a.c');
    assert.deepEqual([compiler, env], ['/project/tools/cc', { CPATH: 'inc' }]);
  });

  it('reads response files within response files', () => {
    const folder = folderWith({ outer: '-O2\n@inner -o a.o', inner: '"-DNAME=a b" -Ix\r\n' });
    assert.deepEqual(parse('cc @outer a.c', folder).flags, ['-O2', '-DNAME=a b', '-Ix']);
  });

  it('names a response file that is missing or includes itself', () => {
    const folder = folderWith({ loop: '@loop' });
    assert.throws(() => parse('cc @loop a.c', folder), /loop includes itself/);
    assert.throws(() => parse('cc @gone a.c', folder), /Cannot read the response file .*gone/);
  });

  it('refuses the options of MSVC', () => {
    assert.throws(
      () => parse('clang-cl /O2 a.c'),
      /MSVC's options.*\/clang:-fsave-optimization-record/,
    );
  });

  for (const flag of ['-fiopenmp', '-qopenmp']) {
    it(`knows Intel's ${flag}`, () => {
      assert.deepEqual(withOpenMP([flag, `${flag}-simd`], false), [`${flag}-simd`]);
      assert.deepEqual(withOpenMP([flag], true), [flag]);
      assert.equal(usesOpenMP([flag, '-qno-openmp']), false);
    });
  }

  it('turns OpenMP on and off, and leaves its simd', () => {
    const flags = ['-Xclang', '-fopenmp', '-fopenmp-simd', '-fopenmp-targets=nvptx64'];
    assert.deepEqual(withOpenMP(flags, false), ['-fopenmp-simd']);
    assert.deepEqual(withOpenMP(['-O2'], true), ['-O2', '-fopenmp']);
    assert.deepEqual(withOpenMP(['-fopenmp=libomp'], true), ['-fopenmp=libomp']);
  });
});
