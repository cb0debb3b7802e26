import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import markdownIt from 'markdown-it';
import { record } from '../opt-viewer/program.js';
import { faros, folderWith, root } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { openOfflinePage } from '../support/page.js';
import { hostileBuild, kernel, twoBuilds } from './gated-program.js';

describe('faros report', () => {
  let cwd, hostileFolder;
  const compared = ['bad', '--baseline', 'good'];

  function report(format, args = [], folder = cwd) {
    const { status, stdout, stderr } = faros(['report', '--format', format, ...args], {
      cwd: folder,
    });
    assert.equal(status, 0, stderr);
    return stdout;
  }

  before(() => ([cwd, hostileFolder] = [twoBuilds(), hostileBuild()]));

  it('gives the same bytes in another checkout, with each build apart', () => {
    const other = twoBuilds();
    for (const format of ['html', 'markdown', 'github', 'sarif', 'mermaid']) {
      assert.equal(report(format, [], other), report(format));
      assert.match(report(format), /\bbad\b[^]*\bgood\b/);
    }
  });

  it("takes the format from the output's name, unless one is given", () => {
    const written = (...args) => {
      faros(['report', '-o', 'out/r.md', ...args], { cwd });
      return readFileSync(path.join(cwd, 'out/r.md'), 'utf8');
    };
    assert.match(written(), /^## FAROS: bad/);
    assert.match(written('--format', 'github'), /^<!-- faros report -->/);
  });

  describe('as Markdown and as a comment', () => {
    for (const format of ['markdown', 'github']) {
      it(`${format} has the changes, the source, the compiler's words and the advice`, () => {
        const text = report(format, compared);
        assert.match(text, /1 lost[^]*\| ✗ lost \| kernel\.c:4:3 \| vectorized 8×4 \|/);
        assert.match(text, /```c\n4 \| +for[^]*Compiler:\*\* .*call instruction.*`kernel\.c:7:5`/);
        assert.match(text, /Try:\*\* .*`static inline`/);
      });

      it(`${format} keeps hostile names as text`, () => {
        const text = report(format, ['--all'], hostileFolder);
        const html = markdownIt({ html: true, linkify: true }).render(text);
        assert.match(html, /&lt;img src=x/);
        assert.doesNotMatch(html, /<(?:img|a|h1|\/script)\b/);
        assert.equal(html.split('</details>').length, html.split('<details>').length);
        assert.ok(!text.includes('\x1b'));
      });
    }

    it('explains a regression before older misses', () => {
      const folder = twoBuilds();
      const [scale, scan] = kernel.split(/(?=void scan)/);
      writeFileSync(path.join(folder, 'kernel.c'), scan + scale);
      compile(folder, 'kernel.c', { out: 'bad', flags: ['-DSLOW'] });
      const firstIn = (args) => /<summary><code>(.*?)</.exec(report('github', args, folder))[1];
      assert.equal(firstIn(['bad']), 'kernel.c:2:12');
      compile(folder, 'kernel.c', { out: 'good' });
      assert.equal(firstIn(compared), 'kernel.c:8:3');
    });

    it("the comment stays within GitHub's limit, and says what it left out", () => {
      const miss = (_, index) =>
        record('a.c', index + 1, {
          pass: 'loop-vectorize',
          name: 'MissedDetails',
          function: '界'.repeat(900),
        });
      const remarks = Array.from({ length: 500 }, miss).join('');
      const source = `for (;;) {} // ${'界'.repeat(300)}\n`.repeat(500);
      const comment = report('github', [], folderWith({ 'a.c': source, 'a.opt.yaml': remarks }));
      assert.ok(Buffer.byteLength(comment) <= 65_536 && Buffer.byteLength(comment) > 30_000);
      const shown = comment.match(/a\.c:\d+:1/g).length;
      assert.match(comment, new RegExp(`</details>\n\n_Not shown: ${500 - shown} findings`));
    });
  });

  describe('as SARIF', () => {
    let validate;
    function sarif(args, folder) {
      const log = JSON.parse(report('sarif', args, folder));
      assert.ok(validate(log), JSON.stringify(validate.errors));
      return log;
    }

    before(() => {
      const schema = readFileSync(path.join(root, 'test/fixtures/sarif/sarif-2.1.0-rtm.5.json'));
      validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(
        JSON.parse(schema),
      );
      assert.ok(!validate({ version: '2.1.0', runs: [{}] }));
    });

    it('has a regression once, as a warning, and columns in characters', () => {
      const [{ results, tool }] = sarif(compared).runs;
      const brief = ({ ruleIndex, level, locations: [{ physicalLocation: at }] }) =>
        `${tool.driver.rules[ruleIndex].id} ${level} ${at.artifactLocation.uri} ${Object.values(at.region)}`;
      assert.deepEqual(results.map(brief), [
        'lost-vectorization warning kernel.c 4,3',
        'missed-vectorization note kernel.c 12,11',
      ]);
      assert.equal(results[0].relatedLocations[0].physicalLocation.region.startLine, 7);
    });

    describe('for GitHub code scanning', () => {
      const miss = (place) =>
        `--- !Missed\nPass: loop-vectorize\nName: MissedDetails\n${place}Function: f\nArgs:\n  - String: no\n...\n`;
      const at = (line) => miss(`DebugLoc: { File: a.c, Line: ${line}, Column: 1 }\n`);

      it('is one run for any number of builds, and leaves the category to the workflow', () => {
        const names = Array.from({ length: 22 }, (_, index) => `p${index}/build`);
        const files = Object.fromEntries(
          names.map((name, index) => [`${name}/a.opt.yaml`, at(1) + at(index + 2)]),
        );
        const [run, ...others] = sarif(names, folderWith(files)).runs;
        assert.deepEqual([others, run.automationDetails, run.results.length], [[], undefined, 23]);
        assert.deepEqual(new Set(run.results[0].properties.builds), new Set(names));
      });

      it('has a place in every result, and tells of a finding that has none', () => {
        const [{ results, invocations }] = sarif(
          [],
          folderWith({ 'a.opt.yaml': miss('') + at(3) }),
        ).runs;
        assert.deepEqual(
          results.map(({ locations }) => locations[0].physicalLocation.region.startLine),
          [3],
        );
        assert.match(
          invocations[0].toolExecutionNotifications[0].message.text,
          /^Without a position, in f/,
        );
      });

      it('has at most 25,000 results', () => {
        const text = Array.from({ length: 25_002 }, (_, index) => at(index + 1)).join('');
        const [{ results, invocations }] = JSON.parse(
          report('sarif', [], folderWith({ 'a.opt.yaml': text })),
        ).runs;
        assert.equal(results.length, 25_000);
        assert.match(invocations[0].toolExecutionNotifications[0].message.text, /^2 more results/);
      });
    });

    it('is valid with hostile names, from any folder, and with no result', () => {
      const [{ message }] = sarif(['--all'], hostileFolder).runs[0].results;
      assert.ok(message.text.includes('{{0}}') && !message.text.includes(']('));
      const [{ locations }] = sarif([hostileFolder]).runs[0].results;
      assert.match(locations[0].physicalLocation.artifactLocation.uri, /^file:/);
      assert.deepEqual(sarif(['good', '--function', 'scale']).runs[0].results, []);
    });
  });

  it('draws the passes in Mermaid, with nothing but words in its labels', () => {
    const vectorizer = /b0 --> b0p\d\["loop-vectorize<br>1 passed, 1 missed, 1 analysis"\]/;
    assert.match(report('mermaid', ['good']), vectorizer);
    const [, ...lines] = report('mermaid', [], hostileFolder).trimEnd().split('\n');
    assert.equal(lines.length, 4);
    for (const line of lines) {
      assert.match(line, /^ {2}(b0 --> )?\w+\["([a-zA-Z\d -]|#\d+;)+<br>[\w ,]+"\]$/);
    }
  });

  it("lists as llvm-opt-report does, with that tool's flags", () => {
    for (const flags of [[], ['-s', '--no-demangle', '-r', cwd]]) {
      const args = [...flags, 'good/kernel.opt.yaml'];
      const theirs = execFileSync('llvm-opt-report-22', args, { cwd, encoding: 'utf8' });
      assert.equal(report('listing', args), theirs);
      report('listing', [...args, '-o', 'a.lst']);
      assert.equal(readFileSync(path.join(cwd, 'a.lst'), 'utf8'), theirs);
    }
    assert.match(report('listing'), /^== bad ==\n[^V]*== good ==\n[^]*V8,4/);
    assert.doesNotMatch(report('listing', ['good', '--function', 'scan']), /V8/);
  });

  describe('as HTML', () => {
    let browser, page;
    const faults = [];
    async function open(args, folder) {
      const file = path.join(folderWith(), 'report.html');
      writeFileSync(file, report('html', args, folder));
      await page.goto(pathToFileURL(file).href);
    }

    before(async () => {
      ({ browser, page } = await openOfflinePage((fault) => faults.push(fault)));
    });
    afterEach(() => assert.deepEqual(faults, []));
    after(() => browser?.close());

    it('stands alone, opens with the changes, and filters', async () => {
      await open(compared);
      assert.match(await page.locator('h2').first().textContent(), /1 lost/);
      assert.match(
        await page.locator('.finding').first().innerText(),
        /trace\(i\)[^]*Compiler[^]*Try/,
      );
      await page.getByLabel('Filter findings').fill('SCAN not vectorized');
      assert.deepEqual(await page.locator('.finding:visible summary code').allTextContents(), [
        'kernel.c:12:12',
      ]);
    });

    it('keeps hostile names as text', async () => {
      await open(['--all'], hostileFolder);
      assert.match(await page.locator('q').first().textContent(), /<img src=x.*<\/script>/);
      assert.equal(await page.locator('img, a').count(), 0);
    });
  });
});
