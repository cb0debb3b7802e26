// Values that stay in registers, and values that do not.
import type { Entry, Tip } from './entry.js';
import {
  hasCall,
  hasStatements,
  orderIsFree,
  passSlices,
  restrictPointers,
  showDefinition,
} from './tips.js';

const readOnce: Tip = {
  any: 'Read the value once into a local variable, and use that.',
  promise: 'The value does not change in between. If it does, the old one is used.',
};

const readAgain = { names: ['LoadClobbered'], label: 'value read again' };

export const gvn: Entry[] = [
  {
    ...readAgain,
    when: /clobbered by (call|invoke)/,
    cause: 'call',
    meaning:
      'This value is read from memory again, because a call before it might have changed it.',
    tips: [
      readOnce,
      showDefinition,
      {
        c: 'If the called function changes nothing, declare it `__attribute__((pure))`.',
        promise:
          'It has no side effects. If it has, they may be lost, since calls to it can be removed.',
      },
    ],
  },
  {
    ...readAgain,
    cause: 'aliasing',
    meaning:
      'This value is read from memory again, because a write before it might have changed it: the compiler cannot prove that the two addresses differ.',
    tips: [readOnce, restrictPointers, passSlices],
  },
  {
    names: ['LoadElim', 'LoadPRE'],
    label: 'read removed',
    meaning:
      'The value was already at hand, on some paths or on all, so there it is not read from memory again.',
  },
];

export const licm: Entry[] = [
  {
    names: ['LoadWithLoopInvariantAddressInvalidated'],
    label: 'read in every iteration',
    cause: 'aliasing',
    meaning:
      'The same address is read in every iteration, because a write or a call in the loop might change what it holds.',
    tips: [readOnce, restrictPointers, passSlices],
  },
  {
    names: ['LoadWithLoopInvariantAddressCondExecuted'],
    label: 'read under a condition',
    cause: 'control-flow',
    meaning:
      'The address never changes, but it is read only under a condition, so reading it once before the loop might crash.',
    tips: [
      {
        any: 'Read the value into a local variable before the loop.',
        promise:
          'The address is valid even when the condition is never true. If not, the program may crash.',
      },
    ],
  },
  {
    names: ['Hoisted'],
    label: 'moved before the loop',
    meaning:
      'This gives the same result in every iteration, so it is now done once, before the loop.',
  },
  {
    names: ['InstSunk'],
    label: 'moved after the loop',
    meaning: 'Only the last result of this is used, so it is now done once, after the loop.',
  },
  {
    names: ['PromoteLoopAccessesToScalar'],
    label: 'kept in a register',
    meaning:
      'This memory location is held in a register during the loop, and written back once at the end.',
  },
];

const spillNames = ['SpillReloadCopies', 'LoopSpillReloadCopies', 'SpillReload', 'LoopSpillReload'];

export const registers: Entry[] = [
  {
    names: spillNames,
    when: ({ args }) => args.some(({ key }) => /^Num(Folded)?(Spills|Reloads)$/.test(key)),
    label: 'registers spilled',
    meaning:
      'More values are in use than there are registers, or they must outlast a call, so some are kept on the stack. That matters in a hot innermost loop, and seldom elsewhere.',
    tips: [
      {
        any: 'Split a large loop into smaller ones, so that fewer values are in use at once.',
        promise: orderIsFree,
        needs: hasStatements,
      },
      {
        any: 'Get the calls in the loop inlined, since values must be saved across each.',
        needs: hasCall,
      },
      {
        clang: 'If the loop is vectorized, time it with `#pragma clang loop interleave_count(1)`.',
      },
    ],
  },
  {
    names: spillNames,
    label: 'register copies only',
    meaning:
      'Some values are moved between registers, which costs almost nothing. None was spilled to the stack.',
  },
];
