import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import yaml from 'js-yaml';
import { isRunning, program, until } from '../harness/project.js';
import { folderWith, root } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';
import { Panel } from '../webview/panel.js';

const compile = 'clang-19 -O3 -g -fsave-optimization-record stencil.c -o stencil';
const config = (gate) => `stencil:
  build_dir: .
  build:
    seq: ${compile}
    omp: ${compile} -fopenmp
  copy: [stencil]
  bin: stencil
  run: sh ${gate}
  measure: 'time (\\S+)'
`;

/** Stands in for the program's run, so that the test decides when a sample comes, and its value. */
const gateScript = `cd "$(dirname "$0")/gate" || exit 1
echo $$ > pid
until [ -e open ] || rmdir ticket* 2> /dev/null; do sleep 0.05; done
[ -e broken ] && exit 3
echo >> count
case $OLDPWD in */omp) whole=4 ;; *) whole=2 ;; esac
echo "time $whole.00$(wc -l < count | tail -c 2)"
`;

describe('the timing panel and a config, from nothing to a verdict', () => {
  let folder, workbench, page, panel;
  const at = (name) => path.join(folder, name);
  const lens = (title) => page.locator('.codelens-decoration a', { hasText: title });
  const samples = (count) =>
    panel.frame.waitForFunction(
      (wanted) =>
        document.querySelector('figure')?.querySelectorAll('[aria-label*="· sample"]').length ===
        wanted,
      count,
    );
  async function release(from, to) {
    for (let count = from; count <= to; count++) {
      mkdirSync(at('gate/ticket'));
      await samples(count);
    }
  }
  async function returnToPanel() {
    await page.locator('.tab', { hasText: 'Timings' }).click();
    await panel.frame.locator('h1').waitFor();
  }

  before(async () => {
    folder = folderWith({ 'gate.sh': gateScript, 'gate/count': '' });
    copyFileSync(path.join(root, 'examples/stencil/stencil.c'), at('stencil.c'));
    const settings = { 'faros.repetitions': 4, 'faros.profileBenchmarks': false };
    workbench = await openWorkbench({ folder, settings, viewport: { width: 1280, height: 1000 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('says what to do without a config, and without samples', async () => {
    panel = await Panel.open(workbench);
    await panel.headline('Nothing to time yet');
    await panel.button('Create Config').waitFor();
    await workbench.screenshot('panel-empty');
    writeFileSync(at('faros.yaml'), config(at('gate.sh')));
    await panel.text('Choose Run to build stencil if need be, and to time seq and omp.');
    await workbench.screenshot('panel-no-samples');
  });

  it('starts from the lens, and fills in as samples arrive', async () => {
    await workbench.openFile('faros.yaml');
    await lens('Compare').waitFor();
    assert.deepEqual(await lens('').allInnerTexts(), ['Build', 'Run', 'Compare']);
    await lens('Run').click();
    await panel.headline('Waiting for the first sample');
    await release(1, 2);
    await panel.headline(/too few samples/i);
    await workbench.screenshot('panel-early');
    await panel.button('Mean').focus();
    await release(3, 6);
    await panel.headline(/^omp is 2\.00× slower/);
    assert.equal(await panel.frame.locator(':focus').innerText(), 'Mean');
    await workbench.screenshot('panel-live');
  });

  it('ends the program on Cancel, and keeps the samples', async () => {
    let pid;
    await until(() => isRunning((pid = readFileSync(at('gate/pid'), 'utf8'))));
    await panel.button('Cancel').click();
    await panel.button('Run').waitFor();
    await until(() => !isRunning(pid));
    assert.deepEqual(await panel.column('Samples'), ['3', '3']);
    assert.equal(await panel.frame.getByRole('alert').count(), 0);
  });

  it('tells of a run that fails, and resumes', async () => {
    writeFileSync(at('gate/open'), '');
    writeFileSync(at('gate/broken'), '');
    await panel.button('Run').click();
    await panel.frame.getByRole('alert').filter({ hasText: 'failed' }).waitFor();
    await workbench.screenshot('panel-failed');
    rmSync(at('gate/broken'));
    await panel.button('Run').click();
    await samples(8);
    await panel.button('Run').waitFor();
    assert.equal(await panel.frame.getByRole('alert').count(), 0);
  });

  it('links each changed loop to its source and to the diff view', async () => {
    await panel.frame
      .locator('.loops li', { hasText: /lost\s*stencil\.c:21/ })
      .waitFor({ state: 'attached' });
    await panel.button('stencil.c:21').first().click();
    await page.locator('.statusbar-item', { hasText: 'Ln 21,' }).waitFor();
    await returnToPanel();
    await panel.button('Diff at stencil.c:21').first().click();
    await page.locator('.tab.active', { hasText: /stencil\.c: .*seq ↔ .*omp/ }).waitFor();
    await returnToPanel();
  });

  it('builds again after an edit, and keeps the earlier results', async () => {
    const source = readFileSync(at('stencil.c'), 'utf8');
    writeFileSync(at('stencil.c'), source.replace('4 * damping', '5 * damping'));
    await panel.button('Build and Run').click();
    await panel.text('Earlier results');
    await panel.button('Run').waitFor();
    await samples(8);
    assert.deepEqual(
      (await panel.rows('Since then')).map((row) => row.Samples),
      ['4', '4'],
    );
    await workbench.runCommand('View: Toggle Panel Visibility');
    await workbench.screenshot('panel-rebuilt');
  });

  it('runs all programs from the overview', async () => {
    const text = readFileSync(at('faros.yaml'), 'utf8');
    writeFileSync(at('faros.yaml'), text + yaml.dump({ quick: program() }));
    await panel.button('All programs').click();
    await panel.frame.locator('.names li', { hasText: 'quick' }).waitFor();
    await panel.button('Run All').click();
    await panel.headline('omp against seq: 2 slower');
    await panel.button('Run All').waitFor();
    writeFileSync(at('faros.yaml'), text);
    await panel.headline(/^omp is/);
  });

  it('compares the builds from the lens', async () => {
    await workbench.runCommand('View: Close All Editors');
    await workbench.openFile('faros.yaml');
    await lens('Compare').first().click();
    await page.locator('.tab.active', { hasText: 'stencil.c: seq ↔ omp' }).waitFor();
  });

  it("shows a config's problems as one types, and keeps the lenses meanwhile", async () => {
    const problem = (hasText) => page.locator('.markers-panel .monaco-list-row', { hasText });
    await workbench.runCommand('Problems: Focus on Problems View');
    await workbench.openFile('faros.yaml', 9);
    await page.keyboard.press('End');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.type('[');
    await problem(/stencil\.measure: .*Ln 9, Col 3/).waitFor();
    await workbench.openFile('faros.yaml', 7);
    await page.keyboard.press('Control+Shift+K');
    await problem(/The key bin is missing/).waitFor();
    await workbench.openFile('faros.yaml', 5);
    await page.keyboard.press('End');
    await page.keyboard.type('\nfast: clang -Ofast stencil.c ');
    await problem(/stencil\.build\.fast: This command has no remark flag/).waitFor();
    await lens('Compare').waitFor();
    await workbench.screenshot('config-problems');
    await workbench.runCommand('File: Revert File');
    await problem('faros.yaml').waitFor({ state: 'detached' });
  });

  it('inserts a snippet, whose program gets lenses before it is saved', async () => {
    await workbench.openFile('faros.yaml', 10);
    await workbench.runCommand('Snippets: Insert Snippet');
    await workbench.pick('faros-scaling');
    await page.keyboard.type('solver');
    await page.locator('.view-line', { hasText: /bin:\ssolver/ }).waitFor();
    await page.locator('.view-line', { hasText: String.raw`(\d+\.\d+)` }).waitFor();
    await lens('Run').nth(1).waitFor();
    assert.equal(await lens('Compare').count(), 1);
    await workbench.screenshot('config-snippet');
  });
});
