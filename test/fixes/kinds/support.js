import assert from 'node:assert/strict';
import { fixes } from '../../../src/fixes/list.js';
import { candidateOf, withParsedLoop } from '../../../src/fixes/propose.js';
import { Loops } from '../../../src/source/loops/index.js';
import { SourceText } from '../../../src/source/text.js';

/**
 * What a fix makes of the loop on the line that ends in `// <`, or else of the last loop: the whole
 * edited text and the added flags, or undefined where it does not apply. No compiler runs.
 */
export async function applied(name, text, { path = 'a.c', neighbours = [], ...given } = {}) {
  const bytes = Buffer.from(text);
  const { all } = await Loops.of(path, new SourceText(bytes));
  const marked = text.split('\n').findIndex((line) => line.endsWith('// <')) + 1;
  const loop = marked ? all.find(({ line }) => line === marked) : all.at(-1);
  assert.ok(loop, 'The text has no such loop.');
  const language = path.endsWith('.c') ? 'c' : /\.f(?:90)?$/.test(path) ? 'fortran' : 'c++';
  const flags = given.flags ?? [];
  const toolchain = {
    family: 'llvm',
    language,
    flags,
    hasOpenMP: flags.includes('-fopenmp'),
    ...given,
  };
  const finding = { topic: 'vectorization', verdict: 'missed', path, loop, reasons: [] };
  const named = fixes.filter((each) => each.name === name);
  const candidate = await withParsedLoop(
    { finding, neighbours, toolchain, read: () => bytes },
    async (miss) => (await Promise.all(named.map((fix) => candidateOf(fix, miss)))).find(Boolean),
  );
  return (
    candidate && { text: candidate.files.get(path)?.toString() ?? text, flags: candidate.flags }
  );
}

/** The tests of one fix. `edits` has `[what, before, after, options]`, `refusals` `[what, text, options]`. */
export function describeFix(name, { edits, refusals }) {
  describe(`the fix ${name}`, () => {
    for (const [what, before, after, { adds = [], ...options } = {}] of edits) {
      it(what, async () => {
        assert.deepEqual(await applied(name, before, options), { text: after, flags: adds });
      });
    }
    for (const [what, text, options] of refusals) {
      it(`does not apply ${what}`, async () => {
        assert.equal(await applied(name, text, options), undefined);
      });
    }
  });
}

export const copyLoop = `void copy(float *a, float *b, int n) {
  for (int i = 0; i < n; i++)
    a[i] = b[i];
}
`;

/** `copyLoop` with a line above its loop. */
export const copyLoopUnder = (line) => copyLoop.replace('  for', `  ${line}\n  for`);
