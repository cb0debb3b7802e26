import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { Analysis } from '../../src/findings/analysis.js';
import { compareBuilds } from '../../src/findings/compare.js';
import { unmetExpectations } from '../../src/findings/expectations.js';
import { findingsAt } from '../../src/findings/lookup.js';
import { findBuilds } from '../../src/remarks/builds.js';
import { SourceResolver } from '../../src/remarks/paths.js';
import { hoverOf } from '../../src/reports/hover.js';
import { folderWith, root } from '../support/cli.js';
import { loopOn } from './support.js';

const fixture = (name) => readFileSync(path.join(root, 'test/fixtures/templates', name), 'utf8');

/** Compiles a text beside for-all.hpp, with a command such as `g++ -fopenmp`. */
async function built(text, command, headers = { 'for-all.hpp': fixture('for-all.hpp') }) {
  const cwd = folderWith({ 'a.cpp': text, ...headers });
  const [compiler, ...flags] = command.split(' ');
  const usual = ['-O3', '-march=haswell', '-fsave-optimization-record', '-c', 'a.cpp'];
  execFileSync(compiler, [...flags, ...usual], { cwd, stdio: 'pipe' });
  const [build] = await findBuilds([cwd]);
  const wants = ({ isSystem }) => !isSystem;
  return Analysis.of(build, new SourceResolver({ roots: [cwd] }), { wants });
}

const loopsOf = async (analysis) =>
  (await analysis.findings())
    .filter(({ topic }) => topic === 'vectorization')
    .sort((a, b) => a.line - b.line);
const verdicts = (findings) =>
  findings.map(({ file, line, verdict }) => `${file}:${line} ${verdict}`);
const sourceOf = (analysis, name) => analysis.sources().find(({ key }) => key.endsWith(name));

describe('a loop in a template', () => {
  for (const compiler of ['clang++-14', 'clang++-19', 'clang++-22', 'g++']) {
    it(`has a finding at each call, and ${compiler} loses the third to OpenMP`, async () => {
      const text = fixture('lambdas.cpp');
      const [seq, omp] = [await built(text, compiler), await built(text, `${compiler} -fopenmp`)];
      const same = ['a.cpp:5 applied', 'a.cpp:10 missed'];
      assert.deepEqual(verdicts(await loopsOf(seq)), [...same, 'a.cpp:16 applied']);
      assert.deepEqual(verdicts(await loopsOf(omp)), [...same, 'a.cpp:16 missed']);
      for (const { template, column, caveats } of [
        ...(await loopsOf(seq)),
        ...(await loopsOf(omp)),
      ]) {
        assert.deepEqual(
          [path.basename(template.path), template.line, column, caveats],
          ['for-all.hpp', 6, 3, undefined],
        );
      }
      const { changes } = await compareBuilds(seq, omp);
      assert.deepEqual(
        changes
          .filter(({ change }) => change !== 'changed')
          .map(({ file, line, change }) => [file, line, change]),
        [['a.cpp', 16, 'lost']],
      );
    });
  }

  for (const compiler of ['clang++-19', 'g++']) {
    it(`is found at a standard algorithm's call with ${compiler}`, async () => {
      const findings = await loopsOf(
        await built(fixture('algorithms.cpp'), `${compiler} -std=c++20`),
      );
      assert.deepEqual(
        findings.map(({ line, template }) => [line, template?.isSystem]),
        [
          [8, true],
          [12, true],
          [17, undefined],
        ],
      );
      assert.equal(findings[0].title, findings[2].title);
      assert.equal(findings[1].level, 'actionable');
    });
  }

  const shapes = fixture('shapes.cpp');
  const marked = shapes.split('\n').flatMap((text, row) => {
    const verdict = /-> (\w+)$/.exec(text)?.[1];
    return verdict ? `a.cpp:${row + 1} ${verdict}` : [];
  });
  for (const command of [
    'clang++-14 -fopenmp -g',
    'clang++-19',
    'clang++-22 -fopenmp',
    'g++',
    'g++ -fopenmp',
  ]) {
    it(`is followed through functors, variables, wrappers and macros with ${command}`, async () => {
      const findings = await loopsOf(await built(shapes, `${command} -std=c++17`));
      assert.deepEqual(verdicts(findings), marked);
      const inSlow = shapes.split('\n').findIndex((text) => text.includes('auto slow')) + 2;
      assert.deepEqual(
        findingsAt(findings, inSlow).map(({ line }) => line),
        [inSlow + 4],
      );
    });
  }

  for (const compiler of ['clang++-19', 'g++']) {
    it(`is found in a library that is installed with the system, with ${compiler}`, async () => {
      const installed = 'sysroot/usr/include/for-all.hpp';
      const text = fixture('lambdas.cpp').replace('for-all.hpp', installed);
      const findings = await loopsOf(
        await built(text, `${compiler} -fopenmp`, { [installed]: fixture('for-all.hpp') }),
      );
      assert.deepEqual(verdicts(findings), [
        'a.cpp:5 applied',
        'a.cpp:10 missed',
        'a.cpp:16 missed',
      ]);
      assert.deepEqual(
        findings.map(({ template }) => [template.line, template.isSystem]),
        Array(3).fill([6, true]),
      );
    });
  }

  it('is no miss to act on where its body runs another loop', async () => {
    const text = `#include "for-all.hpp"
template <class F> void each(long n, F f) { for (long i = 0; i < n; ++i) f(i); }
void nest(double* y, long n) {
  portable::for_all(n, [=](long j) {
    each(n, [=](long i) { y[j * n + i] += 1; });
  });
}
`;
    const findings = await loopsOf(await built(text, 'g++'));
    assert.deepEqual(
      findings.map(({ line, level }) => [line, level]),
      [
        [4, 'quiet'],
        [5, 'applied'],
      ],
    );
  });

  describe('with OpenMP', () => {
    const expecting = (text, before) =>
      text.replaceAll(before, `/* faros: expect vectorized */ ${before}`);
    let analysis;
    before(async () => {
      const header = fixture('for-all.hpp').replace('++i)', '++i) // faros: expect vectorized');
      analysis = await built(
        expecting(fixture('lambdas.cpp'), 'portable::'),
        'clang++-19 -fopenmp',
        { 'for-all.hpp': header },
      );
    });

    it('answers for the lines of its lambda, with a link and advice that a caller can follow', async () => {
      const [finding, ...others] = findingsAt(await loopsOf(analysis), 17);
      assert.deepEqual([finding.line, others], [16, []]);
      const { markdown } = hoverOf(finding, {
        locate: ({ line }) => ({ url: 'file:///h', line, code: '' }),
      });
      assert.match(markdown, /in a template, at \[for\\?-all\\?\.hpp:6:3\]\(file:\/\/\/h\)/);
      assert.match(markdown, /What to try:\*\* In the template, take the body by value/);
      assert.match(markdown, /parallel region in flag\\_cells/);
      assert.doesNotMatch(markdown, /#pragma/);
    });

    it('holds each call to its expectation, and all calls to that of the loop', async () => {
      const unmetIn = async (name) => {
        const source = sourceOf(analysis, name);
        const { text, loops } = await analysis.compiled(source);
        const findings = [
          ...(await analysis.findingsOf(source)),
          ...(await analysis.findingsOfCallers(source)),
        ];
        return unmetExpectations(text, loops, findings);
      };
      assert.deepEqual(
        (await unmetIn('a.cpp')).map(({ line }) => line),
        [10, 16],
      );
      const [unmet] = await unmetIn('for-all.hpp');
      assert.match(unmet.message, /the loop was not vectorized/);
    });
  });

  describe('whose caller cannot be told', () => {
    // A loop that steps unevenly is refused at the template's `for`, which names no lambda.
    const branches = (steps) => `template <class F> void each(long n, F f) {
  for (long i = 0; i < n;) i += f(i);
}
void pick(int* __restrict y, long n, int k) {
  if (k == 1) each(n, [=](long i) { y[i] += 3; return ${steps[0]}; });
  else if (k == 2) each(n, [=](long i) { y[i] *= 5; return ${steps[1]}; });
  else each(n, [=](long i) { y[i] ^= 7; return ${steps[2]}; });
}
`;

    it('stays under its function, says so, and still shows a loss', async () => {
      const before = await built(branches(['1L', '1L', 'i + 1']), 'clang++-19');
      const after = await built(branches(['1L', 'i + 1', 'i + 1']), 'clang++-19');
      const findings = await loopsOf(before);
      assert.deepEqual(verdicts(findings), ['a.cpp:4 mixed']);
      assert.match(findings[0].caveats[0], /does not say which call.*lines 5, 6, 7/);
      const { changes } = await compareBuilds(before, after);
      assert.deepEqual(
        changes.map(({ line, change }) => [line, change]),
        [[4, 'lost']],
      );
    });

    it('has a finding for each instantiation that nothing calls', async () => {
      const text = `#include "for-all.hpp"
void opaque(long);
struct Fast { float* y; void operator()(long i) const { y[i] += 1; } };
struct Slow { void operator()(long i) const { opaque(i); } };
template void portable::for_all(long, const Fast&);
template void portable::for_all(long, const Slow&);
`;
      const findings = await loopsOf(await built(text, 'clang++-19'));
      assert.deepEqual(
        findings
          .map(({ line, verdict, hosts, caveats }) => [
            line,
            verdict,
            /Fast|Slow/.exec(hosts)[0],
            caveats.length,
          ])
          .sort(),
        [
          [6, 'applied', 'Fast', 1],
          [6, 'missed', 'Slow', 1],
        ],
      );
    });
  });

  describe('among several calls in one function', () => {
    // Each kernel has a width of its own, so a verdict that goes to the wrong call shows.
    const kernels = [
      { body: 'd[i] += 3; return 1L;', width: '4' },
      { body: 'f[i] += 3; return 1L;', width: '8' },
      { body: 's[i] += 3; return 1L;', width: '16' },
      { body: 'f[i] += 3; return i + 1;', width: undefined },
    ];
    const call = fc.constantFrom(...kernels).map((kernel) => [kernel]);
    const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map((all) => all.flat());
    const around = (inner) =>
      fc.oneof(
        call,
        call,
        inner.map((body) => ['for (int t = 0; t < next(); t++) {', ...body, '}']),
        inner.map((body) => ['if (next()) {', ...body, '}']),
        fc.tuple(call, inner).map(([a, b]) => ['if (next()) {', ...a, '} else {', ...b, '}']),
      );
    const count = Number(process.env.FAROS_TEST_FUNCTIONS ?? 12);
    const lines = fc
      .sample(list(around(list(around(list(call))))), { seed: 14, numRuns: count })
      .flatMap((body, index) => [
        `void f${index}(double* __restrict d, float* __restrict f, short* __restrict s, long n) {`,
        ...body,
        '}',
      ]);
    const head =
      'int next(); template <class F> void each(long n, F f) { for (long i = 0; i < n;) i += f(i); }';
    const text = [
      head,
      ...lines.map((line) => (line.body ? `each(n, [=](long i) { ${line.body} });` : line)),
    ].join('\n');

    for (const compiler of ['clang++-14', 'clang++-19', 'clang++-22']) {
      it(`never gets another call's verdict with ${compiler}`, async () => {
        const findings = await loopsOf(await built(text, `${compiler} -fno-unroll-loops`));
        const calls = lines.flatMap((line, row) => (line.body ? { ...line, line: row + 2 } : []));
        const told = calls.filter(({ line }) => loopOn(findings, line));
        for (const { line, width } of told) {
          const { verdict, outcomes, caveats } = loopOn(findings, line);
          assert.equal(verdict, width ? 'applied' : 'missed', `line ${line}`);
          if (!caveats)
            assert.deepEqual(
              outcomes.map((each) => each.width),
              [width],
              `line ${line}`,
            );
        }
        const notes = findings.flatMap(({ caveats = [] }) => caveats).join(' ');
        for (const { line } of calls.filter((each) => !told.includes(each))) {
          assert.match(notes, new RegExp(`\\b${line}\\b`));
        }
        assert.ok(told.length > calls.length / 4, `${told.length} of ${calls.length}`);
        if (process.env.FAROS_TEST_FUNCTIONS) console.log(told.length, calls.length);
      });
    }
  });
});
