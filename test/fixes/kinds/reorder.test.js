import { inFunction, inLoop } from './rewrites.js';
import { describeFix } from './support.js';

const [scale, add] = ['a[i] *= c[i];', 'b[i] += a[i + 1];'];
const pair = inLoop([scale, add]);
const windows = (text) => text.replaceAll('\n', '\r\n');

describeFix('reorder', {
  edits: [
    ['puts a read before the store that would overwrite it', pair, inLoop([add, scale])],
    [
      'moves comments with their statements, and leaves other statements',
      inLoop(['m[0][i] = 0;', '// Scale.', `${scale} // Why.`, '', `${add} /* Sum. */`]),
      inLoop(['m[0][i] = 0;', `${add} /* Sum. */`, '', '// Scale.', `${scale} // Why.`]),
    ],
    [
      'keeps a declaration before its use',
      inLoop([scale, 'float t = a[i + 1];', 'b[i] += t;']),
      inLoop(['float t = a[i + 1];', scale, 'b[i] += t;']),
    ],
    [
      'moves each use of a reused temporary as one',
      inLoop(['t = c[i];', 'b[i] = t + a[i - 1];', 't = c[i] * 2;', 'a[i] = t;'], 'int n, float t'),
      inLoop(['t = c[i] * 2;', 'a[i] = t;', 't = c[i];', 'b[i] = t + a[i - 1];'], 'int n, float t'),
    ],
    ['works on one line', inLoop([`${scale} ${add}`]), inLoop([`${add} ${scale}`])],
    ['keeps Windows line ends', windows(pair), windows(inLoop([add, scale]))],
  ],
  refusals: [
    ['where the order is right already', inLoop([add, scale])],
    ['where a statement needs the one above', inLoop([scale, 'b[i] = a[i] + a[i + 1];'])],
    [
      'where a subscript is looked up',
      inLoop([scale, 'b[i] = a[i + 1] + a[x[i]];'], 'int n, int *x'),
    ],
    ['to an offset of unknown size', inLoop([scale, 'b[i] += a[i + k];'], 'int n, int k')],
    [
      'where the last value of a reused temporary is read',
      inLoop(
        ['t = c[i];', 'b[i] = t + a[i - 1];', 't = 2;', 'a[i] = t;'],
        'int n, float t',
      ).replace(/}\n$/, 'c[0] = t; }'),
    ],
    ['across a call', inLoop([scale, 'log_it(i);', add])],
    ['across a call in an expression', inLoop(['a[i] *= next();', 'b[i] += a[i + 1] + next();'])],
    ['across a jump', inLoop([scale, 'if (c[i] < 0) break;', add])],
    ['across an `#if`', inLoop(['#if A', scale, '#endif', add])],
    [
      'where a macro hides a read',
      `#define HERE a[i]\n${inLoop([scale, 'b[i] += a[i + 1] + HERE;'])}`,
    ],
    ['where a macro renames an array', `#define c b\n${pair}`],
    ['to volatile arrays', `volatile ${pair}`],
    ['under a pragma', pair.replace('  for', '#pragma omp simd\n  for')],
    ['where a comment would swallow code', inLoop([`${scale} ${add} // Both.`])],
    [
      'where a pointer is set to one of the arrays',
      inFunction(
        `float *p; p = a;\nfor (int i = 0; i < n; i++) { ${scale} b[i] = a[i + 1] + p[i]; }`,
      ),
    ],
    [
      'where a reference is to one of the elements',
      inFunction(`float &r = a[3];\nfor (int i = 0; i < n; i++) { ${scale} b[i] = a[i + 1] + r; }`),
      { path: 'a.cpp' },
    ],
  ],
});
