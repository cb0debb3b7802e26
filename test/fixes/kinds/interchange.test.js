import { inFunction } from './rewrites.js';
import { describeFix } from './support.js';

const [columns, rows] = ['for (int i = 0; i < n; i++)', 'for (int j = 1; j < 99; j++)'];
const sweep = 'm[j][i] += m[j - 1][i];';
const nest = (outer, inner, statement = sweep, parameters) =>
  inFunction(`  ${outer}\n    ${inner}\n      ${statement}`, parameters);
const swaps = (what, ...rest) => [what, nest(columns, rows, ...rest), nest(rows, columns, ...rest)];
const flat = ['p[j * n + i] += p[(j - 1) * n + i];', 'int n, float *p'];
const oldStyle = (text, after = '') =>
  text
    .replaceAll('(int i', '(i')
    .replaceAll('(int j', '(j')
    .replace('{\n', '{\n  int i, j;\n')
    .replace(/}\n$/, `${after}}\n`);
const clearing = '  for (i = 0; i < n; i++) a[i] = 0;\n';
const marked = (text) => text.replace(/(\n {4}for .*)/, '$1 // <');

describeFix('interchange', {
  edits: [
    swaps('swaps the headers alone'),
    swaps('finds the rows of a flat array', ...flat),
    swaps('keeps the order of a sum into an element', 'a[i] += m[j][i];'),
    [
      'takes counters that the next loop sets anew',
      marked(oldStyle(nest(columns, rows), clearing)),
      marked(oldStyle(nest(rows, columns), clearing)),
    ],
    [
      'takes a bound from a macro',
      `#define ROWS (n + 2)\n${nest(columns, rows.replace('99', 'ROWS'))}`,
      `#define ROWS (n + 2)\n${nest(rows.replace('99', 'ROWS'), columns)}`,
    ],
    [
      'turns a triangle',
      nest(columns, 'for (int j = i + 1; j < n; j++)'),
      nest('for (int j = 1; j < n; j++)', 'for (int i = 0; i < j; i++)'),
    ],
    [
      'moves a guard inside',
      nest(columns, 'if (m[0][i] > 0)', `${rows} ${sweep}`),
      nest(rows, columns, `if (m[0][i] > 0) ${sweep}`),
    ],
    [
      "gives the outer loop's other statements their own loop",
      inFunction(`
  ${columns} {
    a[i] = 0; // Start.
    ${rows}
      a[i] += m[j][i];
  }`),
      inFunction(`
  ${columns} {
    a[i] = 0; // Start.
  }
  ${rows} {
    ${columns}
      a[i] += m[j][i];
  }`),
    ],
  ],
  refusals: [
    [
      'where a macro hides the outer counter',
      `#define ROWS (i + 2)\n${nest(columns, rows.replace('99', 'ROWS'))}`,
    ],
    [
      'where a row pointer is set to the other array',
      nest(`float (*w)[99] = m + 1;\n${columns}`, rows, 'w[j][i] = m[j][i + 1];'),
    ],
    ['to a loop that walks rows', nest(rows, columns)],
    [
      'against a dependence that it would reverse',
      nest(columns, rows, 'm[j][i] = m[j - 1][i + 1];'),
    ],
    ['to a sum into one variable', nest(columns, rows, 's += m[j][i];', 'int n, float s')],
    [
      'where rows may be shorter than the loop',
      nest(columns, rows, 'p[j * k + i] += 1;', 'int n, int k, float *p'),
    ],
    ['where a counter is read afterwards', oldStyle(nest(columns, rows), '  a[0] = j;\n')],
    [
      'where the inner bound is looked up',
      nest(columns, rows.replace('99', 'x[i]'), sweep, 'int n, int *x'),
    ],
    ['where the inner bound could fault', nest(columns, rows.replace('99', '99 / n'))],
    ['where the nest writes its guard', nest(columns, 'if (m[1][i] > 0)', `${rows} ${sweep}`)],
    ['to a parallel loop', nest(`#pragma omp parallel for\n  ${columns}`, rows)],
    [
      'where a scalar joins the statements',
      inFunction(`${columns} { float s = a[i]; ${rows} m[j][i] = s; }`),
    ],
    [
      'where the next column needs a later statement',
      inFunction(`${columns} { ${rows} m[j][i] = a[i]; a[i + 1] = m[5][i]; }`),
    ],
  ],
});
