// The gain is many-fold and measured in processor time, so that no load can hide it.
import assert from 'node:assert/strict';
import { project } from '../harness/project.js';
import { openWorkbench } from '../support/editor/index.js';

const roots = `#include <math.h>
void roots(float *restrict to, const float *restrict from, int n) {
  for (int i = 0; i < n; i++)
    to[i] = sqrtf(1 + sqrtf(2 + sqrtf(from[i])));
}
`;
const main = `#include <stdio.h>
#include <time.h>
void roots(float *, const float *, int);
float a[2000], b[2000];
int main(void) {
  for (int i = 0; i < 2000; i++) b[i] = i;
  for (int k = 0; k < 30000; k++) roots(a, b, 2000);
  printf("%.9g\\nticks %ld\\n", a[9], (long)clock());
}
`;
const only = 'gcc -O3 -march=haswell -fsave-optimization-record roots.c main.c -lm -o app';

describe('a tuning whose gain needs a permission and a flag, in the workbench', function () {
  this.timeout(400_000);
  let work, workbench, page;
  const tabs = () => page.locator('.tab', { hasText: 'Tuned: p' });

  before(async () => {
    const run = { run: './app', measure: 'ticks (\\d+)', unit: 'us' };
    const p = { build_dir: '.', build: { only }, copy: ['app'], bin: 'app', ...run };
    work = project({ p }, { 'roots.c': roots, 'main.c': main });
    workbench = await openWorkbench({
      folder: work.folder,
      viewport: { width: 1500, height: 950 },
    });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('takes the permission from the page of the result', async () => {
    await workbench.openFile('roots.c');
    await workbench.runCommand('FAROS: Tune');
    await tabs().waitFor({ timeout: 320_000 });
    const result = await workbench.webview();
    const offer = result.locator('section', { hasText: /With no-math-errno,/ });
    await offer.getByRole('button', { name: 'Allow and Tune Again' }).click();
    await tabs().nth(1).waitFor({ timeout: 320_000 });
  });

  it('adds the flag to the config and builds again, and Undo takes the flag back', async () => {
    const original = work.read('faros.yaml');
    const result = await workbench.webview();
    await result.getByRole('button', { name: 'Apply Ticked Edits' }).click();
    await result.getByText('Added -fno-math-errno to faros.yaml.').waitFor();
    assert.equal(work.read('faros.yaml'), original.replace('-record', '-record -fno-math-errno'));
    await page.locator('.statusbar-item', { hasText: /p · only.*✓ 2/ }).waitFor();
    await workbench.screenshot('tune-flags-applied');

    await workbench.runCommand('Undo');
    await workbench.runCommand('File: Save');
    await page.locator('.tab.dirty').waitFor({ state: 'detached' });
    assert.equal(work.read('faros.yaml'), original);
  });
});
