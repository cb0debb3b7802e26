// The programs that the profile's benchmark samples, and recordings of any length.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';

/** Five kinds of loop, in turns. Each thread adds up its own processor time in each. */
export const selfTimed = `#include <math.h>
#include <stdio.h>
#include <time.h>
#define N 4096
static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}
static double spent[5];
static int lines[5];
#define START(k) lines[k] = __LINE__ + 1, own[k] -= now();
#define STOP(k) own[k] += now();
static inline double step(double x) { return 1 / (x + 1); }
__attribute__((noinline)) double apart(double x) { return sqrt(x + 2) / (x + 3); }
int main(int argc, char **argv) {
  double sum = 0;
#pragma omp parallel num_threads(2) reduction(+ : sum, spent[:5])
  {
    double own[5] = {0}, x = argc, a[N];
    int next[N], at = 0;
    for (int i = 0; i < N; i++) a[i] = i, next[i] = (i * 5 + argc) % N;
    for (int round = 0; round < 20; round++) {
      START(0)
      for (int i = 0; i < 6000000; i++) x = step(x);
      STOP(0) START(1)
      for (int r = 0; r < 6000; r++)
        for (int i = 0; i < N; i++) a[i] = x / (a[i] + 1);
      STOP(1) START(2)
      for (int i = 0; i < 700000; i++) x = sin(x) + 1;
      STOP(2) START(3)
      for (int i = 0; i < 1000000; i++) x = apart(x);
      STOP(3) START(4)
      for (int i = 0; i < 3000000; i++) at = next[at];
      STOP(4)
    }
    sum += x + a[at];
    for (int k = 0; k < 5; k++) spent[k] += own[k];
  }
  for (int k = 0; k < 5; k++) printf("loop %d %f\\n", lines[k], spent[k]);
  return sum < 0;
}
`;

const KERNELS = 60;
const each = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join('\n');

/** A mesh code in small: many long loops whose accesses go through inlined members. */
export const manyKernels = `#include <vector>
struct Mesh {
  std::vector<double> fields[8];
  std::vector<int> corners;
  double &at(int field, int i) { return fields[field][i]; }
  int corner(int i, int k) { return corners[i * 8 + k]; }
};
${each(
  KERNELS,
  (kernel) => `__attribute__((noinline)) void kernel${kernel}(Mesh &m, int n) {
  for (int i = 0; i < n; i++) {
    double sum = ${kernel + 1};
${each(16, (k) => `    sum += m.at(${(kernel + k) % 8}, m.corner(i, ${k % 8})) * ${k + 1};`)}
    m.at(${kernel % 8}, i) = 1 / sum;
  }
}`,
)}
int main(int argc, char **) {
  Mesh m;
  int n = 4000 * argc;
  for (auto &field : m.fields) field.assign(n, 1);
  for (int i = 0; i < n * 8; i++) m.corners.push_back(i * 7 % n);
  for (int step = 0; step < 900; step++) {
${each(KERNELS, (kernel) => `    kernel${kernel}(m, n);`)}
  }
  return m.at(0, 0) < 0;
}
`;

/** Writes a perf.data with `count` samples, which are those of another over and over. */
export function repeatSamples(from, count, to) {
  const file = readFileSync(from);
  const [start, size] = [40, 48].map((at) => Number(file.readBigUInt64LE(at)));
  const [samples, others] = [[], []];
  for (let at = start, length; at < start + size; at += length) {
    length = file.readUInt16LE(at + 6);
    (file.readUInt32LE(at) === 9 ? samples : others).push(file.subarray(at, at + length));
  }
  const whole = Buffer.concat(samples);
  const parts = [
    Buffer.concat(others),
    ...Array(Math.floor(count / samples.length)).fill(whole),
    Buffer.concat(samples.slice(0, count % samples.length)),
  ];
  const growth = BigInt(parts.reduce((sum, part) => sum + part.length, 0) - size);
  const [head, tail] = [file.subarray(0, start), file.subarray(start + size)].map((part) =>
    Buffer.from(part),
  );
  head.writeBigUInt64LE(BigInt(size) + growth, 48);
  // After the samples stands a table of offsets, with an entry for each bit of the header's features.
  const features = file.readBigUInt64LE(72).toString(2).replaceAll('0', '').length;
  for (let at = 0; at < 16 * features; at += 16)
    tail.writeBigUInt64LE(tail.readBigUInt64LE(at) + growth, at);
  writeFileSync(to, head);
  for (const part of [...parts, tail]) appendFileSync(to, part);
}
