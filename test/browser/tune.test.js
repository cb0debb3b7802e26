import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { copyOfExamples, openWorkbench } from '../support/editor/index.js';

describe('tuning a program, in the workbench', () => {
  let workbench;
  let page;
  let original;
  let text;

  before(async () => {
    const folder = copyOfExamples();
    const config = path.join(folder, 'faros.yaml');
    writeFileSync(config, readFileSync(config, 'utf8').replace('64 512 7000', '64 512 2000'));
    text = () => readFileSync(path.join(folder, 'stencil', 'stencil.c'), 'utf8');
    original = text();
    workbench = await openWorkbench({ folder, viewport: { width: 1500, height: 950 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('tells its stage and the time left, and opens the result', async function () {
    this.timeout(400_000);
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('FAROS: Tune');
    await workbench.pick('stencil');
    await workbench.pick('omp');
    const progress = /Tuning stencil · omp: .* for stencil\.c:21 · at most .* left/;
    await page.locator('.notification-toast', { hasText: progress }).waitFor();
    await workbench.screenshot('tune-running');
    await page.locator('.tab', { hasText: 'Tuned: stencil' }).waitFor({ timeout: 320_000 });
    const result = await workbench.webview();
    assert.match(await result.locator('h1').innerText(), /^stencil · omp runs [\d.]+× as fast$/);
    assert.match(await result.locator('section').first().innerText(), /You promise[^]*Checked/);
    assert.equal(text(), original);
    await workbench.screenshot('tune-result');
  });

  it('applies the ticked edits with their comments, and one Undo takes all back', async () => {
    const result = await workbench.webview();
    const apply = result.getByRole('button', { name: 'Apply Ticked Edits' });
    for (const box of await result.locator('[name=fix]').all()) await box.uncheck();
    assert.ok(await apply.isDisabled());
    await result.locator('section', { hasText: 'stencil.c:21' }).getByRole('checkbox').check();
    await result.getByLabel('expect vectorized').check();
    await apply.click();
    await result.getByText('Applied 1 edit to 1 file.').waitFor();
    assert.match(text(), /\/\/ faros: expect vectorized\n#pragma .*\n +for \(int j = 0; j < cols/);
    await page.locator('.statusbar-item', { hasText: /stencil · omp.*✓ 4/ }).waitFor();
    await workbench.screenshot('tune-applied');

    await workbench.runCommand('Undo');
    await workbench.label(/✗ .*array bounds unknown/);
    await workbench.runCommand('File: Save');
    await page.locator('.tab.dirty').waitFor({ state: 'detached' });
    assert.equal(text(), original);
  });
});
