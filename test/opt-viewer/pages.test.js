import assert from 'node:assert/strict';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { openOfflinePage } from '../support/page.js';
import { builtProgram, generate, kernel, programWith, record } from './program.js';

describe("FAROS's reports in Chromium", () => {
  let browser, page, demo, faults;

  const open = (reports, file, hash = '') =>
    page.goto(pathToFileURL(path.join(reports, file)).href + hash);
  const column = (number) => page.locator(`#remarks td:nth-child(${number})`).allTextContents();

  before(async () => {
    ({ browser, page } = await openOfflinePage((fault) => faults.push(fault)));
    demo = (await builtProgram()).reports;
    await generate(demo, ['seq', 'omp']);
  });
  beforeEach(() => (faults = []));
  afterEach(() => assert.deepEqual(faults, []));
  after(() => browser?.close());

  it('hide system headers until asked, and filter by kind, pass and words', async () => {
    await open(demo, 'html-seq/index.html');
    const hasSystem = async () => (await column(1)).some((place) => place.includes('stl_vector.h'));
    assert.ok(!(await hasSystem()));
    await page.getByLabel('system headers').check();
    await page.getByLabel('Filter remarks').fill('STL_vector inlined');
    assert.ok(await hasSystem());
    await page.getByLabel('system headers').uncheck();
    await page.getByLabel('Filter remarks').fill('');
    await page.getByLabel('Pass', { exact: true }).selectOption('loop-vectorize');
    assert.deepEqual(await column(1), ['kernel.cpp:9:11']);
    await page.getByLabel('passed').uncheck();
    assert.deepEqual(await column(1), []);
  });

  it('show highlighted source, with each remark at its column', async () => {
    await open(demo, 'html-seq/kernel.cpp.html');
    assert.deepEqual(
      await page
        .locator('.line > code')
        .allTextContents()
        .then((lines) => lines.slice(0, 12)),
      kernel.trimEnd().split('\n'),
    );
    assert.equal(await page.locator('#L4 .hljs-comment').textContent(), '   <b>in place</b>. */');
    const keyword = await page.locator('#L9 .hljs-keyword').first().boundingBox();
    const caret = await page.locator('#L9 > .remark .caret').evaluate(({ firstChild: text }) => {
      const range = new Range();
      range.setStart(text, text.length - 1);
      range.setEnd(text, text.length);
      return range.getBoundingClientRect().x;
    });
    assert.ok(Math.abs(caret - keyword.x) < 1, `${caret} is not ${keyword.x}`);
  });

  it('link from the index to a remark, and on to its callee and its inline context', async () => {
    await open(demo, 'html-seq/index.html');
    await page.getByLabel('Filter remarks').fill('twice inlined');
    await page.locator('#remarks a').click();
    const remark = page.locator(':target .remark[data-pass=inline]');
    assert.match(await remark.locator('.context a').getAttribute('href'), /^kernel\.cpp\.html#L5$/);
    await remark.getByRole('link', { name: 'twice' }).click();
    assert.match(await page.locator(':target > code').textContent(), /^inline float twice/);
  });

  it('fold minor remarks behind their line, and unfold what is searched for', async () => {
    const minor = Array.from({ length: 40 }, (_, index) =>
      record('a.c', 1, { name: `N${index}x` }),
    );
    const seq = minor.join('') + record('a.c', 1, { pass: 'loop-vectorize' });
    const reports = programWith({ seq }, { 'a.c': 'one\ntwo\n' });
    await generate(reports, ['seq']);
    await open(reports, 'html-seq/a.c.html');
    assert.deepEqual(await page.locator('.remark:visible b').allTextContents(), [
      '✗ loop-vectorize',
    ]);
    assert.equal(await page.locator('.chip').textContent(), '✗ gvn 40');
    await page.getByLabel('Filter remarks').fill('N7x');
    assert.deepEqual(await page.locator('.remark:visible b').allTextContents(), ['✗ gvn']);
    assert.equal(await page.locator('.chip').textContent(), '✗ gvn 1');
    await page.getByLabel('only lines with remarks').check();
    assert.equal(await page.locator('.line:visible').count(), 1);
  });

  it('open a diff with the loop that was lost, which leads to its source', async () => {
    await open(demo, 'html-seq-omp-all/index.html');
    assert.match(await page.locator('h2').first().textContent(), /^Changes: 1 lost, 0 gained/);
    const row = page.locator('.changes tbody tr').first();
    assert.match(
      await row.innerText(),
      /✗ lost\s+kernel\.cpp:9\s+vectorized 8×\d\s+not vectorized/,
    );
    await row.getByRole('link').click();
    assert.match(await page.locator(':target > code').textContent(), /for \(int i/);
  });

  it('mark the sides of a diff, and lead from one report to the next', async () => {
    await open(demo, 'html-seq/index.html');
    await page.getByRole('link', { name: 'seq → omp' }).click();
    await page.getByLabel('Pass', { exact: true }).selectOption('loop-vectorize');
    assert.ok((await column(2)).includes('✓ -loop-vectorize'));
    await page.getByLabel('only in seq').uncheck();
    const passes = await column(2);
    assert.ok(passes.length > 0 && passes.every((pass) => pass.endsWith('+loop-vectorize')));
    await page.getByRole('link', { name: 'missed' }).click();
    assert.equal(await page.locator('h1').textContent(), 'seq → omp: missed');
  });

  it('lead from another spelling of a source to its one page', async () => {
    const reports = programWith(
      { seq: record('a.c', 1) + record('./a.c', 2) },
      { 'a.c': '1\n2\n' },
    );
    await generate(reports, ['seq']);
    await open(reports, 'html-seq/._a.c.html', '#L2');
    await page.waitForURL(/\/a\.c\.html#L2$/);
    assert.equal(await page.locator('.remark').count(), 2);
  });

  it('draw 24,000 remarks a part at a time, hottest first, and sort them all', async () => {
    const seq = Array.from({ length: 24_000 }, (_, i) => record('a.c', i + 1, { hotness: i + 1 }));
    const reports = programWith({ seq: seq.join('') }, { 'a.c': 'x\n'.repeat(24_000) });
    await generate(reports, ['seq']);
    await open(reports, 'html-seq/index.html');
    const places = await column(1);
    assert.deepEqual(
      [places.length, places[0], (await column(2))[0]],
      [200, 'a.c:24000:1', '100.0%'],
    );
    await page.getByRole('button', { name: 'Show more' }).click();
    assert.equal((await column(1)).length, 400);
    await page.getByRole('button', { name: 'Location' }).click();
    assert.deepEqual((await column(1)).slice(8, 10), ['a.c:9:1', 'a.c:10:1']);
  });

  it('follow the light or dark scheme', async () => {
    await open(demo, 'html-seq/index.html');
    const backgrounds = [];
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      backgrounds.push(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    }
    assert.deepEqual(backgrounds, ['rgb(22, 24, 29)', 'rgb(255, 255, 255)']);
  });

  it('keep hostile names as text', async () => {
    const markup = `"'><img src=x onerror=console.log(1)><!--&amp;%41#?`;
    const words = `</script></title>${markup}`;
    const file = `javascript:${markup}.c`;
    const args = [{ key: 'Callee', value: words, location: { file, line: 2, column: 1 } }];
    const hostile = record(file, 1, { pass: words, name: words, function: words, args });
    const reports = programWith({ [markup]: hostile, b: '' }, { [file]: `${words}\n${words}\n` });
    await generate(reports, [markup, 'b']);
    for (const folder of [`html-${markup}`, `html-${markup}-b-all`]) {
      await open(reports, `${folder}/index.html`);
      assert.deepEqual([await column(3), await column(4)], [[words], [words]]);
      assert.equal(await page.locator('img').count(), 0);
      await page.locator('#remarks a').click();
      await page.locator('.remark a').first().click();
      assert.equal(await page.locator(':target > code').textContent(), words);
      assert.equal(await page.locator('h1').textContent(), file);
      assert.equal(await page.locator('img').count(), 0);
    }
  });
});
