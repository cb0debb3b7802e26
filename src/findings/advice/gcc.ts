// GCC's reasons that have no counterpart in LLVM, or that call for other advice.
import type { Entry, Tip } from './entry.js';
import {
  assumeIndependent,
  firstprivate,
  loopsCommute,
  moveOutOfLoop,
  orderIsFree,
  restrictPointers,
  targetThisProcessor,
} from './tips.js';
import { roundingMayChange } from './vectorizer-operations.js';

const reorderSum =
  'For a floating-point sum, compile the file with `-fassociative-math -fno-signed-zeros -fno-trapping-math`.';

const raiseLevel =
  'If the file is compiled with `-O2`, use `-O3`, or add `-fvect-cost-model=dynamic`.';
const useO3: Tip = { c: raiseLevel, fortran: raiseLevel };

export const gccReasons: Entry[] = [
  {
    names: ['ControlFlowInLoop'],
    label: 'branch or early exit',
    cause: 'control-flow',
    meaning:
      'The loop has a branch that GCC could not turn into masked or selecting instructions. It may be an `if`, a way out of the loop, or the hidden test for `errno` after a math function such as `sqrt`.',
    tips: [
      {
        fortran: 'For floating-point conditions, compile with `-fno-trapping-math`.',
        c: 'For math functions and floating-point conditions, compile with `-fno-math-errno -fno-trapping-math`.',
        promise:
          'Nothing reads `errno` after a math function, or relies on floating-point exceptions. Code that does will miss the error.',
        needs: ({ hasComparison, mayHideCode }) => hasComparison || mayHideCode,
      },
      targetThisProcessor,
      {
        any: 'Move early exits and conditional calls, such as error reports, to a loop of their own.',
        promise: orderIsFree,
        needs: ({ hasExit, hasBranch, mayHideCode }) => hasExit || (hasBranch && mayHideCode),
      },
    ],
  },
  {
    names: ['CantReorderMemOps'],
    label: 'too many overlap checks',
    cause: 'aliasing',
    meaning:
      'The arrays of this loop may overlap, and checking that at run time would take more tests than GCC allows: ten at `-O3`, and none at `-O2`.',
    tips: [firstprivate, useO3, assumeIndependent, restrictPointers],
  },
  {
    names: ['NeedsLeftoverLoop'],
    label: 'would need extra code',
    cause: 'code-size',
    meaning:
      'A vector version needs a second loop for leftover elements, which GCC does not add at `-O2`.',
    tips: [useO3],
  },
  {
    names: ['IrregularAccess'],
    label: 'irregular memory access',
    cause: 'unsupported',
    meaning:
      'Neighbouring iterations use addresses that are not evenly spaced, or that GCC cannot follow, and it has no vector instruction for that on this processor.',
    tips: [
      {
        any: 'Make neighbouring iterations use neighbouring elements: swap the loops, or copy the values to a plain array first.',
        promise: loopsCommute,
      },
      targetThisProcessor,
    ],
  },
  {
    names: ['MixedTypeReduction'],
    label: 'reduction mixes type sizes',
    cause: 'unsupported',
    meaning:
      'The loop gathers one result from values of another size, such as a `double` sum of `float` elements. GCC cannot vectorize that if the sum must keep its order, or if the result is chosen under a condition.',
    tips: [
      { gcc: reorderSum, gfortran: reorderSum, promise: roundingMayChange },
      {
        any: 'Give the result the same type as the elements.',
        promise: 'That type has enough range and precision for the result.',
      },
    ],
  },
  {
    names: ['UnsupportedOperation'],
    label: 'unsupported operation',
    cause: 'unsupported',
    meaning:
      'GCC has no vector form of this operation for these types on this processor. Integer division is the usual example.',
    tips: [targetThisProcessor, moveOutOfLoop],
  },
];
