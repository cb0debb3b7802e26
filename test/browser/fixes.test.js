import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { faros, folderWith } from '../support/cli.js';
import { copyOfExamples, openWorkbench } from '../support/editor/index.js';

const loop = 'for (int j = 0; j < cols; j++) {';
const pragma = '#pragma clang loop vectorize(assume_safety)';

describe('trying fixes, in the workbench', () => {
  let workbench;
  let page;
  let source;
  let original;

  before(async () => {
    const folder = copyOfExamples();
    const config = path.join(folder, 'faros.yaml');
    writeFileSync(config, readFileSync(config, 'utf8').replace('64 512 7000', '64 512 500'));
    assert.equal(faros(['-i', 'faros.yaml', '-b', '-p', 'stencil'], { cwd: folder }).status, 0);
    source = path.join(folder, 'stencil', 'stencil.c');
    original = readFileSync(source, 'utf8');
    workbench = await openWorkbench({ folder, viewport: { width: 1500, height: 850 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('offers a quick fix on the squiggle, and lists what the compiler accepts', async () => {
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
    await page.locator('.view-overlays .squiggly-warning').waitFor();
    await workbench.openQuickFixes('Try fixes on the compiler');
    await page.keyboard.press('Enter');
    const results = await workbench.webview();
    await results.getByText('2 of 5 candidates get the loop vectorized.').waitFor();
    assert.match(
      await results.locator('section').first().innerText(),
      /vectorized \d×\d[^]*You promise/,
    );
    assert.match(await results.locator('ul').innerText(), /firstprivate\(.*\): no effect/);
    assert.equal(readFileSync(source, 'utf8'), original);
    await workbench.screenshot('fixes-tried');
  });

  it('measures them', async function () {
    this.timeout(240_000);
    await (await workbench.webview()).getByRole('button', { name: 'Measure' }).click();
    const progress = page.locator('.notification-toast', { hasText: 'Measuring fixes' });
    await progress.waitFor();
    await progress.waitFor({ state: 'hidden', timeout: 200_000 });
    const results = page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
    await results.getByText('Same output on this input').nth(1).waitFor();
    assert.match(await results.locator('section').first().innerText(), /Time.*\n?.*mean of 5 runs/);
    await workbench.setTheme('light');
    await workbench.screenshot('fixes-measured');
    await workbench.setTheme('dark');
  });

  it('applies a fix with one click, turns the label to vectorized, and keeps the program', async () => {
    const card = (await workbench.webview()).locator('section', { hasText: 'assume_safety' });
    const [result] = /vectorized \d+×\d/.exec(await card.innerText());
    await card.getByRole('button', { name: 'Apply' }).click();
    await workbench.label(`✓ ${result}`);
    await page.locator('.statusbar-item', { hasText: /stencil · omp/ }).waitFor();
    assert.equal(await page.locator('.tab', { hasText: 'Fixes:' }).count(), 0);
    await workbench.hover(loop, /✓\s*vectorized \d×\d/i);
    assert.equal(
      readFileSync(source, 'utf8'),
      original.replace(`      ${loop}`, `${pragma}\n      ${loop}`),
    );
    await page.mouse.move(0, 0);
    await workbench.screenshot('fixes-applied');
  });

  it('undoes it as any edit, and follows the link in the hover', async () => {
    await workbench.runCommand('Undo');
    await workbench.label(/^✗ .*array bounds unknown$/);
    await workbench.runCommand('FAROS: Analyze This File');
    await page.locator('.statusbar-item', { hasText: 'stencil.c · analyzed' }).waitFor();
    assert.equal(readFileSync(source, 'utf8'), original);
    await workbench.runCommand('View: Close Editors in Other Groups');
    const hover = await workbench.hover(loop, 'Try fixes');
    await hover.getByText('Try fixes').click();
    await (await workbench.webview()).getByText('with the flags of stencil · omp').waitFor();
  });
});

const histogram = `float h[9], weight[99];
int bin[99];
__attribute__((noinline)) void count(float *h, float *weight, int *bin, int n) {
  for (int i = 0; i < n; i++)
    h[bin[i]] += weight[i];
}
int main(void) {
  for (int i = 0; i < 99; i++) bin[i] = i % 9;
  count(h, weight, bin, 99);
}
`;

describe('a source with no config, in the workbench', () => {
  let workbench;
  let page;
  let folder;

  before(async () => {
    const stencil = readFileSync(path.join(copyOfExamples(), 'stencil', 'stencil.c'));
    folder = folderWith({ 'heat.c': stencil, 'count.c': histogram });
    workbench = await openWorkbench({ folder, settings: { 'faros.analyzeOnSave': true } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('analyzes it with stated defaults, and writes nothing beside it', async () => {
    await workbench.openFile('heat.c', 21);
    await workbench.runCommand('FAROS: Analyze This File');
    await workbench.label('✗ not vectorized: array bounds unknown');
    await page
      .locator('.notification-toast', {
        hasText: /Compiled heat\.c with default flags \(clang\S* -O3/,
      })
      .waitFor();
    assert.deepEqual(readdirSync(folder), ['count.c', 'heat.c']);
    await workbench.screenshot('analyzed');
  });

  it('compiles on save, with errors in Problems until they are mended', async () => {
    await workbench.openFile('heat.c', 22);
    await page.keyboard.type('missing;\n');
    await workbench.runCommand('File: Save');
    const squiggle = page.locator('.view-overlays .squiggly-error');
    await squiggle.waitFor();
    await workbench.hover('missing', "undeclared identifier 'missing'");
    await workbench.openFile('heat.c', 22);
    await workbench.runCommand('Delete Line');
    await workbench.runCommand('File: Save');
    await squiggle.waitFor({ state: 'detached' });
    await workbench.label('✗ not vectorized: array bounds unknown');
  });

  it('compares it with and without OpenMP in the diff view', async () => {
    await workbench.runCommand('FAROS: Compare With and Without OpenMP');
    await page.locator('.tab', { hasText: 'heat.c: seq ↔ omp' }).waitFor();
    const line = page.locator('.editor.modified .view-line', {
      hasText: /✗\snot\svectorized:\sarray/,
    });
    await line.waitFor();
    await workbench.screenshot('compare-openmp');
  });

  it('checks the promises by a run, and offers no Apply button for a broken one', async () => {
    await workbench.runCommand('View: Close All Editors');
    await workbench.openFile('count.c', 4);
    await workbench.runCommand('FAROS: Try Fixes');
    await (await workbench.webview()).getByRole('button', { name: 'Check Promises' }).click();
    const progress = page.locator('.notification-toast', { hasText: 'Checking fixes' });
    await progress.waitFor();
    await progress.waitFor({ state: 'hidden', timeout: 100_000 });
    const results = page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
    await results
      .getByText('iteration 10 reads at line 5 what iteration 1 wrote')
      .first()
      .waitFor();
    assert.equal(await results.getByRole('button', { name: 'Apply' }).count(), 0);
    await workbench.screenshot('fixes-broken');
  });
});
