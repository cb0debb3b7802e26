// Small random loops, with and without dependences. The same seed gives the same kernels.

/** The longest that `n` gets, in a single loop and in a nest. Subscripts stay within `cells` and `side`. */
export const sizes = { length: 67, rows: 19, cells: 160, side: 24 };

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) / 2 ** 24;
  };
  const pick = (...choices) => choices[Math.floor(next() * choices.length)];
  return { pick, chance: (share) => next() < share };
}

const shifted = (name, by) => (by === 0 ? name : `${name} ${by < 0 ? '-' : '+'} ${Math.abs(by)}`);

const block = (header, lines, isBraced = true) => {
  const inside = lines.map((line) => `  ${line}`);
  return isBraced ? [`${header} {`, ...inside, '}'] : [header, ...inside];
};

function singleLoop({ pick, chance }, kernel, [a, b, c]) {
  const shape = pick('offsets', 'offsets', 'offsets', 'pivot', 'mirror', 'delay', 'mixed', 'sum');
  const first = shape === 'offsets' ? pick(1, 2) : pick(0, 0, 1, 2);
  const limit = pick('n', 'n', 'SIZE', '64');
  const near = () => shifted('i', Math.max(-first, pick(0, 0, 0, 0, 1, 1, -1, -1, 2, -2)));
  const still = pick(`${first}`, `${first}`, '9', `${limit} / 2`, `${limit} - 1`, 'k');
  const odd = () => pick('2 * i', '2 * i + 1', 'i + k', 'order[i]', 'i / 2', 'j', near());
  const index = () => {
    if (shape === 'pivot') return chance(0.4) ? still : 'i';
    if (shape === 'mirror') return chance(0.4) ? `${limit} - ${pick('1 - i', 'i')}` : 'i';
    if (shape === 'mixed') return chance(0.4) ? odd() : near();
    return shape === 'offsets' || chance(0.2) ? near() : 'i';
  };
  const read = () => `${pick(a, a, b, b, c)}[${index()}]`;
  const value = () => pick(`${read()} + W[i]`, `${read()} * W[i] + ${read()}`, `${read()} * W[i]`);
  const store = () => `${pick(a, a, b, c)}[${shape === 'pivot' || chance(0.6) ? 'i' : index()}]`;
  const reuse = pick(0.05, 0.05, 0.05, 0.8);
  const statement = (number) => {
    const plain = `${store()} ${pick('=', '=', '+=')} ${value()};`;
    if (chance(0.1)) return [`if (W[i] > HALF) ${plain}`];
    if (chance(0.06)) return [`T t${number} = ${value()};`, `${store()} = t${number} + W[i];`];
    if (chance(reuse)) return [`x = ${value()};`, `${store()} = x + W[i];`];
    return [chance(0.1) ? `${plain} // A comment.` : plain];
  };
  const count = shape === 'offsets' ? pick(2, 2, 3, 4) : pick(1, 1, 2);
  const body = Array.from({ length: count }, (_, number) => statement(number)).flat();
  if (shape === 'sum') body.splice(0, chance(0.5) ? body.length : 0);
  if (shape === 'sum') {
    const best = `if (W[i] ${pick('>', '<', '>=')} x) { x = W[i]; last = i; }`;
    body.push(pick(`x += ${read()};`, `if (W[i] > HALF) x += ${read()};`, best));
  }
  if (shape === 'delay') {
    const [use, ...carry] = pick(
      [`${a}[i] = W[i] + x;`, `x = ${pick('W[i]', 'W[i + 1] * W[i]', read())};`],
      [`${a}[i] = x + y;`, ...pick(['y = x;', 'x = W[i];'], ['x = W[i];', 'y = x;'])],
      [`${a}[i] = ${pick('W', b)}[last] + W[i];`, 'last = i;'],
    );
    body.splice(0, chance(0.5) ? body.length : 0, use);
    body.push(...carry);
  }
  if (body.some((line) => line.includes('[j]'))) body.unshift(`j = ${near()};`);
  const header = pick(
    ...Array(5).fill(`for (${kernel.declare}i = ${first}; i < ${limit}; i++)`),
    `for (${kernel.declare}i = ${first}; i < ${limit}; i += 2)`,
    `for (${kernel.declare}i = k + ${first}; i < ${limit}; ++i)`,
    ...(kernel.isSigned
      ? [
          `for (${kernel.declare}i = ${limit} - 1; i >= ${first}; i--)`,
          `for (${kernel.declare}i = ${first}; i <= ${limit} - 1; i++)`,
        ]
      : []),
  );
  const loop = block(header, body, body.length > 1 || chance(0.5));
  kernel.hidesDependence = /\bk\b|order|i \/ 2|last|2 \* i[^]*\bn\b [-/]/.test(loop.join());
  return chance(0.15) ? block('if (k != 2)', loop, false) : loop;
}

function nest({ pick, chance }, kernel, [a, b], isFlat) {
  const limit = pick('n', 'n', 'ROWS');
  const [p, q] = isFlat ? [a, b] : ['P', 'Q'];
  const cell = (array, [row, column]) =>
    isFlat ? `${array}[(${row}) * ${limit} + ${column}]` : `${array}[${row}][${column}]`;
  const near = () => [shifted('j', pick(0, 0, -1, -1, 1)), shifted('i', pick(0, 0, 0, -1, 1))];
  const read = () => cell(pick(p, p, q), chance(0.08) ? ['i', 'j'] : near());
  const own = cell(p, ['j', 'i']);
  const body = pick(
    ...Array(4).fill([`${own} = ${read()} * W[i] + ${read()};`]),
    [`${own} += W[j];`, `${cell(q, ['j', 'i'])} = ${read()} * W[j];`],
    [`x = ${read()} * W[j];`, `${own} = x + C[i];`],
    [`C[i] += ${read()} * W[j];`],
    [`x += ${read()};`],
  );
  const end = isFlat && kernel.isSigned ? pick(`${limit} - 1`, limit) : limit;
  const range = pick(
    ...Array(4).fill(`1; j < ${end}`),
    `i; j < ${end}`,
    `i + 1; j < ${end}`,
    '1; j < i',
    '1; j <= i',
    '1; j < 7',
  );
  let inner = block(
    `for (${kernel.declare}j = ${range}; j++)`,
    body,
    body.length > 1 || chance(0.5),
  );
  if (chance(0.12))
    inner = block(`if (${pick('W[i] > HALF', `${cell(p, [pick('0', '1'), 'i'])} > HALF`)})`, inner);
  const other = () =>
    pick(
      'C[i] += W[i];',
      'C[i] = C[i - 1] + W[i];',
      `${cell(p, [pick('0', 'i', '2'), shifted('i', pick(0, 0, 1, -1))])} = W[i];`,
      'x = W[i];',
    );
  const all = [...(chance(0.2) ? [other()] : []), ...inner, ...(chance(0.2) ? [other()] : [])];
  const header = kernel.isSigned && chance(0.15) ? `${end} - 1; i >= 1; i--` : `1; i < ${end}; i++`;
  return block(
    `for (${kernel.declare}i = ${header})`,
    all,
    all.length > inner.length || chance(0.5),
  );
}

/**
 * A function named `kernel`. `hidesDependence` says that only the data or the arguments can tell whether
 * its iterations are independent, so that a promise of independence may be false with nobody at fault.
 */
export function kernelOf(seed) {
  const random = randomFrom(seed);
  const { pick, chance } = random;
  const type = pick('int', 'int', 'int', 'int', 'long', 'unsigned', 'size_t');
  const storage = pick('global', 'global', 'restrict', 'pointer');
  const isOldStyle = chance(0.2);
  const isNest = chance(0.3);
  const kernel = { isSigned: /^(?:int|long)$/.test(type), declare: isOldStyle ? '' : `${type} ` };
  const arrays = storage === 'global' ? ['A', 'B', 'C'] : ['a', 'b', 'c'];
  const loop = isNest
    ? nest(random, kernel, arrays, storage !== 'global')
    : singleLoop(random, kernel, arrays);
  const pointers = ['a', 'b', 'c'].map(
    (name) => `T *${storage === 'restrict' ? '__restrict ' : ''}${name}`,
  );
  const lines = block(`void kernel(int length, int offset, ${pointers.join(', ')})`, [
    `${type} n = ${kernel.isSigned ? 'length' : 'length < 0 ? 0 : length'}, k = offset;`,
    `${type} ${isOldStyle ? 'i = 0, ' : ''}j = 0, last = 3;`,
    'T x = W[1], y = W[2];',
    ...loop,
    ...(chance(0.7) ? ['left[0] = x, left[1] = y, left[2] = last;'] : []),
    ...(isOldStyle && chance(0.3) ? ['left[3] = i, left[4] = j;'] : []),
  ]);
  const { hidesDependence = false } = kernel;
  return {
    seed,
    text: `${lines.join('\n')}\n`,
    isNest,
    mayOverlap: storage === 'pointer',
    hidesDependence,
  };
}
