// Why a loop was not vectorized: how it counts, branches and ends.
import { isSharedOutLoop } from './code.js';
import type { Entry, Tip } from './entry.js';
import { firstprivate, loopsCommute, noMathErrno, orderIsFree, showDefinition } from './tips.js';

const searchInBlocks: Tip = {
  any: 'Work in blocks: let an inner loop with no exit test a whole block, and leave only between blocks.',
  promise:
    'The rest of a block is safe to read after the element that ends the loop. If it is not, the program may crash.',
  needs: ({ hasExit, bound }) => hasExit || bound === 'none',
};

const findEndFirst: Tip = {
  any: 'Find where the loop stops in a first loop, then do the work in a second one with that count.',
  promise: 'The work does not change where the loop stops. If it does, the results change.',
  needs: ({ hasExit, bound }) => hasExit || bound === 'none',
};

const dropBoundsChecks: Tip = {
  rust: 'Each bounds check is an exit: use iterators and `zip`, or cut the slices to one length before the loop.',
};

const earlyExit = { label: 'early exit', cause: 'early-exit' } as const;

export const controlReasons: Entry[] = [
  {
    names: ['CantComputeNumberOfIterations', 'UnsupportedUncountableLoop'],
    when: isSharedOutLoop,
    label: 'iteration count unknown',
    cause: 'trip-count',
    meaning:
      "OpenMP keeps each thread's last iteration in memory, and for all the compiler knows, something in the loop changes it. The usual cause is a call: one that ends the program, or even `sqrt`, which may set `errno`.",
    tips: [
      firstprivate,
      noMathErrno,
      {
        c: 'In place of calling `exit` or `abort` in the loop, note the error and act on it after the loop.',
        promise:
          'The iterations after the error are safe to run. If they are not, the program may crash.',
        needs: ({ endsProgram }) => endsProgram,
      },
      showDefinition,
    ],
  },
  {
    names: ['CantComputeNumberOfIterations', 'UnsupportedUncountableLoop'],
    label: 'iteration count unknown',
    cause: 'trip-count',
    meaning:
      'The compiler cannot work out, as the loop starts, how many times it will run. Either the loop can end early, depending on its data, or its bound or step might change or wrap around.',
    tips: [
      firstprivate,
      dropBoundsChecks,
      {
        any: 'If the bound is read from a member, a pointer or a call, copy it to a local variable before the loop.',
        promise:
          'The loop does not change its own bound. If it does, it runs the wrong number of times.',
        needs: ({ bound }) => bound === 'memory' || bound === 'variable',
      },
      findEndFirst,
      {
        c: 'Count with a signed or `size_t` index, a constant step, and `<` in place of `<=` or `!=`.',
        needs: ({ mayWrap }) => mayWrap,
      },
    ],
  },
  {
    names: ['NoInductionVariable', 'NoIntegerInductionVariable'],
    label: 'no loop counter',
    cause: 'trip-count',
    meaning:
      'No variable advances by a fixed step in each iteration, as when a loop follows a linked list, so the next elements cannot be fetched together.',
    tips: [{ any: 'Keep the elements in an array, and loop over it with an integer index.' }],
  },
  {
    ...earlyExit,
    names: [
      'PotentiallyFaultingLoadsNotSupported',
      'PotentiallyFaultingEarlyExitLoop',
      'EarlyExitLoopWithStridedFaultOnlyFirstLoad',
      'NonReadOnlyEarlyExitLoop',
    ],
    meaning:
      'The loop can end early, and a vector version would read past the element that ends it. The compiler cannot prove that this memory exists.',
    tips: [dropBoundsChecks, searchInBlocks],
  },
  {
    ...earlyExit,
    names: [
      'WritesInEarlyExitLoop',
      'UnsafeOperationsEarlyExitLoop',
      'NoConditionLoadForEarlyExitLoop',
      'EarlyExitLoadInvariantAddress',
      'ConditionalUncountableExitLoad',
      'CantVectorizeAliasWithCriticalUncountableExitLoad',
      'CantVectorizeUnsafeDependencyForEELoopWithSideEffects',
    ],
    meaning:
      'The loop can end early, and it writes memory or does something that can fail, such as a call or a division. A vector version would also do that for elements after the exit.',
    tips: [dropBoundsChecks, findEndFirst],
  },
  {
    ...earlyExit,
    names: [
      'TooManyUncountableEarlyExits',
      'RecurrencesInEarlyExitLoop',
      'NoLatchEarlyExit',
      'EarlyExitTooManySuccessors',
      'EarlyExitNotLatchPredecessor',
      'UnknownLatchExitCountEarlyExitLoop',
      'UncountableEarlyExitLoopsDisabled',
      'UncountableEarlyExitUnsupported',
    ],
    meaning:
      'The loop can end early, depending on its data. The compiler handles that only in a counted loop with one such exit, tested in every iteration, and no running total.',
    tips: [dropBoundsChecks, findEndFirst, searchInBlocks],
  },
  {
    // Before clang 22, LoopContainsSwitch stands for all three, so they share a label.
    names: [
      'LoopContainsSwitch',
      'LoopContainsUnsupportedSwitch',
      'LoopContainsUnsupportedTerminator',
    ],
    label: 'switch or throwing call',
    cause: 'control-flow',
    meaning:
      'The loop has a jump that is not a plain two-way branch: a `switch`, a chain of `if` that became one, a computed `goto`, or a call that may throw an exception.',
    tips: [
      {
        any: 'If the choice is the same in every iteration, make it once, with a loop for each case.',
        needs: ({ hasSwitch }) => hasSwitch,
      },
      {
        any: 'Otherwise compute the value with arithmetic, a table or conditional expressions.',
        needs: ({ hasSwitch }) => hasSwitch,
      },
      showDefinition,
    ],
  },
  {
    names: ['NoCFGForSelect'],
    label: 'branch cannot be masked',
    cause: 'control-flow',
    meaning:
      'A vector loop runs both sides of a branch and keeps the results that apply. Here one side holds something that must not run unless its condition is true, usually a call.',
    tips: [
      {
        any: 'Move the conditional work, such as error reports, to a loop of its own.',
        promise: orderIsFree,
        needs: ({ hasBranch }) => hasBranch,
      },
      showDefinition,
    ],
  },
  {
    names: ['CFGNotUnderstood', 'UnsupportedPhi'],
    label: 'loop shape not understood',
    cause: 'control-flow',
    meaning:
      'The loop does not have the simple form that the vectorizer needs, with one way in and one test at the end, or it carries a value that is not a plain number or pointer.',
    tips: [
      {
        any: 'Write it as a counted loop, with no jumps in or out, that updates only scalars and array elements.',
      },
    ],
  },
  {
    names: ['UnsupportedOuterLoop', 'NotInnerMostLoop'],
    label: 'contains another loop',
    cause: 'control-flow',
    meaning: 'This loop holds another loop, and the vectorizer works best on innermost loops.',
    tips: [
      {
        any: 'Reorder or merge the loops, so that the one worth vectorizing is innermost.',
        promise: loopsCommute,
      },
    ],
  },
];
