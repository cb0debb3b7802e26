import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Core } from '../../src/ide/core.js';
import { hitAt } from '../../src/ide/hit-test.js';
import { faros, folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { scale, stencil, sum } from '../support/sources.js';

async function coreOn(folder, settings = {}) {
  const problems = [];
  const setup = { folders: [folder], configs: [], pathMap: {}, exclude: [], ...settings };
  const core = new Core(setup, {
    changed() {},
    configsChanged() {},
    problems: (found) => problems.push(...found),
  });
  await core.rescan();
  await core.settled();
  const view = (name, text) =>
    core.fileView(path.join(folder, name), text ?? readFileSync(path.join(folder, name), 'utf8'));
  const changed = (...files) => core.filesChanged(files).then(() => core.settled());
  return { core, view, changed, problems };
}

async function single(text, name = 'a.c') {
  const folder = folderWith({ [name]: text });
  return { folder, remarks: compile(folder, name), ...(await coreOn(folder)) };
}

const labelsOf = (view) => view.labels.map(({ line, text }) => `${line + 1} ${text}`);

describe('a new folder', () => {
  it('is read, although the editor tells of none of its files', async () => {
    const folder = folderWith({ 'a.c': sum });
    const { core, view } = await coreOn(folder);
    compile(folder, 'a.c', { out: 'build/deep' });
    await core.pathsCreated(['gone', 'a.c'].map((name) => path.join(folder, name)));
    await core.settled();
    assert.deepEqual((await view('a.c'))?.labels ?? [], []);
    await core.pathsCreated([path.join(folder, 'build')]);
    await core.settled();
    assert.deepEqual(labelsOf(await view('a.c')), [
      '3 ✗ not vectorized: floating-point order matters',
    ]);
  });
});

describe('the view of a source', () => {
  it('turns byte columns into characters', async () => {
    const line = '\t/* 🙂é */ for (int i = 0; i < n; i++)';
    const { view } = await single(sum.replace(/ {2}for.*/, line));
    const [{ start, end, severity }] = (await view('a.c')).squiggles;
    assert.deepEqual(
      [line.slice(start, end), severity],
      ['for (int i = 0; i < n; i++)', 'information'],
    );
  });

  it('follows edits, and dims only when code has changed', async () => {
    const { view } = await single(sum);
    const label = '✗ not vectorized: floating-point order matters';
    assert.deepEqual(labelsOf(await view('a.c', `// a\n\n${sum}`)), [`5 ${label}`]);
    assert.deepEqual(labelsOf(await view('a.c', `int x;\n${sum}`)), [`4 ${label} (edited)`]);
    assert.deepEqual(labelsOf(await view('a.c', sum.replace('i < n', 'i <= n'))), [
      `3 ${label} (edited)`,
    ]);
    assert.deepEqual(labelsOf(await view('a.c', sum.replace(/ {2}for.*\n/, ''))), []);
  });

  it('keeps text from sources and compilers text in a hover', async () => {
    const name = '[x](command:evil) <b>.c';
    const { view } = await single(
      sum.replace('total += a[i];', 'total += a[i]; // `![x](y)`'),
      name,
    );
    const [{ markdown, actions }] = (await view(name)).spots;
    const outsideCode = markdown.replace(/(`+).*?\1(?!`)/g, '').replace(/\\./g, '');
    const targets = [...outsideCode.matchAll(/\]\(([a-z]+:[\w.]*)[^()\s]*\)/g)].map(
      (match) => match[1],
    );
    assert.deepEqual([actions, targets], [['try-fixes', 'show-assembly'], ['file:']]);
    assert.doesNotMatch(outsideCode, /<b>|!\[/);
  });

  it('leaves out of a hover what its diagnostic says, and a build that agrees', async () => {
    const folder = folderWith({ 'a.c': sum });
    for (const out of ['seq', 'omp']) compile(folder, 'a.c', { out });
    const view = await (await coreOn(folder)).view('a.c');
    const hoverAt = (character) => hitAt(view, { line: 2, character }, 40).spots[0].markdown;
    const [onSquiggle, onLabel] = [hoverAt(3), hoverAt(40)];
    assert.match(onLabel, /^\*\*✗ not vectorized: .*\n\n\*\*Compiler:.*\n\n\*\*What to try/);
    assert.match(onSquiggle, /^\*\*Cause:.*\n\n\*\*What to try/);
    assert.doesNotMatch(onSquiggle, /not vectorized/);
    assert.doesNotMatch(onLabel, /In seq/);
  });

  it('offers no fixes in Rust, which a trial cannot compile', async () => {
    const { view } = await coreOn(
      folderWith({
        'a.rs': 'fn f() {\n    while go() {}\n}\n',
        'a.opt.yaml': readFileSync(compile(folderWith({ 'a.c': sum }), 'a.c'), 'utf8').replaceAll(
          'a.c',
          'a.rs',
        ),
      }),
    );
    const { spots } = await view('a.rs');
    assert.ok(spots.some(({ markdown }) => markdown.includes('not vectorized')));
    assert.deepEqual(
      spots.flatMap(({ actions }) => actions),
      [],
    );
  });

  it('caps the squiggles of a file, and keeps every hover', async () => {
    const { view } = await single(
      Array.from({ length: 120 }, (_, i) => sum.replace('sum', `sum${i}`)).join(''),
    );
    const { squiggles, labels } = await view('a.c');
    assert.deepEqual([squiggles.length, labels.length], [100, 120]);
  });

  it('makes an unmet expectation an error', async () => {
    const { view } = await single(sum.replace('  for', '  // faros: expect vectorized\n  for'));
    const [{ severity, line, message }] = (await view('a.c')).squiggles;
    assert.deepEqual([severity, line], ['error', 3]);
    assert.match(message, /^Expected vectorized, but/);
  });
});

describe('the builds of a workspace', () => {
  function twoBuilds(names) {
    const folder = folderWith({ 'a.c': stencil });
    compile(folder, 'a.c', { out: names[0] });
    compile(folder, 'a.c', { out: names[1], flags: ['-fopenmp'] });
    return folder;
  }

  it('shows omp against seq, and seq alone when it is selected', async () => {
    const folder = twoBuilds(['seq', 'omp']);
    const { core, view } = await coreOn(folder);
    const [{ severity, message, related }] = (await view('a.c')).squiggles;
    assert.deepEqual(
      [severity, message],
      ['warning', 'vectorized in seq, not in omp: array bounds unknown'],
    );
    assert.deepEqual([related[0].line, related[0].start], [5, 19]);
    core.select({ shown: path.join(folder, 'seq') });
    const { squiggles, spots } = await view('a.c');
    assert.deepEqual(squiggles, []);
    assert.match(
      spots.map(({ markdown }) => markdown).join(),
      /✓ vectorized 8×1\*\* {2}\nIn omp: ✗ not vectorized/,
    );
  });

  it('warns of no regression between folders that nothing ties together', async () => {
    const folder = twoBuilds(['release', 'other']);
    const { core, view } = await coreOn(folder);
    core.select({ shown: path.join(folder, 'other') });
    const { squiggles } = await view('a.c');
    assert.deepEqual(
      squiggles.map(({ severity }) => severity),
      ['information'],
    );
  });

  it("shows a study's reference, and only where the project has no build of its own", async () => {
    const folder = folderWith({ 'a.c': `${sum}int main(void) { return 0; }\n` });
    const study = ['study', 'a.c', '--flags=-Ofast', '--flags=-O1', '-r1', '--stack=frame'];
    assert.equal(faros(study, { cwd: folder }).status, 0);
    const { core } = await coreOn(folder);
    assert.equal((await core.shown()).build.name, 'Ofast');
    compile(folder, 'a.c', { out: 'build' });
    await core.rescan();
    await core.settled();
    assert.equal((await core.shown()).build.program, undefined);
  });

  it('marks a changed unrolling in the diff view, and not an equal one', async () => {
    const unrolled = (count, name) =>
      sum.replace('sum', name).replace('  for', `#pragma unroll ${count}\n  for`);
    const folder = folderWith({ 'a.c': unrolled('COUNT', 'one') + unrolled(8, 'two') });
    for (const count of [2, 4])
      compile(folder, 'a.c', { out: `by${count}`, flags: [`-DCOUNT=${count}`] });
    const { core } = await coreOn(folder);
    const [before, after, source] = ['by2', 'by4', 'a.c'].map((name) => path.join(folder, name));
    const { text } = await core.diffSide({
      before,
      after,
      source,
      side: 'after',
      raw: false,
      filter: {},
    });
    assert.deepEqual(text.match(/unrolled ×\d/g), ['unrolled ×4']);
  });

  it('reads only the file that changed', async () => {
    const folder = folderWith({ 'a.c': sum, 'b.c': scale });
    const [a, b] = [compile(folder, 'a.c'), compile(folder, 'b.c')];
    writeFileSync(b, '--- !Missed\nPass: cut', { flag: 'a' });
    const { core, view, changed, problems } = await coreOn(folder);
    compile(folder, 'a.c', { flags: ['-ffast-math'] });
    await changed(a);
    await core.rescan();
    await core.settled();
    assert.match(labelsOf(await view('a.c'))[0], /^3 ✓ vectorized/);
    assert.equal(problems.length, 1, 'each reading of b reports its cut record');
  });

  it('compares with the build before an edit, past a half-written file', async () => {
    const { folder, remarks, core, view, changed } = await single(sum);
    await view('a.c');
    writeFileSync(
      path.join(folder, 'a.c'),
      sum.replace('  for', '#pragma clang loop vectorize(enable)\n  for'),
    );
    writeFileSync(remarks, '');
    await changed(remarks);
    await changed(compile(folder, 'a.c'));
    const { changes } = await core.changes(await core.previousOf(folder), folder);
    assert.deepEqual(
      changes.map(({ change, line }) => [change, line]),
      [['gained', 4]],
    );
    assert.match(
      changes[0].summary,
      /^vectorized in /,
      'A gain does not lead with the old obstacle.',
    );
  });

  it('drops the findings of a deleted folder', async () => {
    const folder = folderWith({ 'a.c': sum });
    compile(folder, 'a.c', { out: 'out' });
    const { core, view, changed } = await coreOn(folder);
    rmSync(path.join(folder, 'out'), { recursive: true });
    await changed(path.join(folder, 'out'));
    assert.deepEqual([await view('a.c'), core.builds()], [undefined, []]);
  });

  it('lists findings with no source under their function, until a path map places them', async () => {
    const folder = folderWith({ 'old/a.c': sum, 'new/b.c': sum });
    compile(folder, 'old/a.c');
    rmSync(path.join(folder, 'old'), { recursive: true });
    const list = async (settings) => (await coreOn(folder, settings)).core.findings(folder, {});
    const [group] = (await list()).unplaced.items;
    assert.deepEqual(
      [group.function, group.source.file, group.findings[0].where],
      ['sum', 'old/a.c', 'a.c:3'],
    );
    const mapped = await list({ pathMap: { 'old/a.c': path.join(folder, 'new', 'b.c') } });
    assert.deepEqual([mapped.unplaced.total, mapped.actionable.items[0].where], [0, 'b.c:3']);
    assert.equal((await list({ exclude: ['old'] })).unplaced.total, 0);
  });

  it('finds configs by content, and not among what they fetched', async () => {
    const config = 'p:\n  build_dir: .\n  build: {seq: cc}\n  copy: [a]\n  bin: a\n  run: ./a\n';
    const folder = folderWith({
      'any.yml': config,
      'config.yaml': 'build: x',
      'repos/x/faros.yaml': config,
    });
    const { core } = await coreOn(folder);
    assert.deepEqual(
      (await core.configs()).map((each) => path.basename(each.path)),
      ['any.yml'],
    );
  });
});
