import { inFunction } from './rewrites.js';
import { describeFix } from './support.js';

const loop = (range, statement) => `  for (int i = ${range}; i++)\n    ${statement}`;
const source = (...parts) => inFunction(parts.join('\n'), 'int n, int k');
const [fixed, moving, mirror] = ['a[i] = a[50] + b[i];', 'a[i] /= a[k];', 'a[i] += a[n - 1 - i];'];

const chained = 'a[i] = a[n - 1 - i] + a[i + 1];';
const pragma = '  #pragma clang loop vectorize(assume_safety)';

describeFix('split-range', {
  edits: [
    [
      'runs the iteration that writes the pivot between two loops',
      source(loop('0; i < 99', fixed)),
      source(loop('0; i < 50', fixed), '  a[50] = a[50] + b[50];', loop('51; i < 99', fixed)),
    ],
    [
      'tests a pivot that may lie outside the range',
      source(loop('0; i < n', moving)),
      source(
        loop('0; i < (k < n ? k : n)', moving),
        '  if (0 <= k && n > k)\n    a[k] /= a[k];',
        loop('k + 1 > 0 ? k + 1 : 0; i < n', moving),
      ),
    ],
    [
      'cuts in the middle where two accesses cross',
      source(loop('0; i < n', mirror)),
      source(loop('0; i < n / 2', mirror), loop('n / 2; i < n', mirror)),
      { family: 'gcc' },
    ],
    [
      'tells clang that the halves have no dependence',
      source(loop('0; i < n', mirror)),
      source(pragma, loop('0; i < n / 2', mirror), pragma, loop('n / 2; i < n', mirror)),
    ],
    [
      'does not tell it so if another dependence is left',
      source(loop('0; i < n', chained)),
      source(loop('0; i < n / 2', chained), loop('n / 2; i < n', chained)),
    ],
  ],
  refusals: [
    ['to a pivot outside the range', source(loop('0; i < 50', fixed))],
    [
      'where the cut could wrap around 0',
      inFunction(loop('0; i < n', 'a[i] /= a[n - 1];'), 'unsigned n'),
    ],
    [
      'where the counter is read after the loop',
      source('int i;', loop('0; i < n', moving).replace('int ', ''), 'c[0] = i;'),
    ],
    ['to a step of 2', source(loop('0; i < 99', fixed).replace('i++', 'i += 2'))],
  ],
});
