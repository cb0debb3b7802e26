import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { faros, folderWith, root } from '../support/cli.js';

const fixture = (name) => readFileSync(path.join(root, 'test/fixtures/templates', name), 'utf8');
const flags = ['-O3', '-march=haswell', '-c'];

function project() {
  const names = ['lambdas.cpp', 'for-all.hpp', 'algorithms.cpp'];
  return folderWith(Object.fromEntries(names.map((name) => [name, fixture(name)])));
}

/** The candidates that work for a line. */
function working(cwd, at, ...command) {
  const source = at.split(':')[0];
  const args = ['try', at, '--format', 'json', '--', ...command, ...flags, source];
  const { candidates } = JSON.parse(faros(args, { cwd }).stdout);
  return candidates.filter(({ outcome }) => outcome === 'works');
}

describe("the command, at a call that runs a template's loop", () => {
  for (const compiler of ['clang++-19', 'g++']) {
    it(`gives each thread its own body with ${compiler}`, () => {
      const [{ patch }] = working(project(), 'lambdas.cpp:16', compiler, '-fopenmp');
      assert.match(patch, /^--- a\/for-all\.hpp$/m);
      assert.match(
        patch,
        /\+void for_all\(long n, Body body\) \{\n\+#pragma .* firstprivate\(body\)/,
      );
    });

    it(`finds flags for the standard algorithms with ${compiler}`, () => {
      const best = (line) =>
        working(project(), `algorithms.cpp:${line}`, compiler, '-std=c++20')[0];
      assert.deepEqual([best(8).names, best(12).names], [['reassociate'], ['no-math-errno']]);
    });
  }
});
