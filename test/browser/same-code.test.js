import assert from 'node:assert/strict';
import { program, project } from '../harness/project.js';
import { openWorkbench } from '../support/editor/index.js';
import { Panel } from '../webview/panel.js';

const source = `#include <stdio.h>
#include "switches.h"
double a[999];
int main(int n, char **v) {
#ifdef USING_OMP
#pragma omp parallel for
#endif
  for (int i = 0; i < 999; i++) a[i] += i * n;
#ifdef _OPENMP
#define SLOWER USING_TIME
#else
#define SLOWER 1
#endif
  printf("time %d\\n", SLOWER + (a[n] < 0));
}
`;
const cc = 'gcc -O3 -g -fsave-optimization-record a.c -o app';

describe('an omp build whose directives are switched off', () => {
  let work, workbench, panel;
  before(async () => {
    const config = program({
      build: { seq: cc, omp: `${cc} -fopenmp` },
      run: 'OMP_NUM_THREADS=2 ./app',
    });
    work = project({ p: config }, { 'a.c': source, 'switches.h': '#define USING_TIME 1\n' });
    work.ok('-b -r 3');
    workbench = await openWorkbench({ folder: work.folder, settings: { 'faros.repetitions': 3 } });
  });
  after(() => workbench?.close());

  it('is named in the Changes view, the diff view and the panel', async () => {
    const hasText = 'omp has no OpenMP parallel region';
    await workbench.runCommand('FAROS: Compare Builds');
    await workbench.page.locator('.notification-list-item', { hasText }).waitFor();
    await workbench.runCommand('FAROS: Focus on Changes View');
    await workbench.page.locator('.pane .message', { hasText }).waitFor();
    await workbench.screenshot('same-code-diff');
    panel = await Panel.open(workbench);
    await panel.headline(new RegExp(hasText));
    await panel.frame.getByText('no #ifdef or build option').waitFor();
    await workbench.screenshot('same-code-panel');
  });

  it('is built again by Run after a header changes', async () => {
    work.write('switches.h', '#define USING_OMP\n#define USING_TIME 2\n');
    await panel.button('Run').click();
    await panel.headline(/^omp is 2\.00× slower/);
    await panel.frame.getByText('omp ran with 2 OpenMP threads').waitFor();
    await panel.button('Run').waitFor();
    await workbench.screenshot('same-code-rebuilt');
    assert.deepEqual(work.values(), { seq: [1, 1, 1], omp: [2, 2, 2] });
  });
});
