import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Loops, mostParsedBytes } from '../../src/source/loops/index.js';
import { isWithin } from '../../src/source/loops/model.js';
import { SourceText } from '../../src/source/text.js';

const loopsOf = (text, file = 'a.c') => Loops.of(file, new SourceText(Buffer.from(text)));

describe("a source's loops", () => {
  it('are found around each position as a search of all would find them', async () => {
    const { block } = fc.letrec((tie) => ({
      block: fc
        .array(
          fc.oneof(
            { maxDepth: 4 },
            fc.constantFrom('x++; ', 'x++;\n'),
            tie('block').map((body) => `for (;;) { ${body}} `),
          ),
          { maxLength: 3 },
        )
        .map((parts) => parts.join('')),
    }));
    const property = fc.asyncProperty(block, async (body) => {
      const text = `void f(int x) { ${body}}\n`;
      const loops = await loopsOf(text);
      assert.equal(loops.all.length, text.split('for').length - 1);
      for (const [row, line] of text.split('\n').entries()) {
        for (const { index } of line.matchAll(/x\+\+/g)) {
          const position = { line: row + 1, column: index + 1 };
          const innermost = loops.all.findLast((loop) => isWithin(position, loop));
          assert.equal(loops.around(position), loops.at(position) ?? innermost);
        }
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it('are found in a nest 1,000 deep, each with its function', async () => {
    const loops = await loopsOf(
      `void f(void) {\n${'for (;;) {\n'.repeat(1000)};\n${'}\n'.repeat(1001)}`,
    );
    assert.deepEqual(
      [loops.all.length, loops.around({ line: 1002, column: 1 }).line],
      [1000, 1001],
    );
    assert.deepEqual([...loops.functions], ['f']);
  });

  it('are not looked for in a source beyond the limits', async () => {
    assert.equal(await loopsOf(`void f(void) {${'for (;;)\n'.repeat(1001)};}`), Loops.unread);
    assert.equal(
      await loopsOf(`void f(void) { for (;;); }${' '.repeat(mostParsedBytes)}`),
      Loops.unread,
    );
  });
});
