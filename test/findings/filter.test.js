import assert from 'node:assert/strict';
import { Analysis } from '../../src/findings/analysis.js';
import { findingMatcher, pathMatcher, remarkMatcher, scopeOf } from '../../src/findings/filter.js';
import { findBuilds } from '../../src/remarks/builds.js';
import { SourceResolver } from '../../src/remarks/paths.js';
import { readAllRemarks } from '../support/remarks.js';
import { record } from '../opt-viewer/program.js';
import { folderWith } from '../support/cli.js';

const said = (value) => [{ key: 'String', value }];
/** Each has a line of its own, which stands for it. */
const remarks = [
  record('src/a.c', 1, { tag: 'Passed', pass: 'loop-vectorize', name: 'Vectorized', hotness: 90 }),
  record('src/a.c', 2, {
    pass: 'inline',
    name: 'TooCostly',
    function: '_ZN4Grid4stepEv',
    hotness: 5,
  }),
  record('third_party/lib [v2]/b.h', 3, { pass: 'loop-unroll', args: said('misaligned access') }),
  record('../gen/ba.c', 4, { pass: 'slp-vectorizer' }),
  record('/usr/include/none.h', 5, { pass: 'licm' }),
];

// prettier-ignore
const cases = [
  [{ kind: ['passed'] }, [1]],
  [{ pass: ['loop-*', 'licm'] }, [1, 3, 5]],
  [{ pass: ['loop'] }, []],
  [{ name: ['toocostly'] }, [2]],
  [{ function: ['Grid::st'] }, [2]],
  [{ function: ['('] }, []],
  [{ file: ['a.c'] }, [1, 2]],
  [{ file: ['./src/'] }, [1, 2]],
  [{ file: ['*.h'] }, [3, 5]],
  [{ file: ['lib [v2]'] }, [3]],
  [{ file: ['.'] }, [1, 2, 3, 4, 5]],
  [{ file: [''] }, [1, 2, 3, 4, 5]],
  [{ exclude: [''] }, [1, 2, 3, 4, 5]],
  [{ exclude: ['third_party', 'gen/**'] }, [1, 2, 5]],
  [{ topic: ['inlining', 'unrolling'] }, [2, 3]],
  [{ topic: ['alignment'] }, [1, 3, 4]],
  [{ minHotness: 6 }, [1]],
  [{ system: false }, [1, 2, 3, 4]],
  [{ file: ['src'], kind: ['missed'] }, [2]],
  [{ file: [], exclude: [], kind: [], pass: [], topic: [] }, [1, 2, 3, 4, 5]],
];

describe('filters', () => {
  let analysis, records;

  before(async () => {
    const folder = folderWith({ 'x.opt.yaml': remarks.join('') });
    const [build] = await findBuilds([folder]);
    analysis = await Analysis.of(build, new SourceResolver({ roots: [folder] }));
    records = (await readAllRemarks(build.files[0].path)).remarks;
  });

  for (const [filter, lines] of cases) {
    it(`${JSON.stringify(filter)} means the same for remarks and for findings`, async () => {
      const resolve = (file) => analysis.resolver.resolve(file, analysis.build.files[0]);
      const kept = records.filter((remark) => remarkMatcher(filter)(remark, resolve));
      assert.deepEqual(
        kept.map(({ location }) => location.line),
        lines,
      );
      const findings = await analysis.findings({ minor: true, system: true });
      assert.deepEqual(
        findings
          .filter(findingMatcher(filter))
          .map(({ line }) => line)
          .sort(),
        lines,
      );
    });
  }

  it('do not take the folders above a project for its own', () => {
    const files = ['/home/test/app/a.c', '/home/test/app/test/b.c'];
    const matching = (glob) => files.filter(pathMatcher([glob], '/home/test/app'));
    assert.deepEqual(matching('test'), files.slice(1));
    assert.deepEqual(matching('/home/test'), files);
    assert.deepEqual(matching('app/a.c'), files.slice(0, 1));
  });

  it('bring in minor findings only when they ask for a subject', () => {
    const filters = [{}, { pass: [] }, { file: ['a.c'] }, { topic: ['hoisting'] }, { all: true }];
    assert.deepEqual(
      filters.map((filter) => scopeOf(filter).minor),
      [false, false, false, true, true],
    );
  });
});
