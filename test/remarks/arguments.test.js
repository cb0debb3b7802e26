import assert from 'node:assert/strict';
import fc from 'fast-check';
import { argOf, keep, keepUndecoded } from '../../src/remarks/model.js';
import { scanRegular } from '../../src/remarks/yaml/scanner.js';
import { toYaml } from '../../src/remarks/yaml/writer.js';

// Keys that hold each other, and values that look like keys.
const keys = ['Line', 'Callee', 'Call', 'File', 'String', 'InLine'];
const location = fc.record({ file: fc.constant('Line'), line: fc.nat(99), column: fc.nat(9) });
const arg = fc.record(
  {
    key: fc.constantFrom(...keys),
    value: fc.constantFrom('Line', '  - Line: 3', 'Callee:', '', 'é'),
    location,
  },
  { requiredKeys: ['key', 'value'], noNullPrototype: true },
);

describe('arguments that are decoded on demand', () => {
  it('are those of the whole record, also in a kept copy', () => {
    const head = { tag: 'Missed', pass: 'inline', name: 'Never', function: 'f' };
    const holds = (args) => {
      let copy, whole;
      const text = Buffer.from(toYaml({ ...head, args })).toString('latin1');
      const pick = (remark) => keys.flatMap((key) => [0, 1].map((nth) => argOf(remark, key, nth)));
      const picked = [];
      scanRegular(text, 0, (remark) => {
        picked.push(pick(remark));
        copy = keepUndecoded(remark);
        whole = keep(remark);
      });
      assert.equal(whole.args.length, args.length);
      assert.deepEqual([...picked, pick(copy)], [pick(whole), pick(whole)]);
      assert.deepEqual({ ...copy }, whole);
    };
    fc.assert(fc.property(fc.array(arg, { maxLength: 8 }), holds), { seed: 3, numRuns: 200 });
  });
});
