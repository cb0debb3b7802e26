import { describeFix } from './support.js';

const loop = (body) => `float gains(float *a, int n) {
  float s = 0, count = 0;
  for (int k = 0; k < n; k++) {
    ${body}
  }
  return s / count;
}
`;

describeFix('select-sum', {
  edits: [
    ['adds the term or 0', loop('if (a[k] > 0) s += a[k];'), loop('s += a[k] > 0 ? a[k] : 0;')],
    ['multiplies by the term or 1', loop('if (a[k]) s = s * a[k];'), loop('s *= a[k] ? a[k] : 1;')],
    [
      'takes several sums, and keeps a comment',
      loop('if (a[k] > 0) { s += a[k]; count++; /* gains */ }'),
      loop('/* gains */\n    s += a[k] > 0 ? a[k] : 0;\n    count += a[k] > 0 ? 1 : 0;'),
    ],
  ],
  refusals: [
    ['where the condition reads the sum', loop('if (s < 9) s += a[k];')],
    ['with an else', loop('if (a[k] > 0) s += a[k]; else count++;')],
    ['where more is guarded', loop('if (a[k] > 0) { s += a[k]; a[k] = 0; }')],
  ],
});
