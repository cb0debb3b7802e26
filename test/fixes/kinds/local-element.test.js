import { describeFix } from './support.js';

const loop = (...lines) => `void clip(float *p, float *e, int n) {
  for (int i = 0; i < n; i++) {
${lines.map((line) => `    ${line}\n`).join('')}  }
}
`;

describeFix('local-element', {
  edits: [
    [
      'declares the local at the first store, and keeps comments',
      loop('p[i] = e[i];', 'if (p[i] < 1) p[i] = 0; // too small', 'e[i] = 2;'),
      loop('float p_i = e[i];', 'if (p_i < 1) p_i = 0; // too small', 'p[i] = p_i;', 'e[i] = 2;'),
    ],
    [
      'reads the element first if the old value is used',
      loop('p[i] += e[i];', 'if (p[i] < 1) p[i] = 0;'),
      loop('float p_i = p[i];', 'p_i += e[i];', 'if (p_i < 1) p_i = 0;', 'p[i] = p_i;'),
    ],
  ],
  refusals: [
    ['to one store', loop('p[i] = e[i];')],
    ['where no store is certain', loop('if (e[i] > 0) p[i] = 1;', 'if (e[i] > 1) p[i] = 2;')],
    ['where another element is used', loop('p[i] = 1;', 'p[i] += p[n];')],
    ['where an iteration may end early', loop('p[i] = 1;', 'if (e[i]) continue;', 'p[i] = 2;')],
    ['where the index moves', loop('p[n] = 1;', 'n--;', 'p[n] = 2;')],
    ["where the element's address is taken", loop('p[i] = 1;', 'f(&p[i]);', 'p[i] += 2;')],
  ],
});
