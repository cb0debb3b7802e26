import { faros, folderWith } from '../support/cli.js';

export const saxpy = `#include <stdio.h>
static float x[4096], y[4096];
static int twice(int n) { return 2 * n; }
__attribute__((noinline)) void saxpy(int n, float a) {
  for (int i = 0; i < n; i++) y[i] += a * x[i] + 1;
}
int main(int argc, char **argv) {
  saxpy(twice(argc) * 1000, 2);
  printf("%g\\n", y[7]);
}
`;

/** Ten frames of 100,000 bytes each. */
export const deep = `int down(int n) {
  volatile char room[100000];
  room[n] = 0;
  return n ? down(n - 1) + room[n] : 0;
}
int main(void) { return down(9); }
`;

/** A folder with these files, and `faros study` in it. */
export function studio(files) {
  const cwd = folderWith(files);
  const study = (args, env) =>
    faros(['study', '--compiler=clang-19', ...args], { cwd, env: { ...process.env, ...env } });
  const json = (args, env) => {
    const { status, stdout, stderr } = study(['--format=json', ...args], env);
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  };
  return { cwd, study, json };
}
