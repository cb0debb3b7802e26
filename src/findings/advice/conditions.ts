// What limits a loop that the compiler calls vectorized.
import type { Entry } from './entry.js';
import { operationReasons } from './vectorizer-operations.js';

const neverStrided =
  'No caller passes a strided section, which would be copied in and out at each call. A `contiguous` pointer must never point at one.';

export const conditions: Entry[] = [
  {
    names: ['InOrderReduction'],
    label: 'sum added in order',
    cause: 'float-order',
    meaning:
      'GCC calls this loop vectorized, but it adds the elements of each vector in order, one at a time, so that the sum rounds as written. Only reassociation lets it add whole vectors.',
    tips: operationReasons.find(({ cause }) => cause === 'float-order')?.tips,
  },
  {
    names: ['StridedCopy'],
    label: 'elements copied one by one',
    cause: 'unsupported',
    meaning:
      'flang calls this loop vectorized, but it only copies between arrays that may be strided. An OpenMP loop gets no version for contiguous arrays, so each element is moved alone, or at best by gather and scatter instructions.',
    tips: [
      {
        fortran: 'If the arrays are always contiguous, declare them `contiguous`.',
        promise: neverStrided,
      },
    ],
  },
  {
    names: ['VectorizedIfApart'],
    label: 'vectorized for separate arrays',
    meaning:
      'Each instruction of the loop works on several elements at once, if a test at run time finds that the arrays do not overlap. Where they do, a scalar copy of the loop runs.',
  },
  {
    names: ['VectorizedIfContiguous'],
    label: 'vectorized for unit strides',
    meaning:
      'The compiler made two copies of the loop, and chooses at run time. The one for neighbouring elements is vectorized, and the one for any other stride is not.',
    tips: [
      {
        fortran:
          'If the arrays are always contiguous, declare them `contiguous`. One copy of the loop is then enough.',
        promise: neverStrided,
      },
    ],
  },
];
