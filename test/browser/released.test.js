import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import {
  EXTENSION,
  PROJECT,
  exchangeState,
  fixtures,
  releasedProject,
} from '../released/stored.js';
import { root } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';

describe('the workspace state that the release stored, in the workbench', () => {
  let workbench;
  let page;

  before(async () => {
    const folder = releasedProject();
    workbench = await openWorkbench({ folder });
    page = workbench.page;
    const address = page.url();
    const state = readFileSync(path.join(fixtures, 'workspace-state.json'), 'utf8')
      .replaceAll(PROJECT, folder)
      .replaceAll(EXTENSION, root)
      .replaceAll('released.invalid', new URL(address).host);
    // An open window would save its own state over this one.
    await page.goto(new URL('/healthz', address).href);
    await exchangeState(page, JSON.parse(state));
    await page.goto(address);
    await workbench.ready();
  });
  after(() => workbench?.close());

  it("gives the timing panel's reference and sorting", async () => {
    const panel = await workbench.webview();
    await panel.locator('th[aria-sort=descending]', { hasText: 'Mean' }).waitFor();
    const reference = panel.locator('select', { hasText: 'strict' }).first();
    assert.equal(await reference.inputValue(), 'fast');
  });

  it('gives the selected build', async () => {
    await workbench.openFile('repos/p/a.c');
    await page.locator('.statusbar-item', { hasText: 'p · strict' }).waitFor();
  });

  it("gives the answers to a study's questions", async () => {
    await workbench.runCommand('FAROS: Show Passes Step by Step…');
    await workbench.pick('-O2');
    await page.locator('.quick-input-message', { hasText: 'What else it needs' }).waitFor();
    assert.equal(await page.locator('.quick-input-box input').inputValue(), '-DSIZE=7');
  });
});
