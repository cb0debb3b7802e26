import { inFunction, inLoop } from './rewrites.js';
import { describeFix } from './support.js';

describeFix('peel', {
  edits: [
    [
      'takes out the iteration that writes what all read, if there is one',
      inFunction(`
  for (int i = 0; i < n; i++)
    a[i] /= a[0];`),
      inFunction(`
  if (n > 0)
    a[0] /= a[0];
  for (int i = 1; i < n; i++)
    a[i] /= a[0];`),
    ],
    [
      'works out a variable from the iteration before, and keeps its last value',
      inFunction(`
  for (int i = 0; i < 99; i++) {
    a[i] = b[i] + b[n];
    n = i;
  }
  c[0] = n;`),
      inFunction(`
  a[0] = b[0] + b[n];
  n = 0;
  for (int i = 1; i < 99; i++) {
    n = i - 1;
    a[i] = b[i] + b[n];
    n = i;
  }
  c[0] = n;`),
    ],
    [
      'takes out two iterations for a value that is handed on',
      inLoop(['a[i] = x + y;', 'y = x;', 'x = b[i];'], 'int n, float x, float y'),
      inFunction(
        `
  for (int i = 1; i < (3 < n ? 3 : n); i++) {
    a[i] = x + y;
    y = x;
    x = b[i];
  }
  for (int i = 3; i < n; i++) {
    x = b[i - 1];
    y = b[i - 2];
    a[i] = x + y;
  }`,
        'int n, float x, float y',
      ),
    ],
  ],
  refusals: [
    ['to a true recurrence', inLoop(['a[i] = x;', 'x = x * b[i];'], 'int n, float x')],
    [
      'to a value that is set only sometimes',
      inLoop(['a[i] = x;', 'if (c[i] > 0) x = b[i];'], 'int n, float x'),
    ],
    [
      'to an element that is overwritten since',
      inLoop(['a[i] = x;', 'x = b[i];', 'b[i] = 0;'], 'int n, float x'),
    ],
  ],
});
