import { copyLoop, describeFix } from './support.js';

const inMemory = `void clear(struct grid *g, int *a) {
  for (int i = 0; i < g->n; i++)
    a[i] = 0;
}
`;

describeFix('local-bound', {
  edits: [
    [
      'declares the bound beside the counter in C',
      inMemory,
      inMemory.replace('0; i < g->n', '0, i_end = g->n; i < i_end'),
    ],
    [
      'declares a constant above the loop in C++',
      inMemory,
      inMemory.replace('g->n', 'i_end').replace('  for', '  const auto i_end = g->n;\n  for'),
      { path: 'a.cpp' },
    ],
  ],
  refusals: [
    ['to a bound that is a local already', copyLoop],
    [
      'where the loop changes what the bound is read from',
      inMemory.replace('a[i] = 0', 'g = g->next'),
    ],
  ],
});
