import { inLoop } from './rewrites.js';
import { describeFix } from './support.js';

const before = ['a[i] = c[i];', 'b[i] = a[i] * a[i + 1];'];
const after = (type, name = 'a_next') => [
  `const ${type} ${name} = a[i + 1];`,
  'a[i] = c[i];',
  `b[i] = a[i] * ${name};`,
];
const vector = 'int n, std::vector<double> &a';

describeFix('read-early', {
  edits: [
    ['reads the element at the top', inLoop(before), inLoop(after('float'))],
    [
      "spells out a vector's element type",
      inLoop(before, vector),
      inLoop(after('double'), vector),
      { path: 'a.cpp' },
    ],
    [
      'takes a name that is free',
      inLoop(before, 'int n, int a_next'),
      inLoop(after('float', 'a_next_'), 'int n, int a_next'),
    ],
  ],
  refusals: [
    ['to a value that the iteration before wrote', inLoop(['b[i] = a[i - 1];', 'a[i] = b[i];'])],
    ['to a read under a condition', inLoop(['a[i] = c[i];', 'if (i < 98) b[i] = a[i + 1];'])],
    ['to an element that the iteration has written', inLoop(['a[i + 1] = 0;', ...before])],
    [
      'to a subscript that the body sets',
      inLoop(['a[i] = c[i];', 'int j = i + 1;', 'b[i] = a[j];']),
    ],
    ['where the type is not in sight', inLoop(before, 'int n, Field &a'), { path: 'a.cpp' }],
  ],
});
