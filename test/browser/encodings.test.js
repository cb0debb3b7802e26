import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../harness/project.js';
import { folderWith } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';

// Each character of these texts stands for one byte. The comment is "Japan" in Shift-JIS.
const lines = [
  'void put(float *a, int *at, int n) {',
  '  // \x93\xfa\x96\x7b',
  '  for (int i = 0; i < n; i++) a[i] = 2 * a[at[i]];',
  '}',
  '',
];
const fixed = lines.toSpliced(2, 0, '  #pragma clang loop vectorize(assume_safety)');

describe('applying a fix to a source that is not UTF-8, in the workbench', () => {
  let workbench;
  let folder;

  before(async () => {
    const bytes = (newline) => Buffer.from(lines.join(newline), 'latin1');
    folder = folderWith({ 'known.cpp': bytes('\r\n'), 'unknown.c': bytes('\r') });
    const settings = { 'faros.compiler': 'clang-19', '[cpp]': { 'files.encoding': 'shiftjis' } };
    workbench = await openWorkbench({ folder, settings });
  });
  after(() => workbench?.close());

  async function apply(name, newline, confirm) {
    const read = () => readFileSync(path.join(folder, name), 'latin1');
    await workbench.openFile(name, 3);
    await workbench.runCommand('FAROS: Try Fixes');
    const card = (await workbench.webview()).locator('section', { hasText: 'assume_safety' });
    await card.getByRole('button', { name: 'Apply' }).first().click();
    await confirm?.(workbench.page);
    await until(() => read().includes('pragma'));
    assert.equal(read(), fixed.join(newline));
    await workbench.label(/^✓ vectorized/);
  }

  it('goes to the disk if the editor would change its bytes', () =>
    apply('unknown.c', '\r', async (page) => {
      const dialog = page.locator('.monaco-dialog-box', { hasText: 'straight to the disk' });
      await dialog.waitFor();
      await workbench.screenshot('fixes-on-disk');
      await dialog.getByRole('button', { name: 'Apply' }).click();
    }));

  it('is an edit like any other if the editor knows its encoding', () =>
    apply('known.cpp', '\r\n'));
});
