// Times `main` from inside the process, without touching its source or needing a certain linker.

export const TIMER_FILE = 'timer.c';
export const TIMER_MEASURE = '\\nfaros: main took ([\\d]+[.][\\d]+) us\\n';

/**
 * Linked last, its constructor runs last before `main`, and the exit handler that it registers runs
 * before those of the program's static objects. Its code stays out of `.text`, whose size is a
 * result; `atexit` would be linked into that, and `__cxa_atexit` is not.
 */
export const TIMER_SOURCE = `#include <stdio.h>
#include <time.h>
#include <unistd.h>

#ifdef __ELF__
#define APART __attribute__((section("faros_timer")))
#else
#define APART
#endif

int __cxa_atexit(void (*)(void *), void *, void *);
static struct timespec start;
static pid_t owner;

APART static void stop(void *unused) {
  struct timespec end;
  clock_gettime(CLOCK_MONOTONIC, &end);
  long long ns = (end.tv_sec - start.tv_sec) * 1000000000LL + end.tv_nsec - start.tv_nsec;
  if (getpid() == owner) dprintf(2, "\\nfaros: main took %lld.%03lld us\\n", ns / 1000, ns % 1000);
}

APART __attribute__((constructor)) static void begin(void) {
  owner = getpid();
  __cxa_atexit(stop, 0, 0);
  // The first call pays for finding the function.
  clock_gettime(CLOCK_MONOTONIC, &start);
  clock_gettime(CLOCK_MONOTONIC, &start);
}
`;
