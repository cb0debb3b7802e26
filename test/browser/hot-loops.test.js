import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, root } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';
import { Panel } from '../webview/panel.js';

const compile = 'clang-19 -O3 -g -fsave-optimization-record stencil.c -o stencil';
const config = `stencil:
  build_dir: .
  build:
    seq: ${compile}
    omp: ${compile} -fopenmp
  copy: [stencil]
  bin: stencil
  run: env OMP_NUM_THREADS=1 ./stencil
  input: 64 512 7000
`;
const source = readFileSync(path.join(root, 'examples/stencil/stencil.c'), 'utf8');

describe('where the time goes, in the workbench', () => {
  let folder, workbench, page, panel;
  const row = (hasText) => page.locator('.sidebar .monaco-list-row', { hasText }).first();
  const hottest = /\d\d%\s+stencil\.c:21\s*array bounds unknown · not vectorized$/;

  before(async () => {
    folder = folderWith({ 'faros.yaml': config, 'stencil.c': source });
    const settings = { 'faros.repetitions': 1 };
    workbench = await openWorkbench({ folder, settings, viewport: { width: 1400, height: 1000 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('profiles with a benchmark, and puts the slowdown on the lost loop', async () => {
    await workbench.runCommand('FAROS: Run Benchmark');
    panel = await Panel.of(workbench);
    await panel.text(/^omp takes [\d.]+ s more than seq: [\d.]+ s in stencil\.c:21 \(lost vector/);
    await workbench.runCommand('View: Toggle Panel Visibility');
    assert.deepEqual(await panel.column('Samples'), ['1', '1']);
    await workbench.screenshot('time-by-loop');
    await panel.frame.locator('.slowdown .bars').first().click();
    await page.locator('.statusbar-item', { hasText: 'Ln 21,' }).waitFor();
  });

  it('shows the share in the label, the hover and the Hot Loops view', async () => {
    await workbench.label(/^\d\d% ✗ vectorized in seq, not in omp/);
    await page.locator('.activitybar .action-label[aria-label^="FAROS"]').click();
    await row(hottest).waitFor();
    const hover = await workbench.hover('for (int j = 0; j < cols; j++) {', 'What to try');
    assert.match(
      await hover.innerText(),
      /\d\d% of the time · In seq: \d\d%, [\d.]+ s, against \d\d%, [\d.]+ s here/,
    );
    await workbench.screenshot('hot-loops');
  });

  it('marks the profile stale after a rebuild, and shows none of it', async () => {
    writeFileSync(path.join(folder, 'stencil.c'), source.replace('4 * damping', '5 * damping'));
    await workbench.runCommand('FAROS: Build');
    await page.locator('.sidebar .message', { hasText: 'The profile of omp is stale' }).waitFor();
    await workbench.label('✗ vectorized in seq, not in omp: array bounds unknown');
    await workbench.screenshot('hot-loops-stale');
  });

  it('profiles again from the view, and tries fixes from a row', async () => {
    await row('Profile again').click();
    await row(hottest).hover();
    await row(hottest).getByRole('button', { name: 'Try Fixes' }).click();
    await page.locator('.tab', { hasText: /Fixes.*stencil\.c:21/ }).waitFor();
  });
});
