// The words of a nest in Fortran, where an innermost loop may be `do concurrent` or array syntax.
function wordsFor({ name, index, depth, leaves, arrays, type }) {
  const real = type === 'float' ? 'real(4)' : 'real(8)';
  const rest = ['', ', j', ', j, k'][depth - 1];
  const shape = arrays === 'apart' ? ['n', 'm', 'l'] : [':', ':', ':'];
  // A constant of its own keeps the compiler from merging two equal nests.
  const scale = `${index + 3}.0`;
  return {
    share: 'do',
    scalars: 'n, m',
    begin(add) {
      add(`module ${name}_module`);
      add('contains');
      const helpers = leaves.map(({ body }, position) => {
        if (body !== 'helper') return undefined;
        add(`pure ${real} function helper${position}(x, y)`);
        add(`  ${real}, intent(in) :: x, y`);
        const line = add(`  helper${position} = ${scale} * x / y`);
        add('end function');
        return line;
      });
      add(`subroutine ${name}(l, m, n, flag, a, b, c, d, e, at, total)`);
      add('  integer :: l, m, n, flag, at(*), i, j, k');
      add(`  ${real}, dimension(${shape.slice(0, depth).join(', ')}) :: a, b, c, d`);
      add(`  ${real} :: e(m, *), s, total`);
      add('  s = 0');
      return helpers;
    },
    end: (add) => add('  total = s') && add('end subroutine') && add('end module'),
    directive: (add, text) => add(`  !$omp ${text}`),
    openRegion: (add, clauses) => add(`  !$omp parallel${clauses}`),
    closeRegion: (add) => add('  !$omp end parallel'),
    open: (add, counter) => add(`  do ${counter} = 1, ${counter === 'k' ? 'l' : 'm'}`),
    close: (add) => add('  end do'),
    openGuard: (add) => add('    if (at(j) > 0) then'),
    closeGuard: (add) => add('    end if'),
    startSum: (add) => add('    s = 1'),
    tail: (add, hasSum) =>
      add(`    e(j, ${depth === 3 ? 'k' : 1}) = ${hasSum ? 's' : `b(1${rest})`} * ${scale}5`),
    leaf(add, { body, form, trips }, position) {
      const bound = trips || 'n';
      const here = `${form === 'array' ? `1:${bound}` : 'i'}${rest}`;
      const array = position === 0 ? 'a' : 'd';
      const quotient = (top) => `${top} * ${scale} / c(${here})`;
      const store = (top) => `${array}(${here}) = ${quotient(top)}`;
      const [plain, carried] = [store(`b(${here})`), store(`${array}(i - 1${rest})`)];
      if (form === 'array') {
        const line = add(
          `    ${body === 'sum' ? `s = s + sum(${quotient(`b(${here})`)})` : plain}`,
        );
        return { line, work: [line] };
      }
      const line = add(
        form === 'do' ? `    do i = 1, ${bound}` : `    do concurrent (i = 1:${bound})`,
      );
      const say = (text) => add(`      ${text}`);
      const write = {
        map: () => [say(plain)],
        sum: () => [say(`s = s + ${quotient(`b(${here})`)}`)],
        helper: () => [say(`${array}(${here}) = helper${position}(b(${here}), c(${here}))`)],
        recurrence: () => [say(carried)],
        guarded: () => [say(`if (at(i) > 0) ${plain}`)],
        switched: () => [say(`if (flag > 0) ${plain}`), say(`if (flag <= 0) ${carried}`)],
        exit: () => say(`if (b(${here}) < 0) exit`) && [say(plain)],
        call: () => say('call observe()') && [say(plain)],
        gather: () => [say(store(`b(at(i)${rest})`))],
        strided: () => [say(store(`b(i * m${rest})`))],
        copy: () => [say(`${array}(${here}) = b(${here})`)],
      };
      const work = write[body]();
      add('    end do');
      return { line, work };
    },
  };
}

export const fortran = { extension: 'f90', isFortran: true, prelude: [], wordsFor };
