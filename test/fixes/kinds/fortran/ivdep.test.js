import { describeFix } from '../support.js';
import { fixed, fixedForm, free, freeForm } from './support.js';

const loop = ['do i = 1, n', '  a(i) = a(i + n)', 'end do'];
const old = ['      DO 10 I = 1, N', '         A(I) = 0', '   10 CONTINUE'];

describeFix('assume-safety', {
  edits: [
    ["adds gfortran's directive", freeForm(...loop), freeForm('!GCC$ ivdep', ...loop), free],
    ['adds it in fixed form', fixedForm(...old), fixedForm('!GCC$ ivdep', ...old), fixed],
  ],
  refusals: [
    ['with flang', freeForm(...loop), { ...free, family: 'llvm' }],
    [
      'to a loop that reads one of its own elements',
      freeForm('do i = 1, n', 'a(i) = a(5)', 'end do'),
      free,
    ],
  ],
});
