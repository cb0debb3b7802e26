// Tells gfortran, with its own directive, that no iteration depends on another.
//
// Before:
//     do i = 1, n
// After:
//     !GCC$ ivdep
//     do i = 1, n
import { independent, independentLoopOf } from '../../fortran/independence.js';
import type { Fix, Miss, Remedy } from '../../model.js';

export const fortranIvdep: Fix = {
  name: 'assume-safety',
  causes: [],
  alsoWhen: ({ toolchain }) => toolchain.language === 'fortran',
  assertsIndependence: true,
  make: edit,
};

function edit(miss: Miss): Remedy | undefined {
  const loop = miss.toolchain.family === 'gcc' ? independentLoopOf(miss)?.loop : undefined;
  if (!loop || loop.directives.some(({ text }) => /ivdep|\b(?:do|simd)\b/.test(text)))
    return undefined;
  const { source, head } = loop;
  const files = source.draft.with([source.directiveBefore(head, '!GCC$', ['ivdep'])]);
  return { title: 'Add `!GCC$ ivdep`', ...independent, files };
}
