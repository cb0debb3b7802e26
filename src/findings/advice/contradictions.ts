// Reasons that the source shows to be a side effect of something else. The compiler's words are
// still quoted; these entries say what the source shows.
import type { Remark } from '../../remarks/model.js';
import type { LoopFacts } from '../../source/loops/facts.js';
import { isSharedOutLoop } from './code.js';
import type { Entry } from './entry.js';
import {
  assumeIndependent,
  firstprivate,
  restrictPointers,
  splitLoop,
  writeElsewhere,
} from './tips.js';

export function contradictionOf(
  remark: Remark,
  { names, cause }: Entry,
  facts: LoopFacts,
): Entry | undefined {
  if (facts.mayHideCode || facts.hasExit) return undefined;
  if (cause === 'trip-count') {
    if (isSharedOutLoop(remark)) return { names, ...sharedBound };
    return facts.bound === 'constant' ? constantBound(names, facts) : undefined;
  }
  const isCarried = remark.name === 'NonReductionValueUsedOutsideLoop' && remark.pass !== 'vect';
  const isIndependent = facts.carriedVariable === undefined && !facts.overlap && !facts.isIndirect;
  return isCarried && isIndependent && facts.bound !== 'none'
    ? { names, ...reusedLoad }
    : undefined;
}

const sharedBound: Omit<Entry, 'names'> = {
  label: 'iteration count unknown',
  cause: 'trip-count',
  meaning:
    "The loop has no call and no way out. But OpenMP keeps shared variables and each thread's last iteration in memory, and for all the compiler knows, a store in the loop changes them.",
  tips: [firstprivate, assumeIndependent, restrictPointers],
};

function constantBound(
  names: string[],
  { overlap, carriedVariable }: LoopFacts,
): Entry | undefined {
  // The body may change the counter.
  if (!overlap || carriedVariable !== undefined) return undefined;
  const { write, other } = overlap;
  return {
    names,
    label: 'iterations share an element',
    cause: 'dependence',
    meaning: `In the source the bound is constant, and the loop has no other way out. The likely obstacle is \`${write.text}\`: the loop writes it, and another iteration may use that element as \`${other.text}\`.`,
    tips: [writeElsewhere, splitLoop],
  };
}

const reusedLoad: Omit<Entry, 'names'> = {
  label: 'load reused across iterations',
  cause: 'unsupported',
  meaning:
    "The source has no such dependence: no variable or element is passed from one iteration to the next. LLVM's load elimination most likely made one, by keeping an element in a register for the next iteration to read again.",
  tips: [
    {
      clang:
        'Compile the file with `-mllvm -enable-load-in-loop-pre=false`, and time both versions.',
      flang:
        'Compile the file with `-mllvm -enable-load-in-loop-pre=false`, and time both versions.',
    },
  ],
};
