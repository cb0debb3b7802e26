import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { bytesOfPatch, patchOfAll } from '../../src/fixes/patch.js';
import { Draft, insertion } from '../../src/fixes/syntax/draft.js';
import { partsOf, patchedBytes } from '../../src/source/patches.js';
import { faros, folderWith } from '../support/cli.js';

// Each character of these texts stands for one byte.
const bytes = (text) => Buffer.from(text, 'latin1');
const [latin1, shiftJis, utf8] = [
  'Gr\xf6\xdfe\xa0',
  '\x93\xfa\x96\x7b\x85\x95\\.',
  '\xe2\x80\xa8\xc3\xa9',
];
const line = fc.constantFrom(
  '',
  'x++;',
  '}',
  '-- a/x',
  ...[latin1, shiftJis, utf8].map((words) => `// ${words}`),
);
const ends = fc.constantFrom(['\n'], ['\r\n'], ['\r'], ['\n', '\r\n'], ['\n', '\r\n', '\r']);
const odd = ['.c', ' b.c', 'é日本.c', '"q".c', '\\.c', '\t.c', '\n.c', "$(x) '.c", '.c '];

/** A source, the row at which a line is added or replaced, and the bytes that this must give. */
const change = fc
  .record({
    rows: fc.array(fc.tuple(line, fc.nat()), { minLength: 1, maxLength: 14 }),
    ...{ ends, at: fc.nat(), replaces: fc.boolean(), isOpen: fc.boolean() },
    mark: fc.constantFrom('', '\xef\xbb\xbf'),
    name: fc.constantFrom(...odd),
  })
  .map(({ rows, ends, at, replaces, isOpen, mark, name }) => {
    const endOf = (pick) => ends[pick % ends.length];
    // In a mixed file, an empty line's LF could join the CR before it.
    const lines = rows.map(([text, pick]) => (text || ' '.repeat(ends.length - 1)) + endOf(pick));
    const [row, tail] = [at % rows.length, isOpen ? 'end' : ''];
    const edited = lines.toSpliced(row, Number(replaces), `#pragma new${endOf(rows[row][1])}`);
    const [before, after] = [lines, edited].map((all) => bytes(mark + all.join('') + tail));
    return { name, before, after, row, replaces };
  });

describe("a source's own bytes and line ends", () => {
  const changes = fc
    .sample(change, { seed: 18, numRuns: 300 })
    .map((each, index) => ({ ...each, name: index + each.name }));

  it('are kept by an edit', () => {
    for (const { before, after, row, replaces } of changes) {
      const draft = new Draft('a.c', before);
      const edit = insertion(draft.startOf(row), `#pragma new${draft.newline}`);
      if (replaces) edit.end = draft.startOf(row + 1);
      assert.equal(draft.with([edit]).get('a.c').toString('latin1'), after.toString('latin1'));
    }
  });

  for (const tool of [
    ['git', 'apply', '--whitespace=nowarn'],
    ['patch', '-p1', '--binary'],
  ]) {
    it(`are kept by ${tool[0]}, also through JSON`, () => {
      const cwd = folderWith(Object.fromEntries(changes.map(({ name, before }) => [name, before])));
      const patches = changes.map((each) => JSON.parse(JSON.stringify(patchOfAll([each]))));
      const input = Buffer.concat(patches.map(bytesOfPatch));
      execFileSync(tool[0], tool.slice(1), { cwd, input });
      for (const { name, after } of changes)
        assert.deepEqual(readFileSync(path.join(cwd, name)), after, name);
    });
  }

  it('are kept by our own reader of patches, which refuses a source that has changed', () => {
    for (const each of changes) {
      const [part] = partsOf(bytesOfPatch(patchOfAll([each])));
      assert.equal(part.newFileName, `b/${each.name}`);
      assert.deepEqual(patchedBytes(each.before, part), each.after);
      assert.equal(patchedBytes(bytes('other\n'), part), undefined);
    }
  });

  it('are kept from faros try to git apply, with Shift-JIS and CR alone', () => {
    const lines = [
      `// ${shiftJis}`,
      'void put(float *a, int *at, int n) {',
      '  float s = 2;',
      `  // ${latin1}`,
      '  for (int i = 0; i < n; i++) a[i] = s * a[at[i]];',
      '}',
      '',
    ];
    const cwd = folderWith({ 'a.c': bytes(lines.join('\r')) });
    const words = 'try a.c:5 --fix assume-safety --format patch -- clang-19 -O2 -c a.c'.split(' ');
    const { stdout, stderr } = faros(words, { cwd, encoding: null });
    assert.match(String(stdout), /^--- /, String(stderr));
    execFileSync('git', ['apply', '--whitespace=nowarn'], { cwd, input: stdout });
    const now = readFileSync(path.join(cwd, 'a.c'), 'latin1').split('\r');
    assert.match(now[4], /^ *#pragma [ -~]+$/);
    assert.deepEqual(now.toSpliced(4, 1), lines);
  });
});
