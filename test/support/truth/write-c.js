// The words of a nest in C, and in C++, where a helper is a lambda.
function wordsFor({ name, index, depth, leaves, arrays, type }, isCpp) {
  const pointer = arrays === 'apart' ? '*__restrict ' : '*';
  const row = ['', 'j * n + ', '(k * m + j) * n + '][depth - 1];
  const outerRow = depth === 3 ? 'k * m + j' : 'j';
  // A constant of its own keeps the compiler from merging two equal nests.
  const scale = `(${type})${index + 3}`;
  const helpers = (add) =>
    leaves.map(({ body }, position) => {
      if (body !== 'helper') return undefined;
      const [helper, rest] = [
        `${name}_${position}`,
        `(${type} x, ${type} y) { return ${scale} * x / y; }`,
      ];
      return add(
        isCpp ? `  auto ${helper} = []${rest};` : `static inline ${type} ${helper}${rest}`,
      );
    });
  return {
    share: 'for',
    scalars: 'a, b, c, d, n',
    begin(add) {
      const before = isCpp ? undefined : helpers(add);
      const pointers = [...'abcde'].map((array) => `${type} ${pointer}${array}`).join(', ');
      add(`${type} ${name}(int l, int m, int n, int flag, ${pointers}, const int ${pointer}at) {`);
      add(`  ${type} s = 0;`);
      return before ?? helpers(add);
    },
    end: (add) => add('  return s;') && add('}'),
    directive: (add, text) => add(`#pragma omp ${text}`),
    openRegion: (add, clauses) => add(`#pragma omp parallel${clauses}`) && add('  {'),
    closeRegion: (add) => add('  }'),
    open: (add, counter) =>
      add(
        `  for (int ${counter} = 0; ${counter} < ${counter === 'k' ? 'l' : 'm'}; ${counter}++) {`,
      ),
    close: (add) => add('  }'),
    openGuard: (add) => add('    if (at[j] > 0) {'),
    closeGuard: (add) => add('    }'),
    startSum: (add) => add(`    ${type} s = 1;`),
    tail: (add, hasSum) => add(`    e[${outerRow}] = ${hasSum ? 's' : 'b[j]'} * ${scale}.5;`),
    leaf(add, { body, trips }, position) {
      const here = `${row}i`;
      const out = `${position === 0 ? 'a' : 'd'}[${here}]`;
      const quotient = (top) => `${top} * ${scale} / c[${here}]`;
      const plain = `${out} = ${quotient(`b[${here}]`)};`;
      const carried = `${out} = ${quotient(out.replace(']', ' - 1]'))};`;
      const line = add(`    for (int i = 0; i < ${trips || 'n'}; i++) {`);
      const say = (text) => add(`      ${text}`);
      const write = {
        map: () => [say(plain)],
        sum: () => [say(`s += ${quotient(`b[${here}]`)};`)],
        helper: () => [say(`${out} = ${name}_${position}(b[${here}], c[${here}]);`)],
        recurrence: () => [say(carried)],
        guarded: () => say(`if (at[i] > 0)`) && [say(`  ${plain}`)],
        switched: () => [say(`if (flag) ${plain}`), say(`else ${carried}`)],
        exit: () => say(`if (b[${here}] < 0) break;`) && [say(plain)],
        call: () => say('observe(i);') && [say(plain)],
        gather: () => [say(`${out} = ${quotient('b[at[i]]')};`)],
        strided: () => [say(`${out} = ${quotient('b[i * m]')};`)],
        copy: () => [say(`${out} = b[${here}];`)],
      };
      const work = write[body]();
      add('    }');
      return { line, work };
    },
  };
}

const prelude = ['void observe(int);'];
export const c = { extension: 'c', prelude, wordsFor: (plan) => wordsFor(plan, false) };
export const cpp = { extension: 'cpp', prelude, wordsFor: (plan) => wordsFor(plan, true) };
