import { describeFix } from './support.js';

const search = (type, body) => `int winner(${type} *a, int n) {
  ${type} top = a[0];
  int who = 0;
${body}
  return who;
}
`;
const header = 'for (int k = 1; k < n; k++)';
const one = (type, test) => search(type, `  ${header}\n    ${test}`);
const first = (type) =>
  search(
    type,
    `  const ${type} top_before = top;
  ${header}
    if (a[k] > top) top = a[k];
  if (top != top_before)
    ${header}
      if (a[k] == top) { who = k; break; }`,
  );

describeFix('two-pass', {
  edits: [
    [
      'finds the first of equal values',
      one('int', 'if (a[k] > top) top = a[k], who = k;'),
      first('int'),
    ],
    [
      'adds the flags that floating-point values need',
      one('float', 'if (a[k] > top) { who = k; top = a[k]; }'),
      first('float'),
      { adds: ['-ffinite-math-only', '-fno-signed-zeros'] },
    ],
    [
      'finds the last one for <=',
      one('int', 'if (a[k] <= top) top = a[k], who = k;'),
      one('int', `if (a[k] <= top) top = a[k];\n  ${header}\n    if (a[k] == top) { who = k; }`),
    ],
  ],
  refusals: [
    ['to a search for the value alone', one('int', 'if (a[k] > top) top = a[k];')],
    ['to a count of records', one('int', 'if (a[k] > top) top = a[k], who = who + 1;')],
    [
      'where the value is narrowed',
      one('float', 'if (a[k] > top) top = a[k], who = k;').replace('float top', 'int top'),
    ],
  ],
});
