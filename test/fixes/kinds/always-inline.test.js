import { describeFix } from './support.js';

const calling = `static float half(float x) { return x / 2; }
void all(float *a, int n) {
  for (int i = 0; i < n; i++)
    a[i] = half(a[i]);
}
`;
const refusal = {
  topic: 'inlining',
  verdict: 'missed',
  path: 'a.c',
  line: 4,
  callee: 'half',
  outcomes: [],
};
const neighbours = [refusal];

describeFix('always-inline', {
  edits: [
    ['marks the callee', calling, `__attribute__((always_inline)) ${calling}`, { neighbours }],
    [
      'adds the inline that GCC wants',
      calling,
      `__attribute__((always_inline)) inline ${calling}`,
      { neighbours, family: 'gcc' },
    ],
  ],
  refusals: [
    ['where no call was refused', calling],
    [
      'to a function that its author keeps from being inlined',
      `__attribute__((noinline)) ${calling}`,
      { neighbours },
    ],
  ],
});
