import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { publishRemarks } from '../../src/remarks/publish.js';
import { readAllRemarks } from '../support/remarks.js';
import { generateReports } from '../../src/opt-viewer/generate.js';
import { Failure, UserError } from '../../src/support/errors.js';
import { folderWith } from '../support/cli.js';
import { builtProgram, generate, programWith, record } from './program.js';

const read = (...parts) => readFileSync(path.join(...parts), 'utf8');
const list = (...parts) => readdirSync(path.join(...parts)).sort();
const source = { 'a.c': 'one\ntwo\n' };

describe("FAROS's report files", () => {
  it('are written for each build, and for each pair in the order of the builds', async () => {
    const one = record('a.c', 1);
    const reports = programWith({ seq: one, omp: one, gpu: one }, source);
    assert.deepEqual(await generate(reports, ['seq', 'omp', 'gpu']), []);
    const diffs = ['seq-omp', 'seq-gpu', 'omp-gpu'].flatMap((pair) =>
      ['all', 'passed', 'missed', 'analysis'].map((kind) => `${pair}-${kind}`),
    );
    const names = ['seq', 'omp', 'gpu', ...diffs].flatMap((n) => [`${n}.opt.yaml`, `html-${n}`]);
    assert.deepEqual(list(reports), names.sort());
    assert.deepEqual(list(reports, 'html-seq'), ['a.c.html', 'index.html']);
    assert.match(read(reports, 'html-seq-omp-all/index.html'), /No such remark differs/);
  });

  it('filter each diff by one tag, and mark the side of each record', async () => {
    const tags = ['Passed', 'Missed', 'Analysis', 'AnalysisAliasing', 'Failure'];
    const omp = tags.map((tag) => record('a.c', 2, { tag })).join('');
    const reports = programWith({ seq: record('a.c', 1), omp }, source);
    await generate(reports, ['seq', 'omp']);
    const tagsOf = async (kind) => {
      const { remarks } = await readAllRemarks(path.join(reports, `seq-omp-${kind}.opt.yaml`));
      return remarks.map(({ tag, added }) => (added ? '+' : '-') + tag);
    };
    assert.deepEqual(await tagsOf('all'), ['-Missed', ...tags.map((tag) => `+${tag}`)]);
    assert.deepEqual(await tagsOf('missed'), ['-Missed', '+Missed']);
    assert.deepEqual(await tagsOf('passed'), ['+Passed']);
    assert.deepEqual(await tagsOf('analysis'), ['+Analysis']);
  });

  it('give each source a page of its own, whatever its name', async () => {
    const files = ['x/a.c', 'x_a.c', 'X/A.c', 'index', 'q#?.c', `${'deep/'.repeat(60)}a.c`];
    const sources = Object.fromEntries(files.map((file, index) => [file, `text${index}\n`]));
    const reports = programWith({ seq: files.map((file) => record(file, 1)).join('') }, sources);
    await generate(reports, ['seq']);
    const pages = list(reports, 'html-seq').filter((name) => name !== 'index.html');
    assert.equal(new Set(pages.map((name) => name.toLowerCase())).size, files.length);
    const texts = pages.map((name) => /text(\d)/.exec(read(reports, 'html-seq', name))[1]);
    assert.deepEqual(texts.sort(), ['0', '1', '2', '3', '4', '5']);
  });

  it('keep apart two sources that their compiles called by one name', async () => {
    const root = folderWith({
      ...{ 'x/util.c': 'first\n', 'x/util.opt.yaml': record('util.c', 1) },
      ...{ 'y/util.c': 'second\n', 'y/util.opt.yaml': record('util.c', 1) },
    });
    const reports = path.join(root, 'reports', 'demo');
    const parts = ['x', 'y'].map((sub) => ({ path: path.join(root, sub, 'util.opt.yaml') }));
    await publishRemarks(path.join(reports, 'seq.opt.yaml'), parts);
    await generate(reports, ['seq']);
    assert.match(read(reports, 'html-seq/util.c.html'), /x\/util\.c[^]*first[^]*said something/);
    assert.match(read(reports, 'html-seq/util.c-2.html'), /y\/util\.c[^]*second[^]*said something/);
  });

  it('show the text that was compiled, after its source is edited or removed', async () => {
    const { root, reports } = await builtProgram();
    for (const change of [(file) => writeFileSync(file, '// rewritten\n'), rmSync]) {
      change(path.join(root, 'kernel.cpp'));
      assert.deepEqual(await generate(reports, ['seq', 'omp']), []);
      assert.match(read(reports, 'html-seq/kernel.cpp.html'), /Scales a field/);
    }
  });

  it('show each side of a diff on its own text where the texts differ', async () => {
    const root = folderWith();
    const [reports, part] = [path.join(root, 'reports', 'demo'), path.join(root, 'a.opt.yaml')];
    for (const name of ['early', 'late']) {
      writeFileSync(path.join(root, 'a.c'), `${name}_text\n`);
      writeFileSync(part, record('a.c', 1, { name }));
      await publishRemarks(path.join(reports, `${name}.opt.yaml`), [{ path: part }]);
    }
    await generate(reports, ['early', 'late']);
    assert.match(read(reports, 'html-early-late-all/a.c.html'), /as in early[^]*early_text/);
    assert.match(read(reports, 'html-early-late-all/a.c-2.html'), /as in late[^]*late_text/);
  });

  it('replace stale pages, and leave other files alone', async () => {
    const left = { 'reports/demo/html-seq/gone.c.html': '', 'reports/demo/html-seq/notes.txt': '' };
    const reports = programWith({ seq: record('a.c', 1) }, { ...source, ...left });
    await generate(reports, ['seq']);
    assert.deepEqual(list(reports, 'html-seq'), ['a.c.html', 'index.html', 'notes.txt']);
  });

  it('list the remarks of a missing source, and say what to do', async () => {
    const reports = programWith({ seq: record('gone.c', 7) });
    const [problem] = await generate(reports, ['seq']);
    assert.match(problem.message, /gone\.c was not found.*-b/);
    assert.match(read(reports, 'html-seq/gone.c.html'), /not found[^]*id="L7"[^]*said something/);
  });

  it('are written for the builds that exist, with a word on the missing and the empty', async () => {
    const reports = programWith({ seq: record('a.c', 1), empty: '' }, source);
    const [missing, empty] = await generate(reports, ['seq', 'omp', 'empty']);
    assert.match(missing.message, /reports of omp were not written\. Build demo with -b/);
    assert.ok(missing.fatal);
    assert.match(empty.message, /empty has no remarks.*-fsave-optimization-record/);
    assert.match(read(reports, 'html-seq-empty-all/index.html'), /empty has no remarks/);
    assert.ok(!existsSync(path.join(reports, 'html-omp')));
  });

  it('are refused with no build, or where a diff would overwrite a build', async () => {
    const isUserError = (pattern) => (error) =>
      error instanceof UserError && pattern.test(error.message);
    const reports = programWith({ a: '', b: '', 'a-b-all': 'kept' });
    await assert.rejects(generate(reports, ['seq']), isUserError(/with -b/));
    await assert.rejects(generate(reports, ['a', 'b', 'a-b-all']), isUserError(/Rename a build/));
    assert.equal(read(reports, 'a-b-all.opt.yaml'), 'kept');
  });

  it('fail with a message where they cannot be written, and stop when cancelled', async () => {
    const reports = programWith({ seq: record('a.c', 1) }, { 'reports/demo/html-seq': 'a file' });
    await assert.rejects(generate(reports, ['seq']), Failure);
    const signal = AbortSignal.abort();
    await assert.rejects(generateReports(reports, ['seq'], { signal }), { name: 'AbortError' });
  });
});
