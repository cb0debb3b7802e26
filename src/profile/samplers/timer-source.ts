// The source of the timer sampler. It is compiled on the user's machine.
import { STACK_BYTES } from './recording.js';

export const [MAPPING_RECORD, SAMPLE_RECORD] = [1, 2];

/**
 * Each process has a file in $FAROS_SAMPLES, of records with a header like perf's. A mapping is a
 * line of /proc/PID/maps. A sample is `struct sample`, cut off where its stack ends. All of this is
 * safe in a signal handler. The file is opened for each record, since a program may close any descriptor.
 */
export const COMMON = String.raw`
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#if !defined __x86_64__ && !defined __aarch64__
#error The timer sampler knows only x86-64 and AArch64.
#endif

struct header { uint32_t type; uint16_t unused, size; };
struct sample { struct header header; uint64_t thread, nanoseconds, pc, sp, fp, lr; char stack[${STACK_BYTES}]; };
struct process {
  char file[4200], maps[40];
  int count;
  struct { uint64_t start, end; } code[1024];
};

/* The kernel's sigevent, whose field for the thread has no name in older C libraries. */
struct event { union sigval value; int number, notify, thread, rest[11]; };

static long period;

static struct itimerspec every(void) {
  struct itimerspec times = {{period / 1000000000, period % 1000000000}, {period / 1000000000, period % 1000000000}};
  return times;
}

static void begin(struct process *process, int pid) {
  char host[65] = "";
  gethostname(host, sizeof host - 1);
  snprintf(process->file, sizeof process->file, "%s/%s-%d.samples", getenv("FAROS_SAMPLES"), host, pid);
  snprintf(process->maps, sizeof process->maps, "/proc/%d/maps", pid);
  process->count = 0;
}

static void put(const struct process *process, struct header *record, int type, size_t size) {
  int out = syscall(SYS_openat, AT_FDCWD, process->file, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  record->type = type, record->unused = 0, record->size = size;
  if (out >= 0) syscall(SYS_write, out, record, size), syscall(SYS_close, out);
}

static int is_known(const struct process *process, uint64_t address) {
  for (int i = 0; i < process->count; i++)
    if (address >= process->code[i].start && address < process->code[i].end) return 1;
  return 0;
}

static uint64_t hex(const char **text) {
  uint64_t value = 0;
  for (char c; (c = *(*text)++) >= '0';) value = value * 16 + (c > '9' ? c - 'a' + 10 : c - '0');
  return value;
}

/* Notes the code that was loaded since the last look. Only one thread may be in here. */
static void put_mappings(struct process *process) {
  static struct { struct header header; char text[4400]; } line;
  static char block[4096];
  int in = syscall(SYS_openat, AT_FDCWD, process->maps, O_RDONLY | O_CLOEXEC), length = 0;
  if (in < 0) return;
  for (long got; (got = syscall(SYS_read, in, block, sizeof block)) > 0;)
    for (long i = 0; i < got; i++) {
      const char *text = line.text;
      uint64_t start, end;
      if (block[i] != '\n') {
        if (length < (int)sizeof line.text) line.text[length++] = block[i];
        continue;
      }
      start = hex(&text), end = hex(&text);
      if (text[2] == 'x' && process->count < 1024 && !(is_known(process, start) && is_known(process, end - 1))) {
        put(process, &line.header, ${MAPPING_RECORD}, sizeof line.header + length);
        process->code[process->count].start = start, process->code[process->count].end = end;
        __sync_fetch_and_add(&process->count, 1);
      }
      length = 0;
    }
  syscall(SYS_close, in);
}

static void put_sample(struct process *process, struct sample *sample, size_t stack_bytes) {
  static int busy;
  if (!is_known(process, sample->pc) && !__sync_lock_test_and_set(&busy, 1))
    put_mappings(process), __sync_lock_release(&busy);
  put(process, &sample->header, ${SAMPLE_RECORD}, offsetof(struct sample, stack) + stack_bytes);
}
`;

/**
 * A library to preload. Each thread gets a timer of its own processor time: one timer for the
 * process would lose signals among many threads. The signal is a real-time one, since gprof has
 * SIGPROF, and mpirun forwards those that are ignored by default.
 */
export const LIBRARY_SOURCE = String.raw`${COMMON}
#include <dlfcn.h>
#include <pthread.h>
#include <ucontext.h>

#define TICK (SIGRTMAX - 3)
#define LOCAL static __thread __attribute__((tls_model("initial-exec")))
LOCAL int timer;
LOCAL uint64_t last;
static struct process self;
static pthread_key_t ending;
static __typeof__(sigaction) *install;

static uint64_t thread_time(void) {
  struct timespec now;
  syscall(SYS_clock_gettime, CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1000000000ull + now.tv_nsec;
}

static void on_tick(int number, siginfo_t *info, void *context) {
  const mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
  int saved = errno;
  struct sample sample;
  size_t size = sizeof sample.stack;
  uint64_t next_page;
  if (info->si_code != SI_TIMER) return;
#ifdef __x86_64__
  sample.pc = machine->gregs[REG_RIP], sample.sp = machine->gregs[REG_RSP];
  sample.fp = machine->gregs[REG_RBP], sample.lr = 0;
#else
  sample.pc = machine->pc, sample.sp = machine->sp;
  sample.fp = machine->regs[29], sample.lr = machine->regs[30];
#endif
  sample.thread = syscall(SYS_gettid);
  sample.nanoseconds = thread_time() - last, last += sample.nanoseconds;
  /* The stack may end with this page. A system call tells, where a load would crash. */
  next_page = (sample.sp | 4095) + 1;
  if (syscall(SYS_faccessat, AT_FDCWD, next_page, F_OK) < 0 && errno == EFAULT) size = next_page - sample.sp;
  /* Not memcpy, which a sanitizer would check. */
  for (size_t i = 0; i < size / 8; i++) ((uint64_t *)sample.stack)[i] = ((volatile uint64_t *)sample.sp)[i];
  put_sample(&self, &sample, size);
  errno = saved;
}

static void start_timer(void) {
  struct itimerspec times = every();
  struct event event = {{0}, TICK, SIGEV_THREAD_ID};
  sigset_t ours;
  event.thread = syscall(SYS_gettid);
  last = thread_time();
  if (syscall(SYS_timer_create, CLOCK_THREAD_CPUTIME_ID, &event, &timer) < 0) return;
  sigemptyset(&ours), sigaddset(&ours, TICK), pthread_sigmask(SIG_UNBLOCK, &ours, 0);
  pthread_setspecific(ending, &self);
  syscall(SYS_timer_settime, timer, 0, &times, 0);
}

static void end_timer(void *unused) { syscall(SYS_timer_delete, timer); }

static void start_process(void) {
  begin(&self, getpid());
  strcpy(self.maps, "/proc/self/maps");
  start_timer();
}

__attribute__((constructor)) static void start(void) {
  struct sigaction action = {0};
  if (install) return;
  install = (__typeof__(install))dlsym(RTLD_NEXT, "sigaction");
  if (!getenv("FAROS_SAMPLES") || !getenv("FAROS_PERIOD")) return;
  period = atol(getenv("FAROS_PERIOD"));
  action.sa_sigaction = on_tick, action.sa_flags = SA_SIGINFO | SA_RESTART;
  install(TICK, &action, 0);
  pthread_key_create(&ending, end_timer);
  pthread_atfork(0, 0, start_process);
  start_process();
}

/* A program that resets all handlers would be killed by the next tick. */
int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  start();
  return install(number, period && number == TICK ? 0 : action, old);
}

sighandler_t signal(int number, sighandler_t handler) {
  static __typeof__(signal) *next;
  if (!next) next = (__typeof__(next))dlsym(RTLD_NEXT, "signal");
  return period && number == TICK ? SIG_DFL : next(number, handler);
}

struct task { void *(*run)(void *); void *argument; };

static void *run_thread(void *given) {
  struct task task = *(struct task *)given;
  free(given);
  start_timer();
  return task.run(task.argument);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
  __typeof__(pthread_create) *create = (__typeof__(pthread_create) *)dlsym(RTLD_NEXT, "pthread_create");
  struct task *task;
  int error;
  /* Another library's constructor may start threads before ours has run. */
  start();
  if (!period || !(task = (struct task *)malloc(sizeof *task))) return create(thread, attributes, run, argument);
  task->run = run, task->argument = argument;
  if ((error = create(thread, attributes, run_thread, task))) free(task);
  return error;
}
`;
