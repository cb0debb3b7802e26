// Programs whose loops each run until they have used a set amount of processor time, so that their
// shares are the same on any machine and under any load. A comment `@name` marks a line.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { folderWith } from '../support/cli.js';

const clock = `#include <time.h>
static __attribute__((noinline)) double used(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}
#define N 100000
`;

export const sources = {
  'clock.h': clock,
  'kernel.c': `#include "clock.h"
void relax(float *a, double seconds) {
  for (double end = used() + seconds; used() < end;) // @relax-outer
    for (int i = 0; i < N; i++) // @relax
      a[i] = 1 / (1 + 1 / (1 + 1 / (a[i] + 1)));
}
`,
  // 40% in an inlined scalar loop, 30% in a vector loop of another file, and 30% in libm.
  'main.c': `#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include "clock.h"
void relax(float *a, double seconds);
float a[N];
static inline double step(double x) { return 1 / (x + 1); }
static inline double chain(double x) {
  for (int i = 0; i < N; i++) // @chain
    x = step(x);
  return x;
}
int main(int argc, char **argv) {
  double x = argc, seconds = atof(argv[1]);
  for (double end = used() + 0.4 * seconds; used() < end;) // @chain-outer
    x = chain(x);
  relax(a, 0.3 * seconds);
  for (double end = used() + 0.3 * seconds; used() < end;)
    for (int i = 0; i < N / 10; i++) // @calls
      x = tgamma(2.5 + x / 9);
  printf("result %g\\n", x + a[7]);
}
`,
  // A forked child has one loop, and each of two threads as much time in another.
  'team.c': `#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#include "clock.h"
int main(int argc, char **argv) {
  double x = argc, seconds = atof(argv[1]) / 3;
  if (fork() == 0) {
    for (double end = used() + seconds; used() < end;)
      for (int i = 0; i < N; i++) // @child
        x = 1 / (x + 2);
    _exit(x < 0);
  }
  wait(0);
#pragma omp parallel num_threads(2) reduction(+ : x)
  for (double end = used() + seconds; used() < end;)
    for (int i = 0; i < N; i++) // @threads
      x = 1 / (x + 1);
  return x < 0;
}
`,
  'templates.cpp': `#include <algorithm>
#include <numeric>
#include <vector>
#include "clock.h"
#define EACH(i) for (int i = 0; i < N; i++)
template <class Body> void forall(int n, Body body) {
  for (int i = 0; i < n; i++) body(i); // @forall
}
__attribute__((noinline)) double macro(double x) {
  EACH(i) x = 1 / (x + 1); // @macro
  return x;
}
int main(int argc, char **) {
  std::vector<double> a(N * argc, 1);
  double x = 0;
  for (double end = used() + 0.1; used() < end;) // @transform-outer
    std::transform(a.begin(), a.end(), a.begin(), // @transform
                   [](double each) { return 1 / (1 + 1 / (each + 1)); });
  for (double end = used() + 0.1; used() < end;)
    x += std::accumulate(a.begin(), a.end(), 0.0); // @accumulate
  for (double end = used() + 0.1; used() < end;) // @kernel-outer
    forall(a.size(), [&](int i) { x = a[i] / (x + 1); }); // @kernel
  for (double end = used() + 0.1; used() < end;) x = macro(x);
  for (double end = used() + 0.1; used() < end;) {
    EACH(i) { // @inner-macro
      x = 1 / (x + 2);
    }
  }
  return x < 0;
}
`,
  // Worker threads run a lambda and a functor in one template's parallel loop.
  'kernels.cpp': `#include <vector>
#include "clock.h"
template <class Body> void run(int n, Body body) {
#pragma omp parallel for num_threads(2)
  for (int i = 0; i < n; i++) body(i); // @run
}
template <class Body> void launch(int n, Body body) { run(n, body); }
struct Scale {
  double *a;
  void operator()(int i) const { a[i] = 1 / (2 + 1 / (a[i] + 2)); }
};
int main(int argc, char **) {
  std::vector<double> all(20 * N * argc, 1);
  double *a = all.data();
  for (double end = used() + 0.1; used() < end;)
    launch(all.size(), [=](int i) { a[i] = 1 / (1 + 1 / (a[i] + 1)); }); // @lambda
  for (double end = used() + 0.1; used() < end;)
    launch(all.size(), Scale{a}); // @functor
  return a[7] < 0;
}
`,
  'grid.f90': `program grid
  real(8) :: a(100000), b(100000), now
  integer :: i
  a = 1; b = 2; now = 0
  do while (now < 0.15)
    a = 1 / (1 + b / (a + 1)) ! @array
    call cpu_time(now)
  end do
  do while (now < 0.3)
    do i = 1, size(b) ! @do
      b(i) = 1 / (1 + a(i) / (b(i) + 1))
    end do
    call cpu_time(now)
  end do
  print *, b(7)
end program
`,
};

/** The entry of a profile's `loops` for a marked line. */
export function loopAt({ loops }, mark) {
  for (const [file, text] of Object.entries(sources)) {
    const line = text.split('\n').findIndex((each) => each.endsWith(`@${mark}`)) + 1;
    if (line > 0)
      return loops.find((loop) => path.basename(loop.path) === file && loop.line === line);
  }
  throw new Error(`No line is marked ${mark}.`);
}

/** A new folder with the sources, in which these commands have run. */
export function built(...commands) {
  const cwd = folderWith(sources);
  for (const command of commands) execFileSync('sh', ['-c', command], { cwd });
  return cwd;
}
