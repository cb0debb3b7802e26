import assert from 'node:assert/strict';
import { privateBody } from '../../../src/fixes/kinds/private-body.js';

/** The header as the fix leaves it, for a call that runs its last loop. */
async function edited(text, { hasOpenMP = true, isEditable = true } = {}) {
  const lines = text.split('\n');
  const row = lines.findLastIndex((line) => /^\s*for /.test(line));
  const template = { path: 'a.hpp', line: row + 1, column: lines[row].indexOf('for') + 1 };
  const read = () => (isEditable ? Buffer.from(text) : undefined);
  const remedy = await privateBody.make({ finding: { template }, toolchain: { hasOpenMP }, read });
  return remedy?.files.get('a.hpp').toString();
}

const header = (parameter, clauses = '') => `template <class Body>
void for_all(long n, ${parameter}) {
#pragma omp parallel for${clauses}
  for (long i = 0; i < n; ++i)
    body(i);
}
`;
const fixed = header('Body body', ' firstprivate(body)');

describe("the fix firstprivate, for a template's body", () => {
  for (const parameter of ['const Body& body', 'Body const &body', 'Body&& body', 'Body body']) {
    it(`copies a body that is taken as ${parameter}`, async () => {
      assert.equal(await edited(header(parameter)), fixed);
    });
  }

  it('takes the body out of `shared`', async () => {
    assert.equal(
      await edited(header('Body body', ' shared(n, body)')),
      header('Body body', ' shared(n) firstprivate(body)'),
    );
  });

  it('changes an earlier declaration too', async () => {
    const declared = (parameter) => `template <class Body> void for_all(long n, ${parameter});\n`;
    assert.equal(
      await edited(declared('const Body& body') + header('const Body& body')),
      declared('Body body') + fixed,
    );
  });

  it('does not apply where it has nothing to gain or cannot edit', async () => {
    assert.equal(await edited(fixed), undefined);
    assert.equal(await edited(header('void (*body)(long)')), undefined);
    assert.equal(await edited(header('Body body').replace(/#pragma.*\n/, '')), undefined);
    assert.equal(await edited(header('Body body'), { hasOpenMP: false }), undefined);
    assert.equal(await edited(header('Body body'), { isEditable: false }), undefined);
  });
});
