import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';
import { loadConfig } from '../../../src/harness/config/parse.js';
import { Rebuilder } from '../../../src/harness/rebuild/rebuilder.js';
import { folderWith } from '../../support/cli.js';
import { project } from '../project.js';
import { stateOf } from '../../fixes/trials/support.js';

/** Builds a project, and gives a function that runs a changed executable and checks the tree. */
async function built(files, seq, changes = {}, env = {}) {
  const work = project(
    { p: { build_dir: '.', build: { seq }, copy: ['app'], bin: 'app', run: './app', ...changes } },
    files,
    'my work',
  );
  work.ok('-b', env);
  const [program] = (await loadConfig(work.at('faros.yaml'))).programs;
  const ignore = () => undefined;
  const signal = new AbortController().signal;
  const context = { root: work.folder, signal, emit: ignore, warn: ignore, detail: ignore };
  const rebuilder = new Rebuilder({ program, build: program.builds[0] }, folderWith(), context);
  const rebuild = async (texts = {}, more = {}) => {
    const before = stateOf(work.folder);
    const edits = new Map(
      Object.entries(texts).map(([name, text]) => [work.at(name), Buffer.from(text)]),
    );
    const { executable, method, compiled } = await rebuilder.build(
      { edits, ...more },
      folderWith(),
    );
    assert.deepEqual(stateOf(work.folder), before);
    const names = compiled.map((file) => path.basename(file)).sort();
    return [String(execFileSync(executable)).trim(), method, ...names];
  };
  return { work, rebuild };
}

const c = {
  'src/main.c':
    '#include <stdio.h>\nint value(void);\nint main(void) { printf("%d\\n", value()); }\n',
  'lib/value.c': '#include "../include/value.h"\nint value(void) { return VALUE + EXTRA; }\n',
  'include/value.h': '#define VALUE 1\n#ifndef EXTRA\n#define EXTRA 0\n#endif\n',
};
const header = { 'include/value.h': c['include/value.h'].replace('1', '2') };
const Makefile = `app: src/main.o libvalue.a\n\t$(CC) src/main.o -L. -lvalue -Wl,-Map,app.map -o $@
libvalue.a: lib/value.o\n\t$(AR) rcs $@ $^\nCFLAGS = -O2 -MMD -Werror -fsave-optimization-record\n`;

describe('a rebuilt executable', () => {
  for (const [cc, env] of [
    ['/usr/bin/gcc'],
    ['ccache clang-19'],
    ['mpicc', { OMPI_CC: 'clang-19' }],
  ]) {
    it(`has an edited header, and recompiles only its user, with ${cc}`, async () => {
      const { work, rebuild } = await built({ ...c, Makefile }, `make CC="${cc}"`, {}, env);
      assert.deepEqual(await rebuild(), ['1', 'replay']);
      assert.deepEqual(await rebuild(header), ['2', 'replay', 'value.c']);
      const { steps } = JSON.parse(work.read('reports/p/seq.steps.json'));
      assert.deepEqual(
        steps.map(({ kind }) => kind),
        ['compile', 'compile', 'archive', 'link'],
      );
      assert.equal(steps[0].tool, cc.endsWith('gcc') ? 'gcc' : 'clang');
      assert.equal(steps[0].env.OMPI_CC, env?.OMPI_CC);
    });
  }

  it("takes flags and a further C file, and does not use another build's objects", async () => {
    const build = { seq: 'make -B CC=gcc', other: 'make -B CC="gcc -DEXTRA=50"' };
    const { rebuild } = await built({ ...c, Makefile }, '', { build });
    assert.deepEqual(await rebuild(), ['1', 'replay', 'main.c', 'value.c']);
    const hello =
      '#include <stdio.h>\n__attribute__((constructor)) static void f(void) { printf("hello "); }';
    const more = {
      flags: ({ source }) => (source?.endsWith('value.c') ? ['-DEXTRA=10'] : []),
      linkInputs: [path.join(folderWith({ 'hello.c': hello }), 'hello.c')],
    };
    assert.deepEqual(await rebuild({}, more), ['hello 11', 'replay', 'value.c']);
    await assert.rejects(
      rebuild({ 'lib/value.c': 'oops' }),
      /Compiling lib\/value\.c exited[^]*error/,
    );
  });

  it('comes from one command that compiles and links, as it would unrecorded', async () => {
    const command = 'g++ -g -O2 -x c++ src/main.c lib/value.c -o app';
    const { work, rebuild } = await built(c, command);
    assert.deepEqual(await rebuild(header), ['2', 'replay', 'main.c', 'value.c']);
    execFileSync('sh', ['-c', command], { cwd: work.folder });
    assert.equal(work.read('bin/p/seq/app'), work.read('app'));
  });

  for (const [generator, cc, kind] of [
    ['Ninja', 'clang-19', 'SHARED'],
    ['Unix Makefiles', 'gcc', 'STATIC'],
  ]) {
    it(`comes from CMake's ${generator}, with a ${kind} library and a precompiled header`, async () => {
      const lists = `cmake_minimum_required(VERSION 3.16)\nproject(a C)\nadd_library(value ${kind} lib/value.c)
target_precompile_headers(value PRIVATE include/value.h)
add_executable(app src/main.c)\ntarget_link_libraries(app value)\n`;
      const { work, rebuild } = await built(
        { ...c, 'CMakeLists.txt': lists },
        [
          `cmake -B out -G "${generator}" -DCMAKE_C_COMPILER=/usr/bin/${cc} -DCMAKE_NINJA_FORCE_RESPONSE_FILE=1`,
          'cmake --build out',
        ],
        { copy: ['out/app'] },
      );
      assert.deepEqual(await rebuild(header), ['2', 'replay', 'value.c']);
      const traces = spawnSync('grep', [
        '-rlE',
        'record\\.so|\\.compiles',
        '--exclude=*.log',
        work.at('out'),
      ]);
      assert.deepEqual([traces.status, String(traces.stdout)], [1, '']);
    });
  }

  const fortran = {
    'sizes.f90': 'module sizes\n  integer, parameter :: n = 1\nend module\n',
    'work.f90':
      'module work\n  use sizes\ncontains\n  integer function f()\n    f = n\n  end function\nend module\n',
    'main.f90': "use work\nprint '(i0)', f()\nend\n",
    'CMakeLists.txt': 'project(a Fortran)\nadd_executable(app main.f90 work.f90 sizes.f90)\n',
  };
  const direct = (fc) => `${fc} -O2 -c sizes.f90 work.f90 main.f90 && ${fc} *.o -o app`;
  for (const [name, command, caption] of [
    ['gfortran', direct('gfortran'), /GCC/],
    ['flang', direct('/usr/bin/flang-new-19'), /flang/],
    ["CMake's Ninja", 'FC=gfortran cmake -B out -G Ninja && ninja -C out && cp out/app .', /GCC/],
  ]) {
    it(`has an edited Fortran module, with ${name}`, async () => {
      const { work, rebuild } = await built(fortran, command);
      const edit = (file, from, to) => ({ [file]: fortran[file].replace(from, to) });
      assert.equal((await rebuild())[0], '1');
      assert.deepEqual(await rebuild(edit('work.f90', 'f = n', 'f = n + 4')), [
        '5',
        'replay',
        'work.f90',
      ]);
      assert.deepEqual(await rebuild(edit('sizes.f90', '1', '7')), [
        '7',
        'replay',
        'main.f90',
        'sizes.f90',
        'work.f90',
      ]);
      work.ok('-r 1');
      assert.match(work.details('seq').facts.compiler, caption);
    });
  }

  const renaming = 'gcc -c src/main.c lib/value.c && mv value.o v.o && gcc main.o v.o -o app';

  it('is built in a copy where the record has a gap', async () => {
    const { rebuild } = await built(c, renaming);
    assert.deepEqual(await rebuild(header), ['2', 'copy', 'main.c', 'value.c']);
    const flags = () => ['-DEXTRA=10'];
    assert.equal((await rebuild({}, { flags }))[0], '11');
  });

  it('is refused where the copy would write outside itself', async () => {
    const { rebuild } = await built(c, renaming.replace('-o app', '-o ../app'), {
      copy: ['../app'],
    });
    await assert.rejects(rebuild(), /no recorded command made v\.o.*app lies outside/);
  });
});
