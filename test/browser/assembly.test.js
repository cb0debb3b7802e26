import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { faros } from '../support/cli.js';
import { copyOfExamples, openWorkbench } from '../support/editor/index.js';

describe('Show Assembly, in the workbench', () => {
  let workbench;
  let page;

  before(async () => {
    const folder = copyOfExamples();
    const config = path.join(folder, 'faros.yaml');
    writeFileSync(config, readFileSync(config, 'utf8').replace('64 512 7000', '64 512 2000'));
    for (const action of ['-b', 'profile']) {
      const { status, stderr } = faros([action, '-i', 'faros.yaml', '-p', 'stencil'], {
        cwd: folder,
      });
      assert.equal(status, 0, stderr);
    }
    workbench = await openWorkbench({ folder, viewport: { width: 1500, height: 850 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  const lineIn = (editor, hasText) => page.locator(`${editor} .view-line`, { hasText }).first();
  const sideOf = (name, text) => lineIn(`.monaco-editor[data-uri*="${name}.loop.s"]`, text);
  const topOf = async (name, text) => (await sideOf(name, text).boundingBox()).y;
  const drawnIn = (editor, pseudo, text) =>
    page.waitForFunction(
      (wanted) =>
        [...document.querySelectorAll(`${wanted.editor} .view-line span`)].some((span) =>
          getComputedStyle(span, wanted.pseudo).content.includes(wanted.text),
        ),
      { editor, pseudo, text },
    );

  it("follows the hover's link to the loop's code, with samples, and leads back to the source", async () => {
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
    const hover = await workbench.hover('for (int j = 0; j < cols; j++) {', 'Assembly');
    await hover.getByText('Assembly').click();
    await lineIn('', /Main\scopy,\sin\sparallel\sregion/).waitFor();
    await lineIn('', /divs[sd]/).waitFor();
    await drawnIn('.monaco-editor[data-uri*="omp.loop.s"]', '::before', '%');
    await page.mouse.move(0, 0);
    await workbench.screenshot('assembly');
    await lineIn('', /^\s+;\s22\s/).click();
    await workbench.runCommand('Go to Definition');
    await page.locator('.statusbar-item', { hasText: 'Ln 22,' }).waitFor();
    await workbench.runCommand('View: Close All Editors');
  });

  it('shows seq beside omp from the diff view, whose sides are named', async () => {
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('FAROS: Compare Builds');
    await lineIn('.editor.modified', /✗\snot\svectorized/).waitFor();
    await workbench.label('omp');
    await drawnIn('.editor.original', '::after', 'seq');
    await workbench.screenshot('assembly-from-diff');
    await workbench.runCommand('FAROS: Show Assembly');
    await sideOf('seq', /on\svectors/).waitFor();
    await sideOf('omp', /all\sscalar/).waitFor();
    assert.equal(await topOf('seq', /float\sflow/), await topOf('omp', /float\sflow/));
    await workbench.screenshot('assembly-builds');
    await sideOf('seq', /float\sflow/).hover();
    for (let turn = 0; turn < 4; turn++) await page.mouse.wheel(0, 200);
    await sideOf('omp', /all\sscalar/).waitFor({ state: 'detached' });
    await workbench.runCommand('View: Close All Editors');
  });

  it('shows before beside after from a fix', async () => {
    await workbench.openFile('stencil.c', 21);
    await workbench.runCommand('FAROS: Try Fixes');
    await (
      await workbench.webview()
    )
      .getByRole('button', { name: 'Show Assembly' })
      .first()
      .click();
    await sideOf('before', /all\sscalar/).waitFor();
    await sideOf('after', /on\svectors/).waitFor();
    await workbench.setTheme('light');
    await workbench.screenshot('assembly-fix');
  });
});
