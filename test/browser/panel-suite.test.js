import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { faros, folderWith } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';
import { Panel, choosePath } from '../webview/panel.js';
import { filesOf, hostile, litFilesOf, pair, suite } from '../webview/results.js';

describe('the timing panel, on a suite of 38 programs in Restricted Mode', () => {
  const viewport = { width: 1280, height: 900 };
  const [requests, complaints] = [[], []];
  let folder, workbench, page, panel;
  const at = (name) => path.join(folder, name);

  before(async () => {
    const lit = litFilesOf({ O2: 2, O3: 1, Os: 3 });
    folder = folderWith({ ...filesOf(suite()), ...lit });
    workbench = await openWorkbench({ folder, trusted: false, viewport });
    page = workbench.page;
    page.on('request', (request) => requests.push(request));
    page.on('console', (message) => {
      if (/Content Security Policy/.test(message.text())) complaints.push(message.text());
    });
    panel = await Panel.open(workbench);
  });
  after(() => workbench?.close());

  async function visit(program) {
    if (await panel.button('All programs').isVisible()) await panel.button('All programs').click();
    await panel.button(program).click();
    await panel.frame.locator('nav strong', { hasText: program }).waitFor();
  }

  it('lists the programs, the largest slowdown first', async () => {
    await panel.headline(/12 slower, 6 faster/);
    await workbench.screenshot('panel-overview-dark');
    const rows = await panel.rows('Program');
    assert.equal(rows.length, 36);
    assert.deepEqual([rows[0].Program, rows[0].Verdict], ['solver', 'slower']);
    const slowdowns = rows.map((row) => Number(row.Slowdown));
    assert.deepEqual(
      slowdowns,
      slowdowns.toSorted((a, b) => b - a),
    );
    assert.deepEqual(await panel.frame.locator('.names li').allInnerTexts(), ['idle', 'later']);
  });

  it("draws each program's point in its row", async () => {
    const middles = (selector) =>
      panel.frame
        .locator(selector)
        .evaluateAll((all) => all.map((each) => each.getBoundingClientRect()))
        .then((boxes) => boxes.map(({ y, height }) => y + height / 2));
    const [points, rows] = [await middles('.overview circle'), await middles('tbody tr')];
    assert.equal(points.length, rows.length);
    points.forEach((y, index) => assert.ok(Math.abs(y - rows[index]) < 2, `row ${index}`));
  });

  it('exports the overview as a chart that names its rows', async () => {
    const svg = await panel.export('SVG', at('all.svg'));
    assert.equal(svg.match(/<circle/g).length, 36);
    assert.match(svg, /12 slower, 6 faster.*>solver<.*>fft-1</);
  });

  it('runs nothing, and says why', async () => {
    assert.ok(await panel.button('Run All').isDisabled());
    await visit('idle');
    await panel.text('Trust this workspace to build and run its programs.');
    assert.ok(await panel.button('Run').isDisabled());
    await panel.button('All programs').click();
  });

  it('filters, sorts and opens a program by keyboard', async () => {
    await panel.frame.getByLabel('Filter programs').focus();
    await page.keyboard.type('SOLV');
    assert.deepEqual(await panel.column('Program'), ['solver']);
    for (const _ of 'SOLV') await page.keyboard.press('Backspace');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    assert.deepEqual((await panel.column('Program')).slice(1, 3), ['bfs-1', 'bfs-2']);
    await panel.button('Slowdown').press('Space');
    assert.equal((await panel.column('Slowdown'))[0], '0.500');
    await page.keyboard.press('Space');
    await panel.button('solver').press('Enter');
    await panel.frame.locator('h1:focus', { hasText: /^omp is 2\.24× slower/ }).waitFor();
  });

  it("shows a program's samples, run order, scaling and earlier results", async () => {
    await workbench.screenshot('panel-program-dark');
    const marks = (chart, label) =>
      panel.frame.locator('figure', { hasText: chart }).locator(`[aria-label*="${label}"]`).count();
    assert.equal(await marks('Samples', '· sample'), 60);
    assert.equal(await marks('Samples', '· outlier'), 1);
    assert.equal(await marks('Run order', '· sample'), 60);
    assert.equal(await marks('Scaling', 'efficiency'), 10);
    assert.deepEqual(await panel.column('Mean'), ['4.020 s', '9.000 s']);
    assert.deepEqual(await panel.column('16 threads'), ['4.020 s (1.00×)', '0.984 s (9.14×)']);
    const [latest, first] = await panel.rows('Since then');
    assert.equal(latest.Revision, '5e1f09ab-dirty');
    assert.match(latest['Since then'], /1\.50× faster/);
    assert.match(first['Since then'], /^not comparable/);
    await panel.text('There are no remarks of seq or omp.');
  });

  it('exports what the command prints, and charts that stand alone', async () => {
    const printed = (format) =>
      faros(['-i', 'faros.yaml', '-p', 'solver', '--format', format], { cwd: folder }).stdout;
    assert.equal(await panel.export('CSV', at('out.csv')), printed('csv'));
    assert.equal(await panel.export('JSON', at('out.json')), printed('json'));
    const svg = await panel.export('SVG', at('out.svg'));
    assert.doesNotMatch(svg, /var\(|currentColor/);
    const viewer = await page.context().newPage();
    await viewer.goto(`file://${at('out.svg')}`);
    const texts = await viewer.locator('text').allTextContents();
    assert.match(texts.join('|'), /^solver: omp is 2\.24× slower.*Samples.*Run order.*Scaling/);
    await viewer.close();
  });

  it('keeps its place, reference and sort over a reload', async () => {
    await panel.frame.getByLabel('Reference').selectOption('omp');
    await panel.headline(/^seq is 2\.24× faster/);
    await panel.button('.text').click();
    assert.deepEqual(await panel.column('Build'), ['omp', 'seq']);
    await Promise.all([
      page.waitForEvent('load'),
      workbench.runCommand('Developer: Reload Window'),
    ]);
    panel = await Panel.of(workbench);
    await panel.headline(/^seq is 2\.24× faster/);
    assert.deepEqual(await panel.column('Build'), ['omp', 'seq']);
    await panel.frame.getByLabel('Reference').selectOption('seq');
    await panel.headline(/^omp is/);
  });

  it('follows the theme, and fits a narrow window', async () => {
    const backgrounds = new Set();
    for (const theme of ['light', 'high-contrast', 'dark']) {
      await workbench.setTheme(theme);
      await panel.frame.locator(`body.vscode-${theme}`).waitFor();
      backgrounds.add(await panel.frame.evaluate(() => getComputedStyle(document.body).background));
      if (theme === 'dark') await page.setViewportSize({ ...viewport, width: 780 });
      const name = theme === 'dark' ? 'narrow' : theme;
      await panel.button('All programs').click();
      await panel.headline(/12 slower/);
      await workbench.screenshot(`panel-overview-${name}`);
      await panel.assertFits();
      await visit('solver');
      await panel.assertFits();
      await workbench.screenshot(`panel-program-${name}`);
    }
    await page.setViewportSize(viewport);
    assert.equal(backgrounds.size, 3);
  });

  it('keeps hostile names as text, in the page and in exports', async () => {
    const [seq, omp] = pair(1.5);
    const renamed = { ...suite(), [hostile.program]: [seq, { ...omp, name: hostile.build }] };
    for (const [name, text] of Object.entries(filesOf(renamed))) writeFileSync(at(name), text);
    await visit(hostile.program);
    await panel.headline(`${hostile.build} is 1.50× slower`);
    assert.equal(await panel.frame.locator('img, b').count(), 0);
    assert.match(await panel.export('CSV', at('hostile.csv')), /,"'=1\+1 <b>/);
    const svg = await panel.export('SVG', at('hostile.svg'));
    assert.match(svg, /&lt;img src=x onerror=alert\(1\)&gt;/);
    assert.doesNotMatch(svg, /<img|<b>/);
    await workbench.screenshot('panel-hostile');
  });

  it('names a results file that cannot be read, and recovers with it', async () => {
    const file = at('results/results-solver.yaml');
    const good = readFileSync(file);
    await visit('solver');
    writeFileSync(file, 'solver: [');
    await panel.headline('These results cannot be read');
    await panel.text('results-solver.yaml');
    await workbench.screenshot('panel-unreadable');
    writeFileSync(file, good);
    await panel.headline(/^omp is/);
  });

  it("opens lit's results as builds, any of which can be the reference", async () => {
    await workbench.runCommand('FAROS: Open llvm-lit Results…');
    for (const name of ['O2', 'O3', 'Os']) {
      await workbench.pick('Add a folder…');
      await choosePath(workbench, 'Open llvm-lit Results', `${at(`lit/${name}`)}/`);
    }
    await workbench.pick('Show');
    await panel.text('SingleSource/Benchmarks/Misc/Kernels/fft');
    await workbench.screenshot('panel-lit');
    assert.equal(await panel.frame.getByRole('button', { name: /^Run/ }).count(), 0);
    await panel.button('SingleSource/Benchmarks/Misc/Kernels/fft').first().click();
    await panel.headline(/^O3 is 2\.00× faster .* than O2/);
    await panel.frame.getByLabel('Reference').selectOption('Os');
    await panel.headline(/^O3 is 3\.00× faster .* than Os/);
    await panel.frame.getByLabel('Compare').selectOption('O2');
    await panel.headline(/^O2 is 1\.50× faster .* than Os/);
    await panel.button('Mean').click();
    assert.deepEqual(await panel.column('Build'), ['O3', 'O2', 'Os']);
    await workbench.screenshot('panel-lit-program');
    await panel.frame.getByLabel('Metric').selectOption('compile_time');
    await panel.headline(/^O2 is 1\.50× slower .* than Os/);
    await workbench.screenshot('panel-lit-metric');
  });

  it('loads only its own files, under a policy that allows nothing else', async () => {
    const own = requests.filter(
      (request) => !request.serviceWorker() && request.frame() === panel.frame,
    );
    const files = own.filter((request) => !request.isNavigationRequest()).map((each) => each.url());
    assert.ok(files.length > 0);
    for (const url of files) assert.match(url, /\/(?:dist\/panel\.js|media\/panel\/\w+\.css)$/);
    assert.deepEqual(complaints, []);
    const policy = panel.frame.locator('meta[http-equiv=Content-Security-Policy]');
    assert.equal(
      (await policy.getAttribute('content')).replace(/'nonce-[\w-]+'/g, 'NONCE'),
      "default-src 'none'; script-src NONCE; style-src NONCE; base-uri 'none'; form-action 'none'",
    );
  });

  it('leaves a config only the lens that runs nothing', async () => {
    await workbench.openFile('faros.yaml');
    const lenses = page.locator('.codelens-decoration a');
    await lenses.first().waitFor();
    assert.deepEqual(new Set(await lenses.allTextContents()), new Set(['Compare']));
  });
});
