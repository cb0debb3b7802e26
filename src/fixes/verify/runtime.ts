// The source of the object that is linked into a watched program. It is compiled on the user's machine.

/** What the program calls in the C library, and the runtime must see. */
export const WRAPPED = ['memcpy', 'memmove', 'memset', 'malloc', 'calloc', '_Znwm', '_Znam'];

/**
 * It takes the place of ThreadSanitizer's library, whose hooks the compiler calls for each access.
 * Each thread watches its own iterations, since only those can share a vector. Results go straight
 * into the mapped file RECORD, so they outlast a crash or the time limit. `record.ts` reads it.
 * The compile defines RECORD, SITES and MOST_BYTES.
 */
export const RUNTIME_SOURCE = String.raw`
#define _GNU_SOURCE
#include <fcntl.h>
#include <link.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

typedef uint32_t u32;
typedef uint64_t u64;
typedef uintptr_t address;

void *__real_memcpy(void *, const void *, size_t), *__real_memmove(void *, const void *, size_t);
void *__real_memset(void *, int, size_t), *__real_malloc(size_t), *__real_calloc(size_t, size_t);
__attribute__((weak)) void *__real__Znwm(size_t), *__real__Znam(size_t);

enum { INDEPENDENCE, NO_OVERLAP, UNCHANGED };
enum { CLAIMED = 1, READS_WRITTEN, WRITES_READ, WRITES_WRITTEN, OVERLAP, CHANGED };
enum { PAGE = 256, BUCKETS = 1 << 16, RANGES = 64, VALUES = 64, SLOTS = 64 };

typedef struct {
  u64 fault, forgot, now, earlier, detail, at[2], spare;
  char module[4032];
  struct { u64 iterations, later, spare[6]; } slots[SLOTS];
} Record;

/* One byte of the program's memory. Iterations are numbered across runs, so nothing needs clearing. */
typedef struct { u32 writer, reader, written_at; union { u32 read_at, pointers; }; } Cell;
typedef struct Page { address key; u32 used; struct Page *chain, *ring; Cell cells[PAGE]; } Page;
typedef struct { address start, end; int is_own; } Range;

typedef struct Watch {
  Record *record;
  struct Watch *outer;
  int kind, slot, depth, is_new, range_count;
  u32 now, first, team, promised;
  address frame, stack;
  u64 known, values[VALUES];
  Range ranges[RANGES];
  Page *hand, *last, *buckets[BUCKETS];
} Watch;

static Record *records;
static u32 teams[SITES], threads;
static u64 bytes;
static __thread Watch *watches[SITES], *active;

#define ADD(to, n) __atomic_fetch_add(&(to), n, __ATOMIC_RELAXED)
#define CALLER ((address)__builtin_return_address(0))

__attribute__((constructor(101))) static void start(void) {
  int file = records ? -1 : open(RECORD, O_RDWR);
  void *map = mmap(0, SITES * sizeof(Record), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (map != MAP_FAILED) records = map;
  if (file >= 0) close(file);
}

/* The program's heap is left alone, so that it finds there what it finds in any other run. */
static void *zeroed(size_t size) {
  static __thread char *next, *end;
  if (size > (size_t)(end - next)) {
    char *block = mmap(0, 4 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) return 0;
    next = block, end = block + (4 << 20);
  }
  return (next += size) - size;
}

static Watch *watch_of(int site) {
  if (!watches[site] && records && (watches[site] = zeroed(sizeof(Watch)))) {
    watches[site]->record = records + site;
    watches[site]->slot = ADD(threads, 1) % SLOTS;
    watches[site]->is_new = 1;
  }
  return watches[site];
}

static int find_module(struct dl_phdr_info *info, size_t size, void *data) {
  Record *record = data;
  for (int i = 0; i < info->dlpi_phnum; i++) {
    if (record->at[0] - info->dlpi_addr - info->dlpi_phdr[i].p_vaddr >= info->dlpi_phdr[i].p_memsz) continue;
    record->at[0] -= info->dlpi_addr, record->at[1] -= info->dlpi_addr;
    for (int n = 0; n < 4000 && info->dlpi_name[n]; n++) record->module[n] = info->dlpi_name[n];
    if (!record->module[0] && readlink("/proc/self/exe", record->module, 4000) < 0) record->module[0] = 0;
    return 1;
  }
  return 0;
}

static void fail(Watch *w, u64 fault, u32 earlier, u64 detail, address at, u32 earlier_at) {
  Record *record = w->record;
  if (!__sync_bool_compare_and_swap(&record->fault, 0, CLAIMED)) return;
  record->now = w->now - w->first + 1, record->earlier = earlier - w->first + 1, record->detail = detail;
  record->at[0] = at, record->at[1] = at + (int32_t)(earlier_at - (u32)at);
  dl_iterate_phdr(find_module, record);
  __atomic_store_n(&record->fault, fault, __ATOMIC_SEQ_CST);
  for (int site = 0; site < SITES; site++)
    if (records[site].fault <= CLAIMED) return;
  _exit(0);
}

static Page **bucket_of(Watch *w, address key) { return &w->buckets[(key ^ key >> 16) % BUCKETS]; }

static Page *find_page(Watch *w, address key) {
  Page *page = w->last && w->last->key == key ? w->last : *bucket_of(w, key);
  while (page && page->key != key) page = page->chain;
  return page;
}

/* A page of an earlier run is used again. Once the memory is spent, so is the oldest of this run. */
static Page *add_page(Watch *w, address key) {
  Page *page = w->hand ? w->hand->ring : 0, *fresh = 0, **link;
  if (!page || (page->used >= w->first && bytes < MOST_BYTES)) fresh = zeroed(sizeof(Page));
  if (fresh) {
    ADD(bytes, sizeof(Page));
    fresh->ring = page ? page : fresh;
    if (w->hand) w->hand->ring = fresh;
    page = fresh;
  } else if (page) {
    for (link = bucket_of(w, page->key); *link != page;) link = &(*link)->chain;
    *link = page->chain;
    if (page->used >= w->first) w->record->forgot = 1, __real_memset(page->cells, 0, sizeof page->cells);
  } else return 0;
  link = bucket_of(w, key);
  page->key = key, page->chain = *link;
  return w->hand = *link = page;
}

static inline Cell *cell_of(Watch *w, address at) {
  Page *page = find_page(w, at / PAGE);
  if (!page && !(page = add_page(w, at / PAGE))) _exit(70);
  page->used = w->now, w->last = page;
  return &page->cells[at % PAGE];
}

static inline int is_earlier(Watch *w, u32 iteration) { return iteration >= w->first && iteration < w->now; }

static void check_overlap(Watch *w, Cell *cell, address pc) {
  u32 pointers = cell->reader >= w->first ? cell->pointers : 0;
  if (cell->writer >= w->first && pointers & (pointers - 1) && pointers & w->promised)
    fail(w, OVERLAP, w->now, pointers, pc, pc);
}

static void note(Watch *w, address at, size_t size, int is_write, int is_copy, address pc) {
  /* The frame holds the body's own variables, which each iteration writes before it reads them. */
  int is_in_frame = at >= w->stack && at < w->frame;
  if (at < w->stack && at >= (address)__builtin_frame_address(0)) return;
  for (Range *range = w->ranges; range < w->ranges + w->range_count; range++) {
    if (at < range->start || at >= range->end) continue;
    if (range->is_own) return;
    is_in_frame = 0;
  }
  if (is_in_frame && !is_write) size = !is_copy;
  for (Cell *cell = 0; size > 0 && !w->record->fault; size--, at++) {
    cell = cell && at % PAGE ? cell + 1 : cell_of(w, at);
    if (w->kind == NO_OVERLAP) {
      cell->writer = w->now;
      check_overlap(w, cell, pc);
    } else if (!is_write) {
      if (is_earlier(w, cell->writer)) fail(w, READS_WRITTEN, cell->writer, 0, pc, cell->written_at);
      if (cell->reader < w->first) cell->reader = w->now, cell->read_at = pc;
    } else {
      if (!is_in_frame && is_earlier(w, cell->writer)) fail(w, WRITES_WRITTEN, cell->writer, 0, pc, cell->written_at);
      if (!is_in_frame && is_earlier(w, cell->reader)) fail(w, WRITES_READ, cell->reader, 0, pc, cell->read_at);
      cell->writer = w->now, cell->written_at = pc;
    }
  }
}

static inline void touch(const void *at, size_t size, int is_write, int is_copy, address pc) {
  for (Watch *w = active; w; w = w->outer)
    if (!w->record->fault && (w->kind == INDEPENDENCE || (w->kind == NO_OVERLAP && is_write)))
      note(w, (address)at, size, is_write, is_copy, pc);
}

/* Memory that an iteration allocates has nothing to do with what lay there before. */
static void *allocated(void *start, size_t size) {
  for (Watch *w = start ? active : 0; w; w = w->outer)
    for (address at = (address)start; at < (address)start + size; at++) {
      Page *page = find_page(w, at / PAGE);
      if (page) page->cells[at % PAGE].writer = page->cells[at % PAGE].reader = 0;
      else at |= PAGE - 1;
    }
  return start;
}

/* A run of the loop starts. If it starts a team, the other threads learn of it through "teams". */
void faros_enter(int site, int starts_team) {
  Watch *w = (start(), watch_of(site));
  if (!w || w->depth > 0) return;
  w->is_new = 1;
  if (starts_team) ADD(teams[site], 1);
}

static int iterate(int site, int kind, u32 promised, void *frame, void *stack) {
  Watch *w = watch_of(site);
  /* A loop that runs again inside its own body is part of that iteration. */
  if (!w || w->depth++ > 0) return site;
  if (w->now == UINT32_MAX) {
    w->record->forgot = 1;
    _exit(0);
  }
  w->now++;
  if (w->is_new || w->team != teams[site]) w->first = w->now, w->team = teams[site], w->known = w->is_new = 0;
  else ADD(w->record->slots[w->slot].later, 1);
  ADD(w->record->slots[w->slot].iterations, 1);
  w->kind = kind, w->promised = promised, w->range_count = 0;
  w->frame = (address)frame, w->stack = (address)stack;
  w->outer = active, active = w;
  return site;
}

int faros_iterate(int site, int kind, u32 promised, void *frame) {
  return iterate(site, kind, promised, frame, __builtin_frame_address(0));
}

void faros_leave(int *site) {
  Watch *w = watches[*site];
  if (w && w->depth > 0 && --w->depth == 0) active = w->outer;
}

void faros_variable(int site, const volatile void *start, size_t size, int is_own) {
  Watch *w = watches[site];
  if (w && w->range_count < RANGES) w->ranges[w->range_count++] = (Range){(address)start, (address)start + size, is_own};
}

void *faros_through(int site, int pointer, size_t size, const volatile void *start) {
  Watch *w = watches[site];
  for (address at = (address)start; w && w->depth && !w->record->fault && at < (address)start + size; at++) {
    Cell *cell = cell_of(w, at);
    if (cell->reader < w->first) cell->pointers = 0;
    cell->reader = w->now, cell->pointers |= 1u << pointer;
    check_overlap(w, cell, CALLER);
  }
  return (void *)start;
}

void *faros_same(const volatile void *start) { return (void *)start; }

void faros_value(int site, int index, const volatile void *start, size_t size) {
  Watch *w = watches[site];
  u64 hash = 0;
  if (!w || w->depth > 1 || index >= VALUES) return;
  /* The last bytes of a long double are padding. */
  if (size == sizeof(long double)) size = 10;
  for (size_t n = 0; n < size; n++) hash = (hash ^ ((const unsigned char *)start)[n]) * 0x100000001b3;
  if (w->known >> index & 1 && w->values[index] != hash) fail(w, CHANGED, w->now, index, CALLER, CALLER);
  w->known |= 1ull << index, w->values[index] = hash;
}

/* For Fortran. */
void farosenter_(int *site, int *starts_team) { faros_enter(*site, *starts_team); }
void farosleave_(int *site) { faros_leave(site); }
void farositerate_(int *site) { iterate(*site, INDEPENDENCE, 0, __builtin_frame_address(1), __builtin_frame_address(0)); }
void farosvariable_(int *site, void **start, size_t *size, int *is_own) { faros_variable(*site, *start, *size, *is_own); }

#define HOOK(name, size, is_write) void __tsan_##name(void *at) { touch(at, size, is_write, 0, CALLER); }
#define HOOKS(n) HOOK(read##n, n, 0) HOOK(write##n, n, 1) HOOK(unaligned_read##n, n, 0) HOOK(unaligned_write##n, n, 1)
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16) HOOK(vptr_read, 8, 0) HOOK(vptr_update, 8, 1)
void __tsan_read_range(void *at, size_t size) { touch(at, size, 0, 1, CALLER); }
void __tsan_write_range(void *at, size_t size) { touch(at, size, 1, 1, CALLER); }

#define NOTHING(name) void __tsan_##name(void) {}
NOTHING(init) NOTHING(func_entry) NOTHING(func_exit) NOTHING(ignore_thread_begin) NOTHING(ignore_thread_end)

#define COPY(name) void *name(void *to, const void *from, size_t size) { \
  touch(from, size, 0, 1, CALLER), touch(to, size, 1, 1, CALLER); return __real_memmove(to, from, size); }
#define FILL(name) void *name(void *to, int value, size_t size) { \
  touch(to, size, 1, 1, CALLER); return __real_memset(to, value, size); }
COPY(__tsan_memcpy) COPY(__tsan_memmove) COPY(__wrap_memcpy) COPY(__wrap_memmove) FILL(__tsan_memset) FILL(__wrap_memset)

#define ALLOCATE(name) void *__wrap_##name(size_t size) { return allocated(__real_##name(size), size); }
ALLOCATE(malloc) ALLOCATE(_Znwm) ALLOCATE(_Znam)
void *__wrap_calloc(size_t count, size_t size) { return allocated(__real_calloc(count, size), count * size); }

/* The compiler turns atomic operations into calls as well. */
#define ORDER __ATOMIC_SEQ_CST
#define UPDATE(n, name, builtin) uint##n##_t __tsan_atomic##n##_##name(uint##n##_t *at, uint##n##_t value) { \
  touch(at, n / 8, 1, 0, CALLER); return __atomic_##builtin(at, value, ORDER); }
#define FETCH(n, name) UPDATE(n, fetch_##name, fetch_##name)
#define SWAP(n, name) int __tsan_atomic##n##_compare_exchange_##name(uint##n##_t *at, uint##n##_t *old, uint##n##_t value) { \
  touch(at, n / 8, 1, 0, CALLER); return __atomic_compare_exchange_n(at, old, value, 0, ORDER, ORDER); }
#define ATOMICS(n) UPDATE(n, store, exchange_n) UPDATE(n, exchange, exchange_n) SWAP(n, strong) SWAP(n, weak) \
  FETCH(n, add) FETCH(n, sub) FETCH(n, and) FETCH(n, or) FETCH(n, xor) FETCH(n, nand) \
  uint##n##_t __tsan_atomic##n##_load(uint##n##_t *at) { touch(at, n / 8, 0, 0, CALLER); return __atomic_load_n(at, ORDER); } \
  uint##n##_t __tsan_atomic##n##_compare_exchange_val(uint##n##_t *at, uint##n##_t old, uint##n##_t value) { \
    touch(at, n / 8, 1, 0, CALLER); return __sync_val_compare_and_swap(at, old, value); }
ATOMICS(8) ATOMICS(16) ATOMICS(32) ATOMICS(64)
void __tsan_atomic_thread_fence(void) { __atomic_thread_fence(ORDER); }
NOTHING(atomic_signal_fence)
`;
