// Why a loop was not vectorized: what it computes.
import { remarkMessage } from '../../remarks/message.js';
import { isMathCall } from './code.js';
import type { Entry } from './entry.js';
import { hasCall, moveOutOfLoop, noMathErrno, showDefinition, splitLoop } from './tips.js';

export const roundingMayChange =
  'The order of the operations does not matter. Rounding will differ, and by a lot where large terms cancel.';
const reassociate =
  'Compile the file with `-fassociative-math -fno-signed-zeros -fno-trapping-math`.';

export const operationReasons: Entry[] = [
  {
    names: ['CantReorderFPOps'],
    label: 'floating-point order matters',
    cause: 'float-order',
    meaning:
      'A vector version would add or multiply these floating-point numbers in another order, which rounds differently. The compiler may not do that without permission.',
    tips: [
      {
        clang:
          'Allow it for this loop alone, with `#pragma clang loop vectorize(enable)` before it.',
        gcc: 'Allow it for this loop alone, with `#pragma omp simd reduction(+:total)` naming your variable, and `-fopenmp-simd`.',
        flang:
          'Compile the file with `-ffast-math`, which also assumes that no value is NaN or infinite.',
        promise: roundingMayChange,
      },
      { c: reassociate, gfortran: reassociate, promise: roundingMayChange },
      {
        any: 'Keep a small array of partial results, and combine them after the loop.',
        promise: roundingMayChange,
      },
    ],
  },
  {
    names: ['UnsafeFP'],
    label: 'vector arithmetic is inexact',
    cause: 'float-order',
    meaning:
      'The vector unit of this processor does not follow IEEE 754 exactly; 32-bit Arm, for one, treats very small numbers as zero.',
    tips: [
      {
        c: 'Compile the file with `-ffast-math`.',
        promise:
          'No value is NaN, infinite or very close to zero, and rounding may change. Otherwise the results are silently wrong.',
      },
    ],
  },
  {
    names: ['NonReductionValueUsedOutsideLoop', 'ValueUsedOutsideLoop'],
    label: 'value carried between iterations',
    cause: 'dependence',
    meaning:
      'Each iteration needs a value from the one before, and it is not a counter or a simple total that could be computed in parts. A floating-point minimum or maximum counts too, and so does a total in a loop that can end early.',
    tips: [
      {
        c: 'For a floating-point minimum or maximum, compile with `-ffinite-math-only -fno-signed-zeros`.',
        promise:
          'No value in the file is NaN or infinite. If one is, results are wrong, and tests for NaN may be removed.',
        needs: ({ hasComparison }) => hasComparison,
      },
      {
        any: 'If the value can be computed from the loop index, do that in place of updating it.',
        promise: 'Rounding does not matter, if the value is a floating-point one.',
        needs: ({ carriedVariable }) => carriedVariable !== undefined,
      },
      splitLoop,
    ],
  },
  {
    names: ['CantVectorizeLibcall'],
    when: (remark) =>
      isMathCall(remark) || /math-errno|function is not vectorizable/.test(remarkMessage(remark)),
    label: 'math library call',
    cause: 'math-call',
    meaning:
      'This math function may have to set `errno`, which a vector version would not do, or it has no vector version.',
    tips: [
      { ...noMathErrno, needs: undefined },
      {
        clang:
          'For `sin`, `exp` and the like, also name a vector math library: `-fno-math-errno -fveclib=libmvec` with glibc.',
        flang: 'Name a vector math library, such as `-fveclib=libmvec` with glibc.',
        gcc: 'For `sin`, `exp` and the like, compile with `-ffast-math`, which allows the vector versions in glibc.',
        promise: 'The last digits do not matter: vector math functions are a little less exact.',
      },
    ],
  },
  {
    names: ['CantVectorizeLibcall', 'CantVectorizeCall'],
    label: 'function call',
    cause: 'call',
    meaning: 'The loop calls a function that was not inlined and has no vector version.',
    tips: [
      showDefinition,
      {
        c: 'If its definition is already visible, mark it `__attribute__((always_inline))`.',
        rust: 'If it is still not inlined, mark it `#[inline(always)]`.',
        needs: hasCall,
      },
      moveOutOfLoop,
    ],
  },
  {
    names: ['CantVectorizeIntrinsic'],
    label: 'argument must not vary',
    cause: 'unsupported',
    meaning:
      'The vector form of this built-in operation takes one value for all elements in an argument, such as an integer exponent, and here that argument changes between iterations.',
    tips: [
      { any: 'Use an operation that lets it vary, such as `pow` with a real exponent.' },
      moveOutOfLoop,
    ],
  },
  {
    names: ['CantVectorizeInstruction'],
    label: 'unsupported operation',
    cause: 'unsupported',
    meaning:
      'Something in the loop has no vector form: usually a call, an atomic operation, a volatile write or inline assembly.',
    tips: [
      {
        any: 'If it updates a shared total, add up in a local variable and update the total once, after the loop.',
        promise:
          'Nothing reads the total while the loop runs. If something does, it sees the old value.',
      },
      moveOutOfLoop,
    ],
  },
  {
    names: ['CantVectorizeInstructionReturnType', 'CantVectorizeStore'],
    label: 'unsupported type',
    cause: 'unsupported',
    meaning:
      'The loop works on values that cannot be the elements of a vector. Often they are vectors already, from intrinsics or a library such as Eigen, and nothing is lost.',
    tips: [
      {
        any: 'If the code is not already written with vectors, loop over arrays of plain numbers.',
      },
    ],
  },
];
