// A generated project of the usual size: each of its two builds gives about 24,000 remarks.
const [KERNELS, FIELDS] = [180, 8];

/** Each build's own flag. */
export const meshBuilds = { seq: '', omp: '-fopenmp' };

const numbers = (count) => Array.from({ length: count }, (_, index) => index);

/** A mesh code in the usual manner: fields in vectors, accessors, gathers, and a few parallel loops. */
export function meshSource() {
  const members = numbers(FIELDS).map(
    (f) => `  std::vector<double> m${f};\n  double &f${f}(int i) { return m${f}[i]; }`,
  );
  const kernels = numbers(KERNELS).map((k) => {
    const field = (offset) => `m.f${(k + offset) % FIELDS}`;
    const updates = numbers(FIELDS).map(
      (f) => `    ${field(f)}(i) += ${k + f}.5 * ${field(f + 1)}(${k % 2 ? 'near[i]' : 'i'});`,
    );
    const pragma = k % 6 === 0 ? '#pragma omp parallel for\n' : '';
    return `void step${k}(Mesh &m, const int *near, int n) {
${pragma}  for (int i = 0; i < n; i++) {
${updates.join('\n')}
  }
}`;
  });
  return `#include <vector>\nstruct Mesh {\n${members.join('\n')}\n};\n${kernels.join('\n')}\n`;
}
