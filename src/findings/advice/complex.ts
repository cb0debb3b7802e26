// Complex arithmetic, for which the compilers give reasons that do not name it.
import type { Entry, Tip } from './entry.js';

const limitedRange: Tip = {
  any: 'For complex products and quotients, compile with `-fcx-limited-range`.',
  promise: 'None of them involves an infinity, or overflows on the way. One that does gives NaN.',
};

const spelledOut: Tip = {
  any: 'Keep the real and imaginary parts in arrays of their own, and write out the formula.',
  promise: limitedRange.promise,
};

const rescue =
  'A complex product or quotient tests its result for NaN, and then calls a library function such as `__mulsc3`.';

export const complexReasons: Entry[] = [
  {
    names: ['CantVectorizeInstructionReturnType', 'NoCFGForSelect'],
    when: ({ location }) => /[\\/]complex$/.test(location?.file ?? ''),
    label: 'complex arithmetic',
    cause: 'unsupported',
    meaning: `${rescue} That call has no vector form, and clang also loads a \`std::complex<float>\` as a pair, which cannot be an element of a vector.`,
    tips: [limitedRange, spelledOut],
  },
];

export const gccComplexReasons: Entry[] = [
  {
    names: ['NotVectorized'],
    when: /can't determine vectorization factor/,
    label: 'unsupported type',
    cause: 'unsupported',
    meaning: `Some value in the loop has no vector type, as a complex number has none. ${rescue}`,
    tips: [limitedRange],
  },
];
