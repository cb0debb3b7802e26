import assert from 'node:assert/strict';
import { copyOfExamples, openWorkbench } from '../support/editor/index.js';

const loop = 'for (int j = 0; j < cols; j++) {';

describe('the main job, in the workbench', () => {
  let workbench;
  let page;

  before(async () => {
    workbench = await openWorkbench({ folder: copyOfExamples() });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('draws a squiggle and a label on the loop after "FAROS: Build"', async () => {
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('FAROS: Build');
    await workbench.pick('stencil');
    await workbench.label('✗ vectorized in seq, not in omp: array bounds unknown');
    await workbench.label(/^✓ vectorized \d×\d$/);
    await page.locator('.view-overlays .squiggly-warning').waitFor();
    await page.locator('.statusbar-item', { hasText: 'stencil · omp' }).waitFor();
    await workbench.runCommand('View: Toggle Panel Visibility');
  });

  for (const theme of ['light', 'high-contrast', 'dark']) {
    it(`says why under the mouse, in the ${theme} theme`, async () => {
      await workbench.setTheme(theme);
      const hover = await workbench.hover(loop, 'What to try');
      assert.match(
        await hover.innerText(),
        /cannot identify array bounds[^]*Try fixes[^]*Cause: .*west[^]*assume_safety[^]*You promise/,
      );
      const advice = hover.locator('p', { hasText: 'What to try' });
      const [frame, first] = [await hover.boundingBox(), await advice.boundingBox()];
      assert.ok(first.y + first.height <= frame.y + frame.height, 'The advice needs scrolling.');
      await workbench.screenshot(`hover-${theme}`);
    });
  }

  it('follows the link to the expression at fault', async () => {
    const hover = await workbench.hover(loop, 'What to try');
    await hover.locator('.markdown-hover a', { hasText: 'stencil.c:23' }).click();
    await page.locator('.statusbar-item', { hasText: /Ln 23, Col 76/ }).waitFor();
  });

  it('lists programs, changes and findings in the side bar', async () => {
    await page.locator('.activitybar .action-label[aria-label^="FAROS"]').click();
    const row = (text) => page.locator('.sidebar .monaco-list-row', { hasText: text }).first();
    await row(/omp\s*shown/).waitFor();
    await row(/stencil\.c:21\s*array bounds unknown · vectorized in seq, not in omp/).waitFor();
    await row(/stencil\.c:21\s*array bounds unknown · not vectorized/).waitFor();
    await workbench.screenshot('side-bar');
  });

  it('filters the findings', async () => {
    await workbench.runCommand('FAROS: Filter Findings…');
    await workbench.pick('Pass');
    await page.getByText('Passes, such as').waitFor();
    await page.keyboard.type('gvn\n');
    await page.locator('.sidebar .message', { hasText: 'Filter: pass gvn' }).waitFor();
    await page
      .locator('.sidebar .monaco-list-row', { hasText: 'not eliminated' })
      .first()
      .waitFor();
    await workbench.runCommand('FAROS: Clear Filter');
  });

  it('opens the diff view at the regression, with its lines alone marked', async () => {
    await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
    await workbench.runCommand('FAROS: Compare Builds');
    const side = (name, text) => page.locator(`.editor.${name} .view-line`, { hasText: text });
    await side('modified', /┆\s✗\snot\svectorized:\sarray\sbounds/).waitFor();
    await side('original', /┆\s✓\svectorized/)
      .first()
      .waitFor();
    await page.locator('.editor.modified .line-insert').first().waitFor({ state: 'attached' });
    assert.equal(await page.locator('.editor.modified .view-overlays .line-insert').count(), 2);
    await workbench.label('line 21');
    await workbench.screenshot('diff-dark');
    await workbench.setTheme('light');
    await workbench.screenshot('diff-light');

    await workbench.runCommand('FAROS: Show Raw Remarks');
    await side('modified', /┆\s✗\s(gvn|licm):/)
      .first()
      .waitFor();
    await workbench.screenshot('diff-raw');
    await workbench.runCommand('FAROS: Show Findings');
    await side('modified', /┆\s✗\snot\svectorized:\sarray\sbounds/).waitFor();
  });

  it('dims the label once the code is edited', async () => {
    await workbench.runCommand('View: Close All Editors');
    await workbench.openFile('stencil.c', 22);
    await page.keyboard.type('int unused;\n');
    await workbench.label(/array bounds unknown \(edited\)$/);
    await page.setViewportSize({ width: 700, height: 600 });
    await workbench.hover(loop, 'edited since the compile');
    await workbench.screenshot('hover-stale-narrow');
  });
});
