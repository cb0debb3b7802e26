// Suggestions that several entries share.
import type { LoopFacts } from '../../source/loops/facts.js';
import type { Tip } from './entry.js';

export const hasCall = ({ mayHideCode }: LoopFacts): boolean => mayHideCode;
export const hasStatements = ({ statements }: LoopFacts): boolean => statements > 1;

/** The promise of every tip that moves statements into another loop. */
export const orderIsFree =
  'No statement needs what a later statement wrote in an earlier iteration. If one does, the results change.';

/** The promise of every tip that swaps loops. */
export const loopsCommute =
  'No iteration depends on one that would then run after it. If one does, the results change.';

export const firstprivate: Tip = {
  c: 'Add `firstprivate(…)` to the parallel directive, with the pointers and bounds that the loop only reads.',
  promise:
    'Nothing in the parallel region changes these variables. Each thread gets a copy, so a change would be lost.',
  isForParallelRegion: true,
  needs: ({ sharesVariables }) => sharesVariables,
};

export const writeElsewhere: Tip = {
  any: 'If each iteration is meant to see the old values, read from one array and write to another.',
  promise: 'No iteration needs what an earlier one wrote. If one does, the results change.',
};

const addSimd = (word: string): string =>
  `Add \`simd\` to the loop's OpenMP directive, as in \`${word} simd\`.`;

export const assumeIndependent: Tip = {
  clang: 'Put `#pragma clang loop vectorize(assume_safety)` before the loop.',
  gcc: 'Put `#pragma GCC ivdep` before the loop.',
  flang: 'Put `!$omp simd` before the loop, and compile with `-fopenmp`.',
  gfortran: 'Put `!GCC$ ivdep` before the loop.',
  ifSharedOut: { gcc: addSimd('for'), gfortran: addSimd('do'), flang: addSimd('do') },
  promise:
    'No iteration reads or writes memory that another iteration writes. If one does, the results are silently wrong.',
  // `faros try` withholds it from a loop whose source shows a dependence.
  needs: ({ overlap }) => !overlap,
};

export const restrictPointers: Tip = {
  c: 'Pass the arrays to the function that holds the loop as `__restrict` pointer parameters.',
  fortran: 'Pass the arrays as plain dummy arguments, without `pointer` or `target`.',
  promise:
    'What is written through one of them is not reached in any other way during the call. If it is, the results are silently wrong.',
  needs: ({ hasPointers }) => hasPointers,
};

export const passSlices: Tip = {
  rust: 'Move the loop to a function that takes each array as its own `&[T]` or `&mut [T]` parameter.',
};

export const showDefinition: Tip = {
  c: 'Let the compiler see the called function: define it `static inline` in a header, or compile and link with `-flto`.',
  fortran: 'Move the called procedure into this file, or compile and link with `-flto`.',
  rust: 'Mark the called function `#[inline]`, or build with `-C lto`.',
  needs: hasCall,
};

export const moveOutOfLoop: Tip = {
  any: 'Move it to a loop of its own, so that the rest can be vectorized.',
  promise: orderIsFree,
  needs: hasStatements,
};

export const splitLoop: Tip = {
  any: 'Split the loop in two, so that the statements outside the dependence can be vectorized.',
  promise: orderIsFree,
  needs: hasStatements,
};

export const forceVectorization: Tip = {
  clang:
    'Overrule the estimate with `#pragma clang loop vectorize_width(4)`, and time both versions.',
  gcc: 'Overrule the estimate with `-fvect-cost-model=unlimited`, and time both versions.',
  gfortran: 'Overrule the estimate with `-fvect-cost-model=unlimited`, and time both versions.',
  flang:
    'Overrule the estimate with `!dir$ vector always` before the loop, and time both versions.',
  promise:
    'The last digits of any floating-point sum in this loop do not matter: a request to vectorize may reorder it.',
};

export const targetThisProcessor: Tip = {
  c: 'If the build names no processor, allow newer vector instructions with `-march=native` (`-mcpu=native` on Arm).',
  fortran:
    'If the build names no processor, allow newer vector instructions with `-march=native` (`-mcpu=native` on Arm).',
  rust: 'If the build names no processor, allow newer vector instructions with `-C target-cpu=native`.',
  promise:
    'The program runs only on processors like the one that built it. On an older one it stops with an illegal instruction.',
};

export const noMathErrno: Tip = {
  c: 'For a math function, compile with `-fno-math-errno`.',
  promise: 'Nothing reads `errno` after a math function. Code that does will miss the error.',
  // A math function may stand behind a wrapper.
  needs: (facts) => facts.callsMath || hasCall(facts),
};
