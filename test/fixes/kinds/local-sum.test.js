import { describeFix } from './support.js';

const dot = (...lines) => `void dot(float *y, float *a, int *ix, int j, int n) {
${lines.map((line) => `  ${line}\n`).join('')}}
`;
const header = 'for (int k = 0; k < n; k++)';

describeFix('local-sum', {
  edits: [
    [
      'touches the element only if the loop has an iteration',
      dot(`${header} y[j] += a[k];`),
      dot('float y_j = 0 < n ? y[j] : 0;', `${header} y_j += a[k];`, 'if (0 < n) y[j] = y_j;'),
    ],
    [
      'needs no test between constants',
      dot('for (int k = 0; k < N; k++) *y += a[k];'),
      dot('float local_y = *y;', 'for (int k = 0; k < N; k++) local_y += a[k];', '*y = local_y;'),
    ],
  ],
  refusals: [
    ['to an element that moves', dot(`${header} y[k] += a[k];`)],
    ['where the array is read elsewhere', dot(`${header} y[j] += y[k];`)],
    ['to an index from memory', dot(`${header} y[ix[j]] += ix[k]++;`)],
    ['around a call', dot(`${header} y[j] += f(k);`)],
    ['under a condition', dot(`${header} if (a[k]) y[j] += 1;`)],
  ],
});
