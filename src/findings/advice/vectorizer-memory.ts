// Why a loop was not vectorized: what it reads and writes.
import type { Entry } from './entry.js';
import {
  assumeIndependent,
  firstprivate,
  hasStatements,
  loopsCommute,
  orderIsFree,
  passSlices,
  restrictPointers,
  splitLoop,
  writeElsewhere,
} from './tips.js';

/** One label for all three: clang 14 does not say which kind it found. */
const unsafeDependence = {
  names: ['UnsafeDep', 'UnsafeMemDep'],
  label: 'unsafe memory dependence',
};

export const memoryReasons: Entry[] = [
  {
    names: ['CantIdentifyArrayBounds', 'CantCheckMemDepsAtRunTime'],
    label: 'array bounds unknown',
    cause: 'array-bounds',
    meaning:
      'The compiler cannot tell which range of memory this access covers, so it cannot check that the arrays of the loop do not overlap. Usually the index comes from another array, or the pointer itself is read from memory in each iteration, as shared variables in OpenMP are.',
    tips: [firstprivate, assumeIndependent, restrictPointers, passSlices],
  },
  {
    ...unsafeDependence,
    when: /(Backward|Forward) loop carried|dependence between data-refs|dependence distance/,
    cause: 'dependence',
    meaning:
      'The compiler found that one iteration uses memory that a nearby iteration writes, so running them side by side would be wrong or slower. A pragma that declares the iterations independent would be false here.',
    tips: [
      {
        any: 'In a loop nest, make a loop whose iterations are independent the innermost one.',
        promise: loopsCommute,
      },
      splitLoop,
      writeElsewhere,
    ],
  },
  {
    ...unsafeDependence,
    when: /Unknown data dependence|indirect dependence|possible alias|determine dependence|bad data dependence/,
    cause: 'aliasing',
    meaning:
      'Two accesses may touch the same element in different iterations, and the compiler can neither rule that out nor check it at run time. This is typical of an index that comes from another array or has an unknown offset.',
    tips: [assumeIndependent, writeElsewhere, splitLoop],
  },
  {
    // Where nothing is known, 'dependence' keeps a promise that may be provably false from being tried.
    ...unsafeDependence,
    cause: 'dependence',
    meaning:
      'One iteration may use memory that another writes. This compiler does not say whether it proved that or only failed to rule it out.',
    tips: [splitLoop, writeElsewhere],
  },
  {
    names: ['CantReorderMemOps', 'TooManyMemoryRuntimeChecks'],
    label: 'too many overlap checks',
    cause: 'aliasing',
    meaning:
      'The arrays of this loop may overlap, and checking each pair of them at run time would take more tests than the compiler allows.',
    tips: [
      firstprivate,
      assumeIndependent,
      restrictPointers,
      passSlices,
      {
        any: 'Split the loop into loops that each use fewer arrays.',
        promise: orderIsFree,
        needs: hasStatements,
      },
    ],
  },
  {
    names: ['CantVectorizeStoreToLoopInvariantAddress'],
    label: 'writes one address repeatedly',
    cause: 'dependence',
    meaning:
      'Every iteration writes to the same place in memory, as when a total is kept behind a pointer or in a member.',
    tips: [
      {
        any: 'Keep the value in a local variable, and store it once after the loop.',
        promise:
          'Nothing else in the loop reads or writes that place. If something does, it sees the old value.',
      },
    ],
  },
  {
    names: ['NonSimpleLoad', 'NonSimpleStore'],
    label: 'volatile or atomic access',
    cause: 'unsupported',
    meaning: 'Volatile and atomic accesses must happen one at a time, as written.',
    tips: [
      {
        any: 'Use a plain access in the loop: drop `volatile`, or copy the value to a local variable first.',
        promise:
          'No other thread or device changes that memory during the loop. If one does, the change may be missed.',
      },
    ],
  },
  {
    names: ['CantVectorizeNontemporalStore', 'CantVectorizeNontemporalLoad'],
    label: 'nontemporal access',
    cause: 'unsupported',
    meaning:
      'This access bypasses the cache, and the processor has no vector instruction that does so for this type and alignment.',
    tips: [{ any: 'Use an ordinary access, and time both versions.' }],
  },
];
