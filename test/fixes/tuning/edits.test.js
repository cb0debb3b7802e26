import assert from 'node:assert/strict';
import fc from 'fast-check';
import { areIndependent, firstFitting, packed } from '../../../src/fixes/tuning/attempt.js';
import { applied, editsBetween, overlap, spanAfter } from '../../../src/fixes/tuning/edits.js';

const edit = (line, count, text = 'x\n') => ({ path: 'a.c', line, count, text });

describe('edits of whole lines', () => {
  it('turn any text into any other, whatever its line ends and encoding', () => {
    const line = fc.constantFrom('a\n', 'b\r\n', '}\n', '\n', 'c');
    const text = fc.array(line, { maxLength: 12 }).map((lines) => lines.join(''));
    const property = fc.property(
      text,
      text,
      fc.constantFrom('utf8', 'latin1'),
      (a, b, encoding) => {
        const [before, after] = [a, b].map((each) => Buffer.from(`// é\n${each}`, encoding));
        assert.deepEqual(applied(before, editsBetween('a.c', before, after)), after);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('combine, and one that two fixes share is made once', () => {
    const edits = [edit(1, 0, '#include\n'), edit(3, 1, 'C\n'), edit(1, 0, '#include\n')];
    assert.equal(String(applied(Buffer.from('a\nb\nc\n'), edits)), '#include\na\nb\nC\n');
  });

  it('overlap where they differ at one place', () => {
    assert.equal(overlap([edit(2, 1)], [edit(2, 1)]), false);
    assert.equal(overlap([edit(2, 1)], [edit(3, 1)]), false);
    assert.equal(overlap([edit(2, 1)], [edit(2, 1, 'y\n')]), true);
    assert.equal(overlap([edit(2, 0)], [edit(2, 0, 'y\n')]), true);
    assert.equal(overlap([edit(2, 3)], [edit(4, 0)]), true);
  });

  it('move a loop, which takes in what is put beside it', () => {
    const edits = [
      edit(1, 0, 'x\nx\n'),
      edit(5, 0),
      edit(6, 1, 'x\nx\n'),
      edit(8, 0),
      edit(9, 1, ''),
    ];
    assert.deepEqual(spanAfter({ path: 'a.c', from: 5, to: 7 }, edits), {
      path: 'a.c',
      from: 7,
      to: 12,
    });
  });
});

describe('candidates of several loops', () => {
  const loopAt = (line, name) => ({ place: { path: 'a.c', line, function: name } });
  const [first, second, elsewhere] = [loopAt(10, 'f'), loopAt(20, 'f'), loopAt(40, 'g')];
  const attempt = (loop, edits, flags = []) => {
    const { line } = loop.place;
    return { loop, edits, candidate: { flags }, span: { path: 'a.c', from: line, to: line + 3 } };
  };
  const pragmas = [first, second, elsewhere].map((loop) =>
    attempt(loop, [edit(loop.place.line, 0)]),
  );

  it('share a compile if each keeps to its loop', () => {
    assert.deepEqual(packed(pragmas, areIndependent), [pragmas]);
  });

  it("share none if one's declaration or flag could help the other", () => {
    const declaration = attempt(first, [edit(8, 1)]);
    assert.equal(areIndependent(declaration, pragmas[1]), false);
    assert.equal(areIndependent(declaration, pragmas[2]), true);
    assert.equal(areIndependent(attempt(first, [], ['-fno-math-errno']), pragmas[2]), false);
  });

  it('give way to the next best where their edits overlap', () => {
    const [one, other] = [
      attempt(first, [edit(8, 1, 'a\n')]),
      attempt(second, [edit(8, 1, 'b\n')]),
    ];
    assert.deepEqual(firstFitting([one, other, pragmas[0], pragmas[1]]), [one, pragmas[1]]);
  });
});
