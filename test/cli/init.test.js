import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { faros, farosJson, folderWith } from '../support/cli.js';
import { guardedProject, modelProject, teamOf } from '../support/projects.js';
import { stencil } from '../support/sources.js';

const main = `#include <stdio.h>
int main(void) {
#ifdef _OPENMP
  puts("with");
#else
  puts("without");
#endif
}
`;
const callsRuntime = `#include <omp.h>
#include <stdio.h>
int main(void) {
  int team = 0;
#pragma omp parallel num_threads(2)
  team = omp_get_num_threads();
  puts(team == 2 ? "with" : "without");
}
`;
const files = { 'main.c': main, 'kernel.c': stencil };

const fortran = {
  'grid.f90': `module grid
contains
  integer function team()
    team = 0
    !$omp parallel num_threads(2) reduction(+:team)
    team = team + 1
    !$omp end parallel
  end function
end module
`,
  'flow.f90': `program flow
  use grid
  open(10, file='flow.in', status='old')
  if (team() == 2) print '(a)', 'with'
  if (team() == 1) print '(a)', 'without'
end program
`,
  'flow.in': '',
};
const fortranMakefile = `FC = gfortran\nFFLAGS = -O2 -fopenmp -fbacktrace
flow: grid.o flow.o\n\t$(FC) $(FFLAGS) -o $@ $^
%.o: %.f90\n\t$(FC) $(FFLAGS) -c $<
clean:\n\trm -f flow *.o *.mod\n`;

/** The program's name, its files, the flags of init, and the compiler that must have built it. */
const projects = {
  'a Makefile with guarded directives, a missing compiler and an example in its README': [
    'app',
    guardedProject,
    [],
    'gcc',
  ],
  'that Makefile with clang, which rejects one of its flags': [
    'app',
    guardedProject,
    ['--compiler', 'clang-19'],
    'llvm',
  ],
  'a CMake project that needs a model, and names its executable after it': [
    'omp-wave',
    modelProject,
    [],
    'gcc',
  ],
  'a CMake project with switches for OpenMP and MPI, which sets its flags anew': [
    'shock',
    {
      'main.c': teamOf('#if 1'),
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
project(shock C)
option(WITH_MPI "" ON)
option(WITH_OPENMP "" OFF)
set(CMAKE_C_FLAGS -Wall)
if(WITH_MPI)
  message(FATAL_ERROR "No MPI here")
endif()
if(WITH_OPENMP)
  set(CMAKE_C_FLAGS -fopenmp)
endif()
add_executable(shock main.c)
`,
    },
    ['--compiler', 'clang-19'],
    'llvm',
  ],
  'a Makefile in src/ with a missing MPI wrapper, an OpenMP switch and a test of its compiler': [
    'hydro',
    {
      'src/main.c': `#if USE_MPI || !TUNED\n#error\n#endif\n${teamOf('#if 1')}`,
      'src/Makefile': `CC = /nowhere/mpigcc\nOPENMP = no\nCFLAGS = -O2 -DUSE_MPI=1
ifeq ($(CC),gcc)\nCFLAGS += -DTUNED\nendif
ifeq ($(OPENMP),yes)\nCFLAGS += -fopenmp\nendif
hydro: main.c\n\t$(CC) $(CFLAGS) -o $@ $^\n`,
    },
    [],
    'gcc',
  ],
  "a Makefile with flags of Intel's": [
    'main',
    { 'main.c': teamOf('#if 1'), Makefile: 'CFLAGS = -O2 -fast -openmp\nmain: main.c\n' },
    [],
    'gcc',
  ],
  'a program that needs one of the input files of its tests': [
    'mesh',
    {
      'mesh.c': teamOf('#if 1', 'if (argc < 2 || !fopen(argv[1], "r")) return 1;'),
      'test/small/a.inp': '',
    },
  ],
  'a program that reads its data from the folder above': [
    'dock',
    { 'dock.c': teamOf('#if 1', 'if (!fopen("../data/a.txt", "r")) return 1;'), 'data/a.txt': '' },
  ],
  'Fortran modules with a Makefile': ['flow', { ...fortran, Makefile: fortranMakefile }, [], 'gcc'],
  'that Makefile with flang': [
    'flow',
    { ...fortran, Makefile: fortranMakefile },
    ['--compiler', 'flang-new-19'],
    'llvm',
  ],
  'Fortran modules with no build file': ['flow', fortran, ['--compiler', 'gfortran'], 'gcc'],
  'a single file that calls the OpenMP library': [
    'my-heat',
    { 'my heat.c': stencil + callsRuntime },
  ],
  'a Makefile with its own -fopenmp': [
    'app',
    {
      ...files,
      Makefile: `CC = gcc\nCFLAGS = -O2 -fopenmp
app: main.o kernel.o\n\t$(CC) $(CFLAGS) -o $@ $^
clean:\n\trm app *.o\n`,
    },
  ],
  'a Makefile with no clean and no -O, whose program calls the OpenMP library': [
    'main',
    { ...files, 'main.c': callsRuntime, Makefile: 'main: main.o kernel.o\n' },
  ],
  'a CMake project that finds OpenMP itself': [
    'solver',
    {
      ...files,
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
project(heat C)
find_package(OpenMP REQUIRED)
add_executable(a_test main.c)
add_executable(solver main.c kernel.c)
target_link_libraries(solver OpenMP::OpenMP_C)
`,
    },
  ],
};

describe('faros init', () => {
  for (const [kind, [name, sources, flags = [], family]] of Object.entries(projects)) {
    it(`writes a seq and an omp build that run, for ${kind}`, () => {
      const cwd = folderWith(sources);
      const { doubts, proof } = farosJson(['init', ...flags], { cwd });
      assert.deepEqual({ doubts, proof }, { doubts: [], proof: { outcome: 'ran' } });
      const { status, stderr } = faros(['-i', 'faros.yaml', '-r', '1'], { cwd });
      assert.equal(status, 0, stderr);
      const read = (...parts) => readFileSync(path.join(cwd, '.faros', ...parts), 'utf8');
      assert.equal(read('bin', name, 'seq', 'stdout-0.txt'), 'without\n');
      assert.equal(read('bin', name, 'omp', 'stdout-0.txt'), 'with\n');
      for (const build of ['seq', 'omp'])
        assert.match(read('reports', name, `${build}.opt.yaml`), /^--- !/m);
      if (!family) return;
      const isLlvm = /clang version|_QQmain/.test(read('bin', name, 'omp', name));
      assert.equal(isLlvm ? 'llvm' : 'gcc', family);
    });
  }

  it('takes the target, options and arguments as flags, and writes nothing in a dry run', () => {
    const cwd = folderWith({ ...modelProject, 'data/small.txt': '' });
    const flags = ['--option', 'MODEL=serial', '--target', 'a_test', '--args', '-i data/small.txt'];
    const { text, targets, options } = farosJson(['init', '--dry-run', ...flags], { cwd });
    assert.deepEqual([targets, options], [['a_test', 'serial-wave'], []]);
    assert.match(
      text,
      /-DMODEL=serial[^]*--target a_test[^]*- data\/small.txt[^]*input: '-i small.txt'/,
    );
    assert.deepEqual(readdirSync(cwd).sort(), ['CMakeLists.txt', 'data', 'main.c']);
  });

  it('sets only the compiler variables that a Makefile uses', () => {
    const cwd = folderWith({ 'app.c': main, Makefile: 'app: app.c\n\t$(CC) $(CFLAGS) -o $@ $<\n' });
    const { text } = farosJson(['init', '--dry-run', '--compiler', 'clang-19'], { cwd });
    assert.match(text, / CC=.?clang-19/);
    assert.doesNotMatch(text, /OBJC/);
  });

  it('refuses what the project does not have', () => {
    const cwd = folderWith(guardedProject);
    for (const [flags, message] of [
      [['--target', 'nope'], /no target nope\. It links bin\/app/],
      [['--compiler', 'nope'], /compiler nope was not found/],
      [['--option', 'nope'], /Expected NAME=VALUE/],
    ]) {
      const { status, stderr } = faros(['init', ...flags], { cwd });
      assert.deepEqual([status, existsSync(path.join(cwd, 'faros.yaml'))], [2, false]);
      assert.match(stderr, message);
    }
  });

  it("refuses a .faros that holds the user's files", () => {
    const cwd = folderWith({ 'a.c': main, '.faros/build/mine': '' });
    assert.match(faros(['init'], { cwd }).stderr, /\.faros is in use/);
    assert.deepEqual(readdirSync(cwd).sort(), ['.faros', 'a.c']);
  });

  it('says that a config does not run, and takes no shell syntax from a README', () => {
    const cwd = folderWith({
      ...guardedProject,
      'README.md': './app 1;touch${IFS}x\n./app $(date)\n',
    });
    const { proof, examples } = farosJson(['init'], { cwd });
    assert.deepEqual([proof.outcome, examples], ['run-failed', []]);
    assert.match(proof.message, /Usage: app size/);
  });

  it('names what was built when copy finds nothing', () => {
    const makefile = 'app: a.c\n\t$(CC) -o $@ $^\n\tmv app renamed\n';
    const { proof } = farosJson(['init'], { cwd: folderWith({ 'a.c': main, Makefile: makefile }) });
    assert.equal(proof.outcome, 'build-failed');
    assert.match(proof.message, /left no .*app, which copy names.*newest first: renamed\./);
  });

  it('overwrites nothing', () => {
    const cwd = folderWith({ 'a.c': main, 'faros.yaml': 'mine' });
    const { status, stderr } = faros(['init'], { cwd });
    assert.deepEqual([status, readFileSync(path.join(cwd, 'faros.yaml'), 'utf8')], [2, 'mine']);
    assert.match(stderr, /exists already/);
  });

  it('asks which of several programs is meant', () => {
    const cwd = folderWith({ 'a.c': main, 'b.c': main });
    assert.match(faros(['init'], { cwd }).stderr, /several programs\. Name one: a\.c, b\.c/);
    assert.equal(existsSync(path.join(cwd, 'faros.yaml')), false);
  });

  it('says what it could not find out', () => {
    const cwd = folderWith({ 'CMakeLists.txt': 'message(FATAL_ERROR "Set HDF5_ROOT")\n' });
    assert.match(faros(['init'], { cwd }).stderr, /warning: CMake could not .*Set HDF5_ROOT/);
    assert.match(readFileSync(path.join(cwd, 'faros.yaml'), 'utf8'), /^# CMake could not/m);
  });
});
