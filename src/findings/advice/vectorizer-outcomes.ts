import type { Entry } from './entry.js';
import {
  assumeIndependent,
  forceVectorization,
  loopsCommute,
  targetThisProcessor,
} from './tips.js';

/** Why a loop was not vectorized although it could have been. */
export const refusals: Entry[] = [
  {
    names: ['VectorizationNotBeneficial'],
    label: 'judged not worthwhile',
    cause: 'cost',
    meaning:
      'The compiler estimates that a vector version would be no faster, usually because of scattered accesses, integer division or many branches. It says the same of a loop whose vectorization a pragma turns off.',
    tips: [
      targetThisProcessor,
      {
        any: 'Make neighbouring iterations use neighbouring elements: swap the loops, or keep each field in an array of its own.',
        promise: loopsCommute,
      },
      forceVectorization,
    ],
  },
  {
    names: ['CantVersionLoopWithOptForSize', 'NoTailLoopWithOptForSize'],
    label: 'would need extra code',
    cause: 'code-size',
    meaning:
      'A vector version needs run-time checks or a second loop for leftover elements. The compiler adds neither when it optimizes for size, or when the loop is very short or rarely run.',
    tips: [
      {
        c: 'If the file is compiled with `-Os`, use `-O3`.',
        rust: 'If the crate is built for size, use `-C opt-level=3`.',
      },
      // The compiler's message suggests `vectorize(enable)`, which does not help in clang 14 to 22.
      assumeIndependent,
    ],
  },
  {
    names: ['AllDisabled', 'MissedExplicitlyDisabled'],
    label: 'turned off here',
    cause: 'disabled',
    meaning:
      'A directive turns vectorization off for this loop, or this is a loop that was vectorized earlier, as happens with link-time optimization.',
    tips: [
      { any: 'If a directive before the loop turns it off and is no longer needed, remove it.' },
    ],
  },
  {
    names: ['MissedForceOnly', 'MissedTransformsDisabled'],
    label: 'vectorizer is off',
    cause: 'disabled',
    meaning: 'With these compiler options, only loops that ask for it are vectorized.',
    tips: [
      {
        clang: 'Compile with `-O2` or `-O3`, and without `-fno-vectorize`.',
        fortran: 'Compile with `-O3`.',
        rust: 'Build with `-C opt-level=3`.',
      },
    ],
  },
  {
    names: ['NoImplicitFloat'],
    label: 'vector registers forbidden',
    cause: 'disabled',
    meaning:
      'This function may not use vector registers unless its source does, as is usual in kernels.',
    tips: [
      {
        clang: 'Compile without `-mno-implicit-float`.',
        promise:
          'Vector registers are saved wherever this code runs. If not, it corrupts those of other code.',
      },
    ],
  },
];

/** What the vectorizer says that is no reason for a miss. */
export const vectorizerNotes: Entry[] = [
  {
    names: ['Vectorized'],
    label: 'loop vectorized',
    meaning:
      'Each instruction of the loop now works on several elements at once. The width is the number of elements, and the interleave count is the number of such vectors in one pass through the loop.',
  },
  {
    names: ['Interleaved'],
    label: 'interleaved only',
    meaning:
      'Several iterations run in each pass through the loop, so that their work overlaps, but no vector instructions are used.',
  },
  {
    names: ['VectorMixedPrecision'],
    label: 'mixed precision',
    meaning:
      'The loop converts between single and double precision, which costs time and halves the number of elements in a vector.',
    tips: [
      {
        c: 'Stay in `float`: write constants as `0.5f`, and call `sqrtf` in place of `sqrt`.',
        any: 'Use single precision for every constant and variable in the loop.',
        promise:
          'Single precision is enough for the intermediate values. The results will round differently.',
      },
    ],
  },
  {
    names: ['VectorizationFactor', 'InvalidUserVF'],
    label: 'requested width not used',
    meaning:
      'The vector width that was asked for is unsafe for this loop or not available on this processor, so the compiler chose its own.',
    tips: [{ any: 'Ask for a smaller, fixed width, or leave it to the compiler.' }],
  },
];
