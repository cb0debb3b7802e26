import assert from 'node:assert/strict';
import MarkdownIt from 'markdown-it';
import { placesIn, tuningHtml, tuningPanelHtml } from '../../../src/reports/tuning/html.js';
import { tuningMarkdown } from '../../../src/reports/tuning/markdown.js';

const at = (line) => ({ path: 'heat.c', line, column: 3 });
const kept = {
  ...at(21),
  names: ['simd'],
  title: 'Add `#pragma omp simd`',
  patch:
    '--- a/heat.c\n+++ b/heat.c\n@@ -21,1 +21,2 @@\n+#pragma omp simd\n for (j = 0; j < n; j++)\n',
  edits: [{ path: 'heat.c', line: 21, count: 0, text: '#pragma omp simd\n' }],
  paths: ['heat.c'],
  flags: ['-fopenmp-simd'],
  promise: 'No iteration depends on another.',
  promises: [{ kind: 'independence' }],
  verification: { result: 'holds', text: 'It held in 512 iterations.', iterations: 512 },
  allowed: [],
  result: 'vectorized 8×1',
  isVectorized: true,
  secondsBefore: 2,
  secondsAfter: 0.5,
};
const faster = {
  ...{ name: 'heat', build: 'omp', outcome: 'faster', root: '/', sources: {}, seconds: 83 },
  speedup: 2.25,
  interval: { low: 2.1, high: 2.4 },
  timing: { runs: 8, before: 2.7, after: 1.2, unit: 's' },
  output: { isSame: true, linesCompared: 3 },
  patch: kept.patch,
  flags: kept.flags,
  loops: [
    { ...at(21), function: 'step', share: 0.74, secondsBefore: 2, secondsAfter: 0.5 },
    { ...at(40), share: 0.18, secondsBefore: 0.5, secondsAfter: 0.5 },
  ],
  kept: [kept],
  rejected: [
    {
      ...at(21),
      names: ['restrict'],
      title: 'Add `restrict`',
      reason: 'no-effect',
      why: 'No effect.',
    },
  ],
  withheld: [
    {
      names: ['reassociate'],
      promise: 'Sums may round differently.',
      flags: [],
      loops: [at(40)],
      gain: 1.4,
    },
  ],
  unhelped: [{ ...at(40), share: 0.18, title: 'not vectorized', why: 'It needs a permission.' }],
};
const nothing = {
  ...faster,
  ...{ outcome: 'no-gain', speedup: 1, interval: undefined, kept: [], flags: [], patch: '' },
  loops: [{ ...at(21), share: 0.74, secondsBefore: 2 }],
};

const tuningOf = (program) => ({ schema: 1, programs: [program] });
const pages = {
  HTML: (program) => tuningHtml(tuningOf(program), String).split('<body>')[1],
  Markdown: (program) =>
    new MarkdownIt({ html: true }).render(tuningMarkdown(tuningOf(program), String)),
};
const wordsOf = (html) => html.replace(/<[^>]*>/g, '').replace(/\s+/g, ' ');

for (const [format, pageOf] of Object.entries(pages)) {
  describe(`a tuned program as ${format}`, () => {
    it('tells the gain, each edit with its promise and check, and all that was left', () => {
      const words = wordsOf(pageOf(faster));
      for (const expected of [
        /heat · omp runs 2\.25× as fast.*2\.10–2\.40× with 95% confidence/,
        /heat\.c:21.*74%.*2\.00 s → 0\.50 s/,
        /No iteration depends on another\..*It held in 512 iterations\./,
        /Flags to add to the build -fopenmp-simd/,
        /With reassociate, about 1\.40 times more.*--allow reassociate/,
        /nothing helped heat\.c:40.*18% of the time.*It needs a permission\./,
        /Rejected heat\.c:21.*Add restrict.*No effect\./,
      ])
        assert.match(words, expected);
    });

    it('claims nothing where nothing helped, or where it was cancelled too early', () => {
      const words = wordsOf(pageOf(nothing));
      assert.match(words, /Nothing made heat · omp faster.*1\.40 times as fast/);
      assert.doesNotMatch(words, /Speed-up|kept|After|Flags/);
      const early = wordsOf(pageOf({ ...nothing, outcome: 'unproven', stopped: 'cancel' }));
      assert.match(early, /No gain is proven for heat · omp.*was cancelled/);
    });

    it('offers a permission that was not timed, and claims no gain for it', () => {
      const untimed = [true, false].map((works) => ({
        ...{ names: ['no-math-errno'], promise: 'Nothing reads errno.', flags: [] },
        ...{ loops: [at(40)], share: 0.18, works },
      }));
      const words = wordsOf(pageOf({ ...nothing, withheld: [], untimed }));
      assert.match(
        words,
        /18% of the time compile as intended, and were not timed.*--allow no-math-errno/,
      );
      assert.match(words, /18% of the time were not tried/);
      assert.doesNotMatch(words, /times as fast|Helps/);
    });

    it('keeps names, code and messages as text', () => {
      const odd = (key, value) =>
        typeof value === 'string' && key !== 'outcome' ? `${value} | \`\`\`\n<img src=x>` : value;
      assert.doesNotMatch(pageOf(JSON.parse(JSON.stringify(faster), odd)), /<img/);
    });
  });
}

describe('the bars of a tuned program', () => {
  it('are as long as the times, on one scale', () => {
    const widths = [...pages.HTML(faster).matchAll(/ width="([\d.]+)%"/g)];
    assert.deepEqual(
      widths.map(([, width]) => Number(width)),
      [100, 25, 25, 25],
    );
    const bars = pages.Markdown(faster).match(/█+/g);
    assert.deepEqual(
      bars.map(({ length }) => length),
      [16, 4, 4, 4],
    );
  });
});

describe("the editor's page of a tuned program", () => {
  const panelOf = (program) => tuningPanelHtml(tuningOf(program), String);

  it('alone has controls, and has Apply only where there is an edit', () => {
    assert.match(panelOf(faster), /data-action="apply"[^]*name="fix" value="0" checked/);
    assert.doesNotMatch(pages.HTML(faster), /<button|<input|<a /);
    assert.doesNotMatch(panelOf({ ...faster, kept: [{ ...kept, edits: [] }] }), /"apply"|<input/);
  });

  it('offers to add the flags to a config that has a place for them, also with no edit', () => {
    const program = { ...faster, kept: [{ ...kept, edits: [] }] };
    assert.match(
      tuningPanelHtml(tuningOf(program), String, { configs: ['a&b.yaml'] }),
      /"apply".*name="flags" checked> Add <code>-fopenmp-simd<.*<code>omp<\/code> in a&#38;b\.yaml/,
    );
  });

  it('has its buttons above the table of loops', () => {
    assert.match(panelOf(faster), /"apply"[^]*"allow"[^]*<table class="loops"/);
  });

  it('links each place to its own line', () => {
    const links = [...panelOf(faster).matchAll(/"open" data-index="(\d+)"><code>heat\.c:(\d+)/g)];
    assert.equal(links.length, 5);
    for (const [, index, line] of links) assert.equal(placesIn(faster)[index].line, Number(line));
  });
});
