import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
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
  describe('in a build', () => {
    let cwd;
    before(() => {
      cwd = project();
      const header = fixture('for-all.hpp').replace('++i)', '++i) // faros: expect vectorized');
      writeFileSync(path.join(cwd, 'for-all.hpp'), header);
      execFileSync('clang++-19', [...flags, '-fsave-optimization-record', 'lambdas.cpp'], { cwd });
    });
    const linesAt = (at) =>
      JSON.parse(
        faros(['why', '--at', at, '--topic', 'vectorization', '--format', 'json'], { cwd }).stdout,
      )
        .findings.map(({ line, template }) => [line, template.line])
        .sort(([a], [b]) => a - b);

    it("answers for a line of the lambda, and lists the calls of the template's loop", () => {
      assert.deepEqual(linesAt('lambdas.cpp:11'), [[10, 6]]);
      assert.deepEqual(linesAt('for-all.hpp:6'), [
        [5, 6],
        [10, 6],
        [16, 6],
      ]);
    });

    it("names the template's loop in each report", () => {
      for (const args of [
        ['why'],
        ['report', '--format', 'markdown'],
        ['report', '--format', 'html'],
      ]) {
        assert.match(faros(args, { cwd }).stdout, /Loop at.*for-all\.hpp:6/);
      }
    });

    it("holds all calls to an expectation on the template's loop", () => {
      const { status, stdout } = faros(['check'], { cwd });
      assert.equal(status, 1);
      assert.match(stdout, /for-all\.hpp:6.*not vectorized: math library call/);
    });
  });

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
