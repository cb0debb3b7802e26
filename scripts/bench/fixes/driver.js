// The C program that runs each candidate against its original, and compares all that they can write.
import { sizes } from './kernels.js';

const { length, rows, cells, side } = sizes;

/** What every file of kernels starts with. `type` is that of the elements. */
export const preludeFor = (type) => `#include <stddef.h>
#define SIZE ${length - 2}
#define ROWS ${rows - 1}
#define HALF ${type === 'unsigned' ? '500' : '0.6f'}
typedef ${type} T;
#ifdef __cplusplus
extern "C" {
#endif
extern T A[${cells}], B[${cells}], C[${cells}], W[${cells}], P[${side}][${side}], Q[${side}][${side}], left[5];
extern int order[${cells}];
#ifdef __cplusplus
}
#endif
`;

/** Each pair is `{original, candidate, isNest, overlaps, mayRound}`. It prints the numbers of those that differ. */
export const driverFor = (type, pairs) => `${preludeFor(type)}
#include <math.h>
#include <stdio.h>
#include <string.h>
T A[${cells}], B[${cells}], C[${cells}], W[${cells}], P[${side}][${side}], Q[${side}][${side}], left[5];
int order[${cells}];
enum { part = ${side * side} };
static T heap[3 * part];
typedef void Kernel(int, int, T *, T *, T *);
Kernel ${[...new Set(pairs.flatMap(({ original, candidate }) => [original, candidate]))].join(', ')};
static const struct { Kernel *original, *candidate; int isNest, overlaps, mayRound; } pairs[] = {
${pairs.map((each) => `  {${each.original}, ${each.candidate}, ${+each.isNest}, ${+each.overlaps}, ${+each.mayRound}},`).join('\n')}
};
#define ARRAY(name) {(T *)name, sizeof name / sizeof(T)}
static const struct { T *data; size_t count; } arrays[] = {
  ARRAY(A), ARRAY(B), ARRAY(C), ARRAY(W), ARRAY(P), ARRAY(Q), ARRAY(left), ARRAY(heap)};
enum { total = 4 * ${cells} + 5 * part + 5 };

static void run(Kernel *kernel, int n, int k, int overlaps, T *result) {
  unsigned state = 977u * n + k;
  for (int a = 0; a < 8; a++)
    for (size_t i = 0; i < arrays[a].count; i++) {
      state = state * 1664525u + 1013904223u;
      arrays[a].data[i] = ${type === 'unsigned' ? '(state >> 8) % 1000' : '0.25 + 0.75 * (state >> 8) / (1 << 24)'};
    }
  for (int i = 0; i < ${cells}; i++) order[i] = (i * 7 + k) % 23;
  kernel(n, k, heap, heap + (overlaps ? 1 + k : part), heap + (overlaps ? 3 : 2 * part));
  for (int a = 0; a < 8; result += arrays[a++].count)
    memcpy(result, arrays[a].data, arrays[a].count * sizeof(T));
}

static int differs(const T *expected, const T *found, int mayRound) {
  if (!mayRound) return memcmp(expected, found, total * sizeof(T)) != 0;
  for (int i = 0; i < total; i++)
    if (expected[i] < 1e30 && !(fabs((double)expected[i] - found[i]) <= 1e-4 * expected[i])) return 1;
  return 0;
}

int main(void) {
  static const int lengths[] = {-1, 0, 1, 2, 3, 4, 9, 10, 18, ${rows}, 40, ${length}};
  static T expected[total], found[total];
  for (size_t p = 0; p < sizeof pairs / sizeof *pairs; p++) {
    int isWrong = 0;
    for (int l = 0; l < (pairs[p].isNest ? 10 : 12) && !isWrong; l++)
      for (int k = 0; k < 4 && !isWrong; k++) {
        int overlaps = pairs[p].overlaps && k % 2;
        run(pairs[p].original, lengths[l], k, overlaps, expected);
        run(pairs[p].candidate, lengths[l], k, overlaps, found);
        isWrong = differs(expected, found, pairs[p].mayRound);
        if (isWrong) printf("%zu n=%d k=%d overlaps=%d\\n", p, lengths[l], k, overlaps);
      }
  }
}
`;
