// The source of the library that a recorded build preloads. It is compiled on the user's machine.
// A stand-in on PATH would miss compilers named by their path, and would stay in CMake's cache.

/**
 * In a compiler or an archiver, it writes one file into $FAROS_RECORD before `main` runs. The file
 * is a list of strings, each ended by a NUL and begun by a letter: k the kind of tool, x its path,
 * d the folder, a an argument, r the text of the response file just named, e a variable, z the end.
 * A tool of the kind $FAROS_ADD_TO is first started again with the lines of $FAROS_ADD as flags.
 */
export const LIBRARY_SOURCE = String.raw`
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <time.h>
#include <unistd.h>

static const char *const tools[][2] = {
  {"clang", "clang"}, {"clang++", "clang"}, {"flang", "flang"}, {"flang-new", "flang"},
  {"gcc", "gcc"}, {"g++", "gcc"}, {"cc", "gcc"}, {"c++", "gcc"}, {"gfortran", "gfortran"},
  {"ar", "ar"}, {"nvcc", "other"}, {"nvc", "other"}, {"nvc++", "other"}, {"nvfortran", "other"},
  {"icc", "other"}, {"icpc", "other"}, {"ifort", "other"}, {"ifx", "other"}, {"nagfor", "other"},
};

static const char *const variables[] = {
  "CPATH=", "C_INCLUDE_PATH=", "CPLUS_INCLUDE_PATH=", "LIBRARY_PATH=", "LD_LIBRARY_PATH=",
  "LD_RUN_PATH=", "COMPILER_PATH=", "GCC_EXEC_PREFIX=", "SOURCE_DATE_EPOCH=", "PATH=",
  "CCC_OVERRIDE_OPTIONS=", "OMPI_CC=", "OMPI_CXX=", "OMPI_FC=", "MPICH_CC=", "MPICH_CXX=", "MPICH_FC=",
};

#define COUNT(list) (sizeof list / sizeof *list)

/* A tool's name may have a target before it and a version after it: x86_64-linux-gnu-g++-12. */
static const char *kind_of(char *name) {
  char *dash = strrchr(name, '-');
  if (dash && dash[1] >= '0' && dash[1] <= '9') *dash = 0;
  for (size_t i = 0; i < COUNT(tools); i++) {
    size_t own = strlen(name), known = strlen(tools[i][0]);
    if (own >= known && !strcmp(name + own - known, tools[i][0]) &&
        (own == known || name[own - known - 1] == '-'))
      return tools[i][1];
  }
  return 0;
}

static char *text_of(const char *file, size_t *size) {
  FILE *in = fopen(file, "r");
  char *text = 0;
  size_t got;
  if (!in) return 0;
  *size = 0;
  do {
    if (!(text = realloc(text, *size + 65537))) break;
    *size += got = fread(text + *size, 1, 65536, in);
    text[*size] = 0;
  } while (got);
  fclose(in);
  return text;
}

static void put(FILE *out, char letter, const char *text) { fprintf(out, "%c%s%c", letter, text, 0); }

static void add_flags(const char *tool, char *words, size_t size, const char *flags) {
  char pid[24], *word = words, **list = calloc(size + strlen(flags) + 2, sizeof *list), **next = list;
  const char *done = getenv("FAROS_ADDED");
  snprintf(pid, sizeof pid, "%d", (int)getpid());
  if (!list || (done && !strcmp(done, pid))) return;
  for (; word < words + size && strcmp(word, "--"); word += strlen(word) + 1) *next++ = word;
  for (char *flag = strtok(strdup(flags), "\n"); flag; flag = strtok(0, "\n")) *next++ = flag;
  for (; word < words + size; word += strlen(word) + 1) *next++ = word;
  setenv("FAROS_ADDED", pid, 1);
  execv(tool, list);
}

__attribute__((constructor)) static void record(void) {
  char self[4096] = "", folder[4096], file[4200], *words, *first, *text;
  const char *into = getenv("FAROS_RECORD"), *to = getenv("FAROS_ADD_TO"), *flags = getenv("FAROS_ADD");
  const char *tool = (const char *)getauxval(AT_EXECFN), *kind;
  size_t size, ignored;
  struct timespec now;
  FILE *out;
  /* GCC sets COLLECT_GCC for what it starts, which with -flto includes itself. */
  if (!into || !tool || getenv("COLLECT_GCC") || readlink("/proc/self/exe", self, sizeof self - 1) < 1) return;
  if (!(kind = kind_of(strrchr(self, '/') + 1)) || !getcwd(folder, sizeof folder)) return;
  if (!(words = text_of("/proc/self/cmdline", &size))) return;
  first = words + strlen(words) + 1;
  if (first >= words + size || !strncmp(first, "-cc1", 4) || !strcmp(first, "-fc1")) return;
  if (to && flags && !strcmp(to, kind)) add_flags(tool, words, size, flags);

  clock_gettime(CLOCK_REALTIME, &now);
  snprintf(file, sizeof file, "%s/%012lld%09ld-%d.call", into, (long long)now.tv_sec, now.tv_nsec, (int)getpid());
  if (!(out = fopen(file, "w"))) return;
  put(out, 'k', kind), put(out, 'x', tool), put(out, 'd', folder);
  for (char *word = first; word < words + size; word += strlen(word) + 1) {
    put(out, 'a', word);
    /* Ninja deletes a response file once the command is done. */
    if (*word == '@' && (text = text_of(word + 1, &ignored))) put(out, 'r', text), free(text);
  }
  for (char **entry = environ; *entry; entry++)
    for (size_t i = 0; i < COUNT(variables); i++)
      if (!strncmp(*entry, variables[i], strlen(variables[i]))) put(out, 'e', *entry);
  put(out, 'z', "");
  fclose(out);
  free(words);
}
`;
