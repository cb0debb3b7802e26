import { argOf, type Remark } from '../../remarks/model.js';
import type { Entry, Tip } from './entry.js';
import { showDefinition } from './tips.js';

/** LLVM's limit for a cold call is 45. Optimizing for speed, it is 225 or more. */
export const highestColdThreshold = 45;

const forceInlining: Tip = {
  c: 'If the call is hot, mark the function `__attribute__((always_inline))`, and time both versions.',
  rust: 'If the call is hot, mark the function `#[inline(always)]`, and time both versions.',
};

const tooCostly: Omit<Entry, 'meaning'> = {
  names: ['TooCostly'],
  label: 'too costly',
  cause: 'inline-cost',
};

/** "At least", because LLVM stops adding up once it is over the limit. */
function costAgainstLimit(remark: Remark): string {
  const cost = argOf(remark, 'Cost')?.value;
  const threshold = argOf(remark, 'Threshold')?.value;
  if (!cost || !threshold) return 'The function is too large to copy into this caller.';
  return `Copying the function here would cost at least ${cost} and the limit is ${threshold}, where a simple instruction counts 5.`;
}

export const inlining: Entry[] = [
  {
    names: ['Inlined', 'AlwaysInline'],
    label: 'call inlined',
    meaning:
      'The call was replaced with the body of the function, which is now optimized together with its caller.',
  },
  {
    names: ['NoDefinition'],
    label: 'definition not visible',
    cause: 'no-definition',
    meaning:
      'The body of the function is in another file or a library. That matters only for a small function that is called often.',
    tips: [showDefinition],
  },
  {
    ...tooCostly,
    when: (remark) => Number(argOf(remark, 'Threshold')?.value) <= highestColdThreshold,
    meaning: (remark) =>
      `${costAgainstLimit(remark)} The limit is this low because the compiler expects the call to be rare, or is optimizing for size.`,
    tips: [forceInlining],
  },
  {
    ...tooCostly,
    meaning: costAgainstLimit,
    tips: [
      {
        any: 'Move the rarely used parts of the function into another one, so that the rest is small enough.',
      },
      forceInlining,
      {
        clang:
          'Let a profile raise the limit for hot calls: `-fprofile-generate`, a typical run, then `-fprofile-use`.',
      },
    ],
  },
  {
    names: ['IncreaseCostInOtherContexts'],
    label: 'caller would grow too large',
    cause: 'inline-cost',
    meaning: 'Inlining this call would make its caller too large to be inlined in turn.',
    tips: [forceInlining],
  },
  {
    names: ['NeverInline'],
    when: /: noinline |: optnone /,
    label: 'inlining turned off',
    cause: 'disabled',
    meaning:
      'An attribute of the function or the call forbids inlining, or an option does so for the whole file.',
    tips: [
      {
        c: 'If that is not intended, remove `noinline` from the function, and compile with `-O2` and without `-fno-inline`.',
        rust: 'If that is not intended, remove `#[inline(never)]`.',
      },
    ],
  },
  {
    names: ['NeverInline'],
    when: /: recursive/,
    label: 'recursive function',
    meaning: 'The function calls itself, so copying its body would never end.',
    tips: [
      {
        any: 'Turn the recursion into a loop, or handle the common case in a small function that is not recursive.',
      },
    ],
  },
  {
    names: ['NeverInline'],
    when: /: interposable/,
    label: 'definition may be replaced',
    meaning: 'The linker or loader may put another definition in the place of this one.',
    tips: [
      {
        c: 'Make the function `static` or drop its `weak` attribute; in a shared library, use `-fno-semantic-interposition`.',
        promise: 'Nothing overrides the function. An override would not be called from here.',
      },
    ],
  },
  {
    names: ['NeverInline'],
    when: /: conflicting attributes/,
    label: 'compiled with other options',
    meaning: 'The function and its caller are compiled for different processor features or checks.',
    tips: [
      {
        c: 'Give both the same `target` attribute and options.',
        rust: 'Give both the same `#[target_feature]`.',
        promise:
          'The caller runs only on processors with those features. On others it stops with an illegal instruction.',
      },
    ],
  },
  {
    names: ['NeverInline', 'NotInlined'],
    label: 'cannot be inlined',
    meaning:
      'The function uses something that cannot be copied into a caller, such as a variable-length array, variable arguments, `setjmp` or a computed `goto`.',
    tips: [{ any: 'Move that part into a function of its own.' }],
  },
];
