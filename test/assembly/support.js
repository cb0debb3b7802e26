import path from 'node:path';
import { findAssembly } from '../../src/assembly/find.js';

const silent = () => undefined;

/** What `faros asm` finds at `place`, such as `a.c:4`, in a folder. */
export function assemblyAt(root, place, request = {}) {
  const [name, line] = place.split(':');
  const { signal } = new AbortController();
  const context = { root, signal, emit: silent, warn: silent, detail: silent };
  const file = path.join(root, name);
  return findAssembly({ file, line: Number(line), column: 0, ...request }, context);
}

/** `['main 256', 'remainder 0']`. */
export const rolesOf = (copies) => copies.map(({ role, vectorBits }) => `${role} ${vectorBits}`);

/** Loops on lines 4, 9, 13 and 14, 19 and 20, 25, and 36. */
export const kernels = `double exp(double);
static inline double square(double x) { return x * x; }
void axpy(int n, double *a, double *b, double s) {
  for (int i = 0; i < n; i++)
    a[i] += s * square(b[i]);
}
void grow(int n, double *restrict a, double *restrict b) {
#pragma omp simd
  for (int i = 0; i < n; i++)
    a[i] = exp(b[i]) + 1;
}
void rows(int n, int m, float *restrict a, float *restrict b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++)
      a[i * m + j] += b[j];
}
double walk(int n, double *a, double x) {
  // The inner loop is unrolled whole, and the sign and size take whole registers to compute.
  for (int i = 0; i < n; i++)
    for (int k = 0; k < 3; k++)
      x = -__builtin_fabs(x * a[i] - k);
  return x;
}
int step(int n, int *op, int x) {
  for (int i = 0; i < n; i++)
    switch (op[i]) {
    case 0: x += 3; break;
    case 1: x *= x; break;
    case 2: x ^= i; break;
    case 3: x >>= 2; break;
    case 4: x /= n; break;
    }
  return x;
}
static inline void unused(int n, int *a) {
  for (int i = 0; i < n; i++) a[i]++;
}
`;
