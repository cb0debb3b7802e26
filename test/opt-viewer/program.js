import path from 'node:path';
import { publishRemarks } from '../../src/remarks/publish.js';
import { toYaml } from '../../src/remarks/yaml/writer.js';
import { generateReports } from '../../src/opt-viewer/generate.js';
import { folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';

export const kernel = `#include <vector>
#include "twice.h"
/* Scales a field,
   <b>in place</b>. */
void scale(float *__restrict a, int n) {
#ifdef BLOCKED
#pragma clang loop vectorize(disable)
#endif
\t/* é */ for (int i = 0; i < n; i++)
    a[i] = twice(a[i]);
}
void grow(std::vector<int> &v) { v.push_back(1); }
`;

/** A program compiled as `seq`, and as `omp`, which loses the loop at line 9. */
export async function builtProgram() {
  const root = folderWith({
    'kernel.cpp': kernel,
    'twice.h': 'inline float twice(float x) { return 2 * x; }\n',
  });
  const reports = path.join(root, 'reports', 'demo');
  for (const [out, flags] of Object.entries({ seq: [], omp: ['-DBLOCKED'] })) {
    const part = { path: compile(root, 'kernel.cpp', { out, flags }), directory: root };
    await publishRemarks(path.join(reports, `${out}.opt.yaml`), [part]);
  }
  return { root, reports };
}

/** A record that no compiler need write. */
export function record(file, line, changes = {}) {
  const args = [{ key: 'String', value: 'said something' }];
  const location = { file, line, column: 1 };
  return toYaml({
    tag: 'Missed',
    pass: 'gvn',
    name: 'N',
    function: 'f',
    location,
    args,
    ...changes,
  });
}

/** A `reports/demo` folder with the given remark files, as the original FAROS leaves it. */
export function programWith(builds, sources = {}) {
  const files = Object.entries(builds).map(([name, text]) => [
    `reports/demo/${name}.opt.yaml`,
    text,
  ]);
  return path.join(folderWith({ ...sources, ...Object.fromEntries(files) }), 'reports', 'demo');
}

/** Gives the problems. */
export async function generate(reports, builds) {
  const problems = [];
  await generateReports(reports, builds, { onProblem: (problem) => problems.push(problem) });
  return problems;
}
