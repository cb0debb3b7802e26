import { inFunction, inLoop } from './rewrites.js';
import { describeFix } from './support.js';

const recurrence = 'b[i] = b[i - 1] + a[i];';

describeFix('split-loop', {
  edits: [
    [
      'gives the recurrence a loop of its own, and the rest one between them',
      inLoop(['a[i] += c[i]; // Up.', '// Running.', 'b[i] *= b[i - 1];', 'a[i] -= 1;']),
      inFunction(`
  for (int i = 1; i < n; i++) {
    a[i] += c[i]; // Up.
    a[i] -= 1;
  }
  for (int i = 1; i < n; i++) {
    // Running.
    b[i] *= b[i - 1];
  }`),
    ],
    [
      'puts first the loop whose old values are needed, with its temporary',
      inLoop(['a[i] = 0;', 'float t = a[i + 1];', 'b[i] = b[i - 1] + t;']),
      inFunction(`
  for (int i = 1; i < n; i++) {
    float t = a[i + 1];
    b[i] = b[i - 1] + t;
  }
  for (int i = 1; i < n; i++) {
    a[i] = 0;
  }`),
    ],
    [
      'adds braces where one statement stood',
      inFunction(`
  if (n > 4)
    for (int i = 1; i < n; i++) { a[i] = 1; ${recurrence} }
  else
    a[0] = 0;`),
      inFunction(`
  if (n > 4) {
    for (int i = 1; i < n; i++) { a[i] = 1; }
    for (int i = 1; i < n; i++) { ${recurrence} }
  }
  else
    a[0] = 0;`),
    ],
  ],
  refusals: [
    ['to a circle through both statements', inLoop(['a[i] = b[i - 1];', 'b[i] = a[i];'])],
    ['where a scalar joins them', inLoop(['float t = c[i];', 'a[i] = t;', 'b[i] = b[i - 1] + t;'])],
    ['where the body changes the bound', inLoop(['a[i] = 1;', recurrence, 'n -= 1;'])],
    [
      'where the body changes the start',
      inLoop(['a[i] = 1;', recurrence]).replace('i = 1', 'i = a[3]'),
    ],
    ['to a sum alone', inLoop(['a[i] = 1;', 's += b[i];'], 'int n, float s')],
    ['without a dependence', inLoop(['a[i] = 1;', 'b[i] = a[i];'])],
  ],
});
