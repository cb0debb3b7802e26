import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { folderWith, root } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';

const loop = 'for (int j = 0; j < cols; j++) {';

describe('the .vsix, installed into a clean profile', () => {
  let vsix, workbench, page, example;

  before(async () => {
    vsix = path.join(folderWith(), 'faros.vsix');
    execFileSync('npm', ['run', 'package', '--', '-o', vsix], { cwd: root, stdio: 'pipe' });
    workbench = await openWorkbench({ folder: folderWith({ 'notes.txt': '' }), vsix });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('is under 5 MB, with the notices and without the source', async () => {
    assert.ok(statSync(vsix).size < 5e6);
    const files = await listFiles({ cwd: root, packageManager: PackageManager.None });
    assert.ok(files.includes('dist/THIRD-PARTY-NOTICES.txt') && files.includes('NOTICE'));
    assert.deepEqual(
      files.filter((file) => /^(src|test|scripts)\/|\.map$|\.opt\.yaml$/.test(file)),
      [],
    );
  });

  it('says what to do in its empty views', async () => {
    await page.locator('.activitybar .action-label[aria-label^="FAROS"]').click();
    await page.locator('.sidebar').getByText('No remarks were found').waitFor();
    await workbench.runCommand('Welcome: Open Walkthrough...');
    await workbench.pick('Get Started With FAROS');
    const media = page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
    await media.getByText('A config builds one program').waitFor();
    await page.getByText('Build, and hover a loop').click();
    await media.getByAltText('The hover on a loop').waitFor();
    await workbench.screenshot('first-start');
  });

  it('shows the picture of its README in the Extensions view, and no dead link', async () => {
    await workbench.runCommand('View: Show Extensions');
    await page.locator('.extension-list-item').getByText('FAROS', { exact: true }).first().click();
    const readme = page.frameLocator('iframe.webview.ready').last().frameLocator('#active-frame');
    const picture = readme.getByAltText('A loop that is vectorized in seq');
    await picture.scrollIntoViewIfNeeded();
    assert.ok(await picture.evaluate((image) => image.decode().then(() => image.naturalWidth)));
    assert.equal(await readme.locator('a:not([href^="https:"], #scroll-to-top)').count(), 0);
    await workbench.screenshot('readme');
  });

  it('opens its example in a new window, and explains the loop there', async () => {
    example = path.join(folderWith(), 'example');
    await workbench.runCommand('FAROS: Open Example');
    await page.getByText('The folder to put the example in').waitFor();
    const opened = page.context().waitForEvent('page');
    await page.locator('.quick-input-widget input').fill(example);
    await page.keyboard.press('Enter');
    const first = page;
    workbench.page = page = await opened;
    await first.close();
    await workbench.ready();
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('FAROS: Build');
    await workbench.pick('stencil');
    await workbench.label('✗ vectorized in seq, not in omp: array bounds unknown');
    await workbench.runCommand('View: Toggle Panel Visibility');
    await workbench.hover(loop, /cannot identify array bounds[^]*parallel region in main/);
  });

  it('loads its grammars and its panel', async () => {
    await workbench.openFile('reports/stencil/omp.opt.yaml');
    await page.locator('.statusbar-item', { hasText: 'Optimization Remarks' }).waitFor();
    await page
      .locator('.view-line span[class^="mtk"]:not(.mtk1)', { hasText: /^Pass$/ })
      .first()
      .waitFor();
    mkdirSync(path.join(example, 'results'), { recursive: true });
    const samples = 'stencil:\n  seq: [1.0, 1.01, 0.99]\n  omp: [2.0, 2.01, 1.99]\n';
    writeFileSync(path.join(example, 'results', 'results-stencil.yaml'), samples);
    await workbench.runCommand('FAROS: Show Timings');
    await (await workbench.webview()).getByText('omp against seq: 1 slower').first().waitFor();
  });
});
