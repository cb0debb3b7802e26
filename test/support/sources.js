// Small sources whose fate under real compilers the tests know.

/** The inner loop, on line 4, is vectorized without OpenMP and not with it. */
export const stencil = `void stencil(float *restrict next, const float *restrict now, const int *restrict west, int rows, int cols) {
#pragma omp parallel for
  for (int i = 1; i < rows; i++) {
    for (int j = 0; j < cols; j++) {
      float here = now[i * cols + j];
      float flow = now[i * cols + west[j]] / 3 - here;
      next[i * cols + j] = here + flow / (1 + flow * flow / (here * here));
    }
  }
}
`;

/** Line 2 is vectorized. */
export const scale = `void scale(float *restrict a, const float *restrict b, int n) {
  for (int i = 0; i < n; i++) a[i] = 2 * b[i];
}
`;

/** Line 3 is not, unless sums may be reordered. */
export const sum = `float sum(const float *a, int n) {
  float total = 0;
  for (int i = 0; i < n; i++)
    total += a[i];
  return total;
}
`;

/** A program whose line tables say that it is Rust, for tests that have no rustc. Compile `rust.c`. */
export const likeRust = {
  'spin.rs': 'fn main() {\n  while x < n {\n    x += 1;\n  }\n}\n',
  'rust.c': `volatile long x;
#line 1 "spin.rs"
int main(void) {
  while (x < 600000000) {
    x += 1;
  }
}
`,
};
