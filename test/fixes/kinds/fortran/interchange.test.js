import { describeFix } from '../support.js';
import { fixed, fixedForm, free, freeForm } from './support.js';

const [rows, columns] = ['i = 2, n', 'j = 2, n - 1'];
const nest = (outer, inner, body, ...after) =>
  freeForm(`do ${outer}`, `  do ${inner} ! inner`, body, '  end do', 'end do', ...after);
const old = (outer, inner) =>
  fixedForm(`      DO 10 ${outer} = 1, N`, `      DO 10 ${inner} = 1, N`, '   10 C(I, J) = A(I)');
const sweep = 'c(i, j) = c(i, j - 1) + a(i)';

describeFix('interchange', {
  edits: [
    ['swaps two do loops', nest(rows, columns, sweep), nest(columns, rows, sweep), free],
    ['swaps loops that share a label', old('I', 'J'), old('J', 'I'), fixed],
  ],
  refusals: [
    ['to do loops in the right order', nest(columns, rows, sweep), free],
    ['across a diagonal dependence', nest(rows, columns, 'c(i, j) = c(i - 1, j + 1)'), free],
    ['to a triangle of do loops', nest(rows, 'j = 2, i', sweep), free],
    ['to a Fortran sum', nest(rows, columns, 's = s + c(i, j)'), free],
    ['around an unknown function', nest(rows, columns, 'c(i, j) = next(i)'), free],
    ['where a counter is read afterwards', nest(rows, columns, sweep, 's = j'), free],
  ],
});
