import { describeFix } from '../support.js';
import { fixed, fixedForm, free, freeForm } from './support.js';

const loop = (...body) => ['do i = 2, n', ...body, 'end do'];
const sum = loop('t = a(i) * &', '  b(i)', 's = s + t');
const old = ['      DO 10 I = 1, N', '   10 S = MAX(S,', '     &  A(I))'];
const copy = loop('a(i) = b(i)');

describeFix('simd', {
  edits: [
    [
      "names Fortran's scalars",
      freeForm(...sum),
      freeForm('!$omp simd lastprivate(t) reduction(+:s)', ...sum),
      free,
    ],
    [
      'starts in column 1 in fixed form',
      fixedForm(...old),
      fixedForm('!$omp simd reduction(max:s)', ...old),
      fixed,
    ],
    [
      'extends both directives of a parallel do',
      freeForm('!$omp parallel do', ...copy, '!$omp end parallel do'),
      freeForm('!$omp parallel do simd', ...copy, '!$omp end parallel do simd'),
      free,
    ],
  ],
  refusals: [
    ['where a Fortran temporary is read afterwards', freeForm(...sum, 's = t'), free],
    ['to a Fortran recurrence', freeForm(...loop('a(i) = a(i - 1) + b(i)')), free],
    ['to a carried Fortran scalar', freeForm(...loop('a(i) = t', 't = b(i)')), free],
    ['to a loop with an exit', freeForm(...loop('if (a(i) > 0) exit')), free],
  ],
});
