import assert from 'node:assert/strict';
import { withFlags } from '../../../src/harness/config/add-flags.js';

const remarks = '-fsave-optimization-record';
const configOf = (omp, seq = `cc ${remarks} a.c`) => `app:
  build_dir: .
  build:
    seq: ${seq}
    omp: ${omp}
    last: cc ${remarks} a.c
  copy: [app]
  bin: app
  run: ./app
`;
const add = (text, flags = ['-fno-math-errno']) =>
  withFlags(text, { program: 'app', build: 'omp', flags });

describe('adding flags to a build of a config', () => {
  for (const omp of [
    'cc -O2 HERE a.c -o app',
    'make CC="cc -g HERE" FC="gfortran HERE"',
    "make CFLAGS='HERE -O3'",
    '"make CC=\'cc HERE\'"',
    `\n      # With ${remarks} for remarks.\n      - CXX='c++ HERE' cmake .\n      - make`,
    '>\n      cc a.c\n      HERE',
  ]) {
    it(`puts them beside the remark flag in ${JSON.stringify(omp)}`, () => {
      for (const end of ['\n', '\r\n']) {
        const having = (flags) => configOf(omp.replaceAll('HERE', flags)).replaceAll('\n', end);
        assert.equal(add(having(remarks)), having(`${remarks} -fno-math-errno`));
      }
    });
  }

  it('adds no flag twice', () => {
    const once = add(configOf(`cc ${remarks} a.c`));
    assert.equal(add(once), once);
  });

  it('refuses where the flags would not reach the compiler, or would reach another build', () => {
    assert.equal(add(configOf('make')), undefined);
    assert.equal(add(configOf(`make CFLAGS=${remarks}`)), undefined);
    assert.equal(add(configOf(`make CFLAGS=${remarks} FC="gfortran ${remarks}"`)), undefined);
    assert.equal(add(configOf('*same', `&same cc ${remarks} a.c`)), undefined);
    assert.equal(add(configOf(`&same cc ${remarks} a.c\n    other: *same`)), undefined);
  });

  it('refuses a flag that the shell would read as more', () => {
    assert.equal(add(configOf(`cc ${remarks} a.c`), ['-O2;true']), undefined);
  });
});
