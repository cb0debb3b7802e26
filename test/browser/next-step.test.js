import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../harness/project.js';
import { folderWith, root } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';
import { likeRust } from '../support/sources.js';

const compile = 'clang-19 -O3 -g -fsave-optimization-record stencil.c -o stencil';
const config = `stencil:
  build_dir: .
  build:
    seq: if [ -e hold ]; then touch held; sleep 600; fi; ${compile}
  copy: [stencil]
  bin: stencil
  run: ./stencil
  input: 64 512 3000
`;
const source = readFileSync(path.join(root, 'examples/stencil/stencil.c'), 'utf8');
const fortran =
  'subroutine s(a, n)\n  real a(n)\n  do i = 2, n\n    a(i) = a(i - 1) * 2\n  end do\nend\n';

describe('Programs, from no config to a profiled build', () => {
  let folder, workbench, page;
  const at = (name) => path.join(folder, name);
  const row = (hasText) => page.locator('.sidebar .monaco-list-row', { hasText }).first();

  before(async () => {
    folder = folderWith({
      'stencil.c': source.replace('return 0', 'return oops'),
      's.f90': fortran,
    });
    workbench = await openWorkbench({ folder });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('offers what applies to a Fortran file that is plain text, and nothing else', async () => {
    await workbench.openFile('s.f90', 3);
    await page.locator('.activitybar .action-label[aria-label^="FAROS"]').click();
    await page.locator('.sidebar .monaco-button', { hasText: 'Create Config' }).waitFor();
    await workbench.screenshot('next-no-config');
    await workbench.runCommand('FAROS: Analyze This File');
    await row('Next: Create Config').waitFor();
    await page.keyboard.press('F1');
    await page.locator('.quick-input-widget input').fill('>FAROS: Try');
    const rows = page.locator('.quick-input-widget .monaco-list-row');
    await rows.filter({ hasText: 'Try Fixes' }).waitFor();
    await page.locator('.quick-input-widget input').fill('>FAROS: Compare');
    await rows.filter({ hasText: 'Without OpenMP' }).waitFor();
    assert.equal(await rows.filter({ hasText: /Compare Builds|Previous Build/ }).count(), 0);
    await page.keyboard.press('Escape');
  });

  it('removes a scratch build', async () => {
    await row('shown').hover();
    await row('shown').getByRole('button', { name: 'Remove Build' }).click();
    await page.locator('.sidebar .monaco-button', { hasText: 'Create Config' }).waitFor();
  });

  it('marks a failed build with its cause, and opens its log', async () => {
    writeFileSync(at('faros.yaml'), config);
    await row('Next: Build').click();
    await row(/failed: stencil\.c:\d+: use of undeclared identifier 'oops'/).click();
    await page.locator('.tab.active', { hasText: 'seq.log' }).waitFor();
    await workbench.screenshot('next-failed');
  });

  it('says that a reload ended a task, and starts it again', async () => {
    writeFileSync(at('stencil.c'), source);
    writeFileSync(at('hold'), '');
    await row('Next: Build').click();
    await until(() => existsSync(at('held')));
    await Promise.all([
      page.waitForEvent('load'),
      workbench.runCommand('Developer: Reload Window'),
    ]);
    const toast = page.locator('.notification-toast', { hasText: 'ended the FAROS task' });
    await toast.waitFor();
    await workbench.screenshot('next-reloaded');
    rmSync(at('hold'));
    await toast.getByRole('button', { name: 'Start Again' }).click();
    await row(/seq\s*shown/).waitFor();
  });

  it('leads to a profile, and then to tuning', async () => {
    await row('Next: Profile').click();
    await row('Next: Tune').waitFor();
    await workbench.screenshot('next-tune');
  });

  it('names the place of a finding to a screen reader', async () => {
    await page.getByRole('treeitem', { name: /^stencil\.c:33, .*floating-point order/ }).waitFor();
  });

  it('does not lead to tuning where the hot loops are in Rust', async () => {
    for (const [name, text] of Object.entries(likeRust)) writeFileSync(at(name), text);
    writeFileSync(at('stencil.c'), '#include "rust.c"\n');
    await workbench.runCommand('FAROS: Profile');
    await row('Next: Run Benchmark').waitFor();
  });
});
