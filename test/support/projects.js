// Small projects in the shapes of real ones. Each prints whether it ran with OpenMP.
import { stencil } from './sources.js';

export const teamOf = (guard, check = '') => `#include <stdio.h>
${stencil}
int main(int argc, char **argv) {
  int team = 0;
  ${check}
${guard}
#pragma omp parallel num_threads(2) reduction(+ : team)
#endif
  team++;
  puts(team == 2 ? "with" : "without");
}
`;

/** Links into bin/, names a compiler that is not there, has a flag of GCC's, and needs an argument. */
export const guardedProject = {
  'main.c': teamOf('#ifdef USING_OMP', 'if (argc < 2) return puts("Usage: app size");'),
  'README.md': 'Run `app size`, as in `mpirun -np 4 ./app 20`.\n',
  Makefile: `CC = /nowhere/bin/gcc
LINKER = /nowhere/bin/gcc
CFLAGS = -O2 -fipa-pta
bin/app: main.o
\tmkdir -p bin
\t$(LINKER) $(CFLAGS) $^ -o $@
clean:
\trm -rf bin *.o
`,
};

/** Does not configure without MODEL, and adds -fopenmp itself. */
export const modelProject = {
  'main.c': teamOf('#if 1'),
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
project(wave C)
set(KNOWN serial omp cuda)
message(STATUS "Available models: \${KNOWN}")
if(NOT DEFINED MODEL)
  message(FATAL_ERROR "MODEL is unspecified")
endif()
add_executable(\${MODEL}-wave main.c)
add_executable(a_test main.c)
if(MODEL STREQUAL omp)
  target_compile_options(omp-wave PRIVATE -fopenmp)
  target_link_options(omp-wave PRIVATE -fopenmp)
endif()
`,
};
