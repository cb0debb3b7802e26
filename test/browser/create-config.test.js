import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';
import { modelProject } from '../support/projects.js';

describe('Create Config, in the workbench', () => {
  const folder = folderWith({ ...modelProject, 'README.md': './omp-wave --size 64\n' });
  const config = path.join(folder, 'faros.yaml');
  let workbench;
  let page;
  const question = (subject) =>
    page.locator('.quick-input-title', { hasText: `Create Config: ${subject}` }).waitFor();

  before(async () => {
    workbench = await openWorkbench({ folder, settings: { 'faros.repetitions': 3 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('asks its questions, where Enter accepts, and tries the config', async () => {
    await workbench.runCommand('FAROS: Create Config');
    await question('Compiler');
    await workbench.screenshot('config-compiler');
    await workbench.pick('clang-19');
    for (const subject of ['MODEL', 'Target']) {
      await question(subject);
      await workbench.screenshot(`config-${subject.toLowerCase()}`);
      await page.keyboard.press('Enter');
    }
    await question('Arguments');
    await workbench.screenshot('config-arguments');
    assert.equal(existsSync(config), false);
    await workbench.pick('--size 64');
    await page.locator('.tab.active', { hasText: 'faros.yaml' }).waitFor();
    await page.locator('.notification-toast', { hasText: 'Both builds run.' }).waitFor();
    await page.locator('.statusbar-item', { hasText: 'omp-wave · omp' }).waitFor();
    await workbench.screenshot('created-config');
    assert.match(readFileSync(config, 'utf8'), /CC='clang-19 .*-DMODEL=omp[^]*input: '--size 64'/);
  });

  it('goes on to the benchmark, whose files lie in .faros', async () => {
    await page
      .locator('.notification-toast')
      .getByRole('button', { name: 'Run Benchmark' })
      .click();
    const panel = await workbench.webview();
    await panel.locator('table', { hasText: 'seq' }).first().waitFor();
    await workbench.screenshot('created-config-timed');
    assert.ok(existsSync(path.join(folder, '.faros', 'results', 'results-omp-wave.yaml')));
    assert.equal(existsSync(path.join(folder, 'results')), false);
  });
});
