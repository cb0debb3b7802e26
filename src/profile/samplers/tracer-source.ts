// The source of the timer sampler for static executables. It is compiled on the user's machine.
import { COMMON } from './timer-source.js';

/**
 * A static executable loads no library. This program runs a command under ptrace, has each thread
 * start the same timer as the library would, and takes the sample in place of the signal.
 * That is SIGURG, which does no harm to a process that outlives this one.
 */
export const TRACER_SOURCE = String.raw`${COMMON}
#include <elf.h>
#include <sys/ptrace.h>
#include <sys/uio.h>
#include <sys/user.h>
#include <sys/wait.h>

#ifdef __x86_64__
#define PC rip
#define SP rsp
#define FP rbp
#define RESULT rax
#define AIM(r, n, a, b, c) (r.rip -= 2, r.orig_rax = -1, r.rax = n, r.rdi = a, r.rsi = b, r.rdx = c, r.r10 = 0)
#else
#define PC pc
#define SP sp
#define FP regs[29]
#define RESULT regs[0]
#define AIM(r, n, a, b, c) (r.pc -= 4, r.regs[8] = n, r.regs[0] = a, r.regs[1] = b, r.regs[2] = c, r.regs[3] = 0)
#endif
enum { SYSCALL_STOP = SIGTRAP | 0x80, EVENT_STOP = 128, GET_MASK = 0x420a, SET_MASK = 0x420b };

/* "stops" counts the stops at system calls until the thread can be given its timer. */
static struct thread { int id, stops; struct process process; struct thread *next; } *threads;

static struct thread **find(int id) {
  struct thread **link = &threads;
  while (*link && (*link)->id != id) link = &(*link)->next;
  return link;
}

static long registers(int request, int id, struct user_regs_struct *machine) {
  struct iovec place = {machine, sizeof *machine};
  return ptrace(request, id, NT_PRSTATUS, &place);
}

/* Has a thread that has just left a system call make another, by the same instruction. */
static long call_in(int id, struct user_regs_struct machine, long number, long a, long b, long c) {
  AIM(machine, number, a, b, c);
  registers(PTRACE_SETREGSET, id, &machine);
  for (int stops = 0, status; stops < 2; stops += WSTOPSIG(status) == SYSCALL_STOP)
    if (ptrace(PTRACE_SYSCALL, id, 0, 0) < 0 || waitpid(id, &status, __WALL) < 0 || !WIFSTOPPED(status)) return -1;
  return registers(PTRACE_GETREGSET, id, &machine) < 0 ? -1 : machine.RESULT;
}

static void start_timer(int id) {
  struct { struct event event; struct itimerspec every; long timer; } data = {{{0}, SIGURG, SIGEV_THREAD_ID, id}, every()};
  struct user_regs_struct machine;
  uint64_t mask, all = -1, at;
  if (registers(PTRACE_GETREGSET, id, &machine) < 0 || ptrace(GET_MASK, id, 8, &mask) < 0) return;
  ptrace(SET_MASK, id, 8, &all);
  /* Below the part of the stack that the program may be using. */
  at = (machine.SP - 512) & -16;
  for (size_t i = 0; i < sizeof data / 8; i++) ptrace(PTRACE_POKEDATA, id, at + 8 * i, ((long *)&data)[i]);
  if (call_in(id, machine, SYS_timer_create, CLOCK_THREAD_CPUTIME_ID, at, at + sizeof data - 8) == 0)
    call_in(id, machine, SYS_timer_settime, ptrace(PTRACE_PEEKDATA, id, at + sizeof data - 8, 0), 0, at + sizeof data.event);
  registers(PTRACE_SETREGSET, id, &machine);
  ptrace(SET_MASK, id, 8, &mask);
}

/* Tells whether the signal was our timer's. */
static int take_sample(struct thread *thread) {
  static struct sample sample;
  struct user_regs_struct machine;
  siginfo_t info;
  char file[40];
  long got;
  int in;
  if (ptrace(PTRACE_GETSIGINFO, thread->id, 0, &info) < 0 || info.si_code != SI_TIMER) return 0;
  if (registers(PTRACE_GETREGSET, thread->id, &machine) < 0) return 1;
  sample.thread = thread->id, sample.nanoseconds = period * (1 + info.si_overrun);
  sample.pc = machine.PC, sample.sp = machine.SP, sample.fp = machine.FP;
#ifdef __aarch64__
  sample.lr = machine.regs[30];
#endif
  snprintf(file, sizeof file, "/proc/%d/mem", thread->id);
  got = pread(in = open(file, O_RDONLY), sample.stack, sizeof sample.stack, sample.sp);
  close(in);
  put_sample(&thread->process, &sample, got < 0 ? 0 : got);
  return 1;
}

static void resume(int id, int status) {
  struct thread **link = find(id), *thread = *link;
  int event = status >> 16, number = WSTOPSIG(status);
  if (!thread) {
    if (!(*link = thread = (struct thread *)calloc(1, sizeof *thread))) exit(125);
    thread->id = id, begin(&thread->process, id);
    /* A new thread or process first stops as it returns from clone. */
    if (event == EVENT_STOP) start_timer(id), number = SIGTRAP;
  }
  /* exec deletes timers. The end of exec and the start of the next call come before that call's end. */
  if (event == PTRACE_EVENT_EXEC) thread->process.count = 0, thread->stops = 3;
  if (number == SYSCALL_STOP && --thread->stops == 0) start_timer(id);
  if (event == EVENT_STOP && number != SIGTRAP) return (void)ptrace(PTRACE_LISTEN, id, 0, 0);
  if (event || number == SYSCALL_STOP || (number == SIGURG && take_sample(thread))) number = 0;
  ptrace(thread->stops > 0 ? PTRACE_SYSCALL : PTRACE_CONT, id, 0, (long)number);
}

int main(int argc, char **argv) {
  long options = PTRACE_O_TRACECLONE | PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK | PTRACE_O_TRACEEXEC | PTRACE_O_TRACESYSGOOD;
  int gate[2], child, id, status;
  period = atol(getenv("FAROS_PERIOD"));
  if (pipe(gate) < 0 || (child = fork()) < 0) return 125;
  if (!child) {
    close(gate[1]);
    if (read(gate[0], &id, 1) == 1 && !close(gate[0])) execvp(argv[1], argv + 1);
    _exit(127);
  }
  if (ptrace(PTRACE_SEIZE, child, 0, options) < 0) return perror("ptrace"), 125;
  if (write(gate[1], "", 1) < 1) return 125;
  while ((id = waitpid(-1, &status, __WALL)) > 0) {
    struct thread **link = find(id), *gone = *link;
    if (WIFSTOPPED(status)) resume(id, status);
    else if (id == child) return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    else if (gone) *link = gone->next, free(gone);
  }
  return 125;
}
`;
