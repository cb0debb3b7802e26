import assert from 'node:assert/strict';
import { readFileSync, truncateSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { readAllRemarks } from '../support/remarks.js';
import { SourceText } from '../../src/source/text.js';
import { folderWith } from '../support/cli.js';
import { compile } from '../support/compilers.js';
import { assertRefused, readBytes, readCleanly, run, sample } from './support.js';
import { readRemarks } from '../../src/remarks/read.js';

describe('a remark file', () => {
  let text, records, remarks;
  before(async () => {
    const file = compile(folderWith({ 'a.c': sample }), 'a.c');
    text = readFileSync(file, 'utf8');
    records = text.split(/(?<=\n\.\.\.\n)/);
    remarks = await readCleanly(file);
  });
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const lineAfter = (content) => content.split('\n').length;

  const forms = {
    'with CRLF': () => text.replaceAll('\n', '\r\n'),
    'with CR alone': () => text.replaceAll('\n', '\r'),
    'with no-break spaces after its keys': () => text.replace(/^(\w+:| {2}- \w+:) /gm, '$1\u00a0'),
    'with a no-break space before each name': () => text.replace(/^(Name: +) /gm, '$1\u00a0'),
    'with a no-break space after Args': () => text.replaceAll('\nArgs:', '\nArgs:\u00a0'),
    'with a byte-order mark': () => `\ufeff${text}`,
    'as PowerShell saves it': () => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'in UTF-16 without a mark': () => utf16(text),
    'in big-endian UTF-16': () => utf16(`\ufeff${text}`).swap16(),
    'packed with gzip': () => gzipSync(text),
    'packed record by record': () => Buffer.concat(records.map((one) => gzipSync(one))),
    'without its last newline': () => text.trimEnd(),
    'with comments and blank lines': () => `# saved\n\n${records.join('\n')}\n\n`,
    'with spaces at the ends of lines': () => text.replaceAll('\n', ' \n'),
    'without the ends of documents': () => text.replaceAll('\n...\n', '\n'),
    'with unknown keys': () => text.replaceAll('\nFunction:', '\nLater: { a: [1] }\nFunction:'),
    'joined from files with byte-order marks': () => records.map((one) => `\ufeff${one}`).join(''),
  };
  for (const [form, make] of Object.entries(forms)) {
    it(`reads the same ${form}`, async () => {
      assert.deepEqual(await readBytes(make()), { remarks, problems: [] });
    });
  }

  it('in a legacy code page is read as Latin-1, with a warning', async () => {
    const read = await readBytes(Buffer.from(text, 'latin1'));
    assert.deepEqual(read.remarks, remarks);
    assert.match(
      read.problems.map(({ message }) => message).join(),
      /^Some bytes are no UTF-8[^,]*, and were read as Latin-1/,
    );
  });

  it('may be a pipe, packed and with a fault', async () => {
    const folder = folderWith();
    run(folder, 'mkfifo pipe');
    const pipe = path.join(folder, 'pipe');
    const [read] = await Promise.all([
      readAllRemarks(pipe),
      writeFile(pipe, gzipSync(`${text}--- !Mis`)),
    ]);
    assert.deepEqual([read.remarks, read.problems.length], [remarks, 1]);
  });

  it('may be empty', async () => {
    for (const content of ['', '\n', '\ufeff', '# nothing\n', '---\n...\n', gzipSync('')]) {
      assert.deepEqual(await readBytes(content), { remarks: [], problems: [] });
    }
  });

  it('keeps an unknown tag, and reads block styles', async () => {
    const read = await readBytes(
      '--- !Later\nPass: p\nName: n\nDebugLoc:\n  File: s/a.swift\n  Line: 2\n  Column: 3\n' +
        'Function: f\nArgs:  \n  - String: |\n      one\n\n      two\n...\n',
    );
    const [{ tag, location, args }] = read.remarks;
    assert.deepEqual(read.problems, []);
    assert.deepEqual([tag, location], ['Later', { file: 's/a.swift', line: 2, column: 3 }]);
    assert.deepEqual(args, [{ key: 'String', value: 'one\n\ntwo\n' }]);
  });

  const head = '--- !Missed\nPass: p\nName: n\nFunction: f\n';
  const faults = [
    ['no function', '--- !Missed\nPass: p\nName: n\n...\n', /no Function/],
    ['no tag', '---\nPass: p\nName: n\nFunction: f\n...\n', /no tag/],
    ['an open quote', `${head}Args:\n  - String: 'a\n...\n`, /not valid YAML/],
    [
      'a bad line',
      `${head}DebugLoc: { File: a, Line: x, Column: 1 }\n...\n`,
      /Line is not a whole/,
    ],
    ["a second writer's start inside a line", `${head}Args:\n  - Str`, /cut off/],
    ["a second writer's middle", `${head}Name: m\nFunction: g\n...\n`, /two compilers/],
    ['the zeros of a file that was emptied under its writer', '\0'.repeat(70_000), /cut off/],
    ['deep nesting', `${head}X: ${'['.repeat(200)}\n...\n`, /nested more than 32/],
    [
      'aliases that multiply',
      `${head}a: &a [x]\n${[...'bcdefghi'].map((k, at) => `${k}: &${k} [${`*${'abcdefgh'[at]},`.repeat(9)}]\n`).join('')}...\n`,
      /alias/,
    ],
    ['9 MB in one value', `${head}Args:\n  - A: ${'x'.repeat(9 << 20)}\n...\n`, /larger than 8 MB/],
    ['9 MB of arguments', `${head}Args:\n${'  - A: x\n'.repeat(1 << 20)}...\n`, /larger than 8 MB/],
    ['1 MB of unknown keys', `${head}${'k: v\n'.repeat(200_000)}...\n`, /larger than 512 KB/],
  ];
  for (const [fault, bad, message] of faults) {
    it(`loses only the record with ${fault}, and names its line`, async () => {
      // Far enough in to lie beyond the first piece that is read.
      const before = text.repeat(Math.ceil(600_000 / text.length));
      const read = await readBytes(before + bad + text);
      assert.equal(read.remarks.length, remarks.length * (before.length / text.length + 1));
      assert.deepEqual(read.remarks.slice(-remarks.length), remarks);
      assert.deepEqual(
        read.problems.map(({ line }) => line),
        [lineAfter(before)],
      );
      assert.match(read.problems[0].message, message);
    });
  }

  it('that is still being written gives the records so far', async () => {
    const before = records.slice(0, 3).join('');
    for (const pack of [(content) => content, gzipSync, (content) => utf16(`\ufeff${content}`)]) {
      const read = await readBytes(pack(before + records[3].slice(0, 70)));
      assert.deepEqual(read.remarks, remarks.slice(0, 3));
      assert.deepEqual(
        read.problems.map(({ line }) => line),
        [lineAfter(before)],
      );
      assert.match(read.problems[0].message, /may still be writing/);
    }
  });

  it('lists the first of many faults, and counts the rest', async () => {
    const { problems } = await readBytes(text + '--- !Missed\nPass: p\n...\n'.repeat(25));
    assert.deepEqual([problems.length, problems[20].message], [21, '5 more records have faults.']);
  });

  it('says that its gzip data is cut off or damaged', async () => {
    const packed = gzipSync(text);
    const ending = async (bytes) => (await readBytes(bytes)).problems.at(-1).message;
    assert.match(await ending(packed.subarray(0, -40)), /gzip data is cut off/);
    assert.match(await ending(Buffer.from(packed).fill(255, 10, 40)), /gzip data is damaged/);
  });

  it('is given up when it unpacks beyond all reason', async () => {
    const spaces = gzipSync(Buffer.alloc(10 << 20, '\n'));
    const { problems } = await readBytes(
      Buffer.concat([gzipSync(text), ...Array(1000).fill(spaces)]),
    );
    assert.match(problems.at(-1).message, /unpacks to more than 400 times/);
  });

  it('of another kind is refused', async () => {
    for (const other of [
      'int main() {}\n',
      '{"a": 1}',
      '[1]',
      '\x7fELF\0\0',
      `${'#'.repeat(99)}\nx`,
    ]) {
      await assertRefused(other, /no remark file/);
    }
    await assertRefused(Buffer.from([0xff, 0xfe, 0, 0, 45, 0, 0, 0]), /UTF-32/);
    const { problems } = await readAllRemarks(path.join(folderWith(), 'gone'));
    assert.deepEqual([problems[0].message, problems[0].fatal], ['There is no such file.', true]);
  });

  it('in yaml-strtab is refused with the remedy', async () => {
    const folder = folderWith({ 'a.c': sample });
    run(
      folder,
      'clang-19 --target=x86_64-apple-macos -O2 -fsave-optimization-record=yaml-strtab -c a.c',
    );
    const bytes = readFileSync(path.join(folder, 'a.opt.yaml-strtab'));
    await assertRefused(bytes, /yaml-strtab.*-fsave-optimization-record=yaml/);
  });
});

describe("a compiler's column", () => {
  const line = (note) =>
    `void f(int *a, int n) {\t/* ${note} */ for (int i = 0; i < n; i++) a[i] *= 3; }\n`;
  const sources = {
    'tabs and emoji': Buffer.from(line('😀\té')),
    'a byte-order mark': Buffer.from(`\ufeff${line('é')}`),
    'Latin-1': Buffer.from(line('größe'), 'latin1'),
  };
  for (const [what, bytes] of Object.entries(sources)) {
    it(`finds its loop after ${what}`, async () => {
      const remarks = await readCleanly(compile(folderWith({ 'a.c': bytes }), 'a.c'));
      const { line, column } = remarks.find(({ name }) => name === 'Vectorized').location;
      assert.match(new SourceText(bytes).from(line, column), /^for \(/);
    });
  }
});

describe('an oversized bitstream', () => {
  it('is refused by its size, before it is read', async () => {
    const file = path.join(folderWith({ 'a.opt.bitstream': 'RMRK' }), 'a.opt.bitstream');
    truncateSync(file, 2 ** 30 + 1);
    let read = 0;
    const betweenChunks = (bytes) => void (read += bytes);
    const [{ message }] = await readRemarks(file, assert.fail, { betweenChunks });
    assert.match(message, /larger than 1 GB/);
    assert.ok(read < 2 ** 21, String(read));
  });
});
