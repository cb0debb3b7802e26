// A seeded generator of loop nests, as plans that no language is yet chosen for.
// Every innermost body divides, and nothing else does, so its work can be found in machine code.

/** Mulberry32. */
function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), 1 | state);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

const bodies = [
  ...['map', 'map', 'map', 'sum', 'sum', 'sum', 'helper'],
  ...['recurrence', 'guarded', 'switched', 'exit', 'call', 'gather', 'strided', 'copy'],
];
const schedules = [
  '',
  '',
  '',
  'static',
  'static, 8',
  'dynamic',
  'dynamic, 16',
  'guided',
  'runtime',
];
const dependent = new Set(['recurrence', 'switched', 'exit', 'call']);

/** `count` plans. The same seed gives the same plans. */
export function planNests(seed, count, { isFortran, isFlang }) {
  const random = randomFrom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const chance = (share) => random() < share;
  const planLeaf = (choices) => {
    const body = pick(choices);
    const forms = ['do', 'do', 'do'];
    if (isFortran && ['map', 'guarded', 'gather'].includes(body)) forms.push('concurrent');
    if (isFortran && ['map', 'sum'].includes(body)) forms.push('array', 'array');
    const form = pick(forms);
    const isSimd = form === 'do' && !dependent.has(body) && chance(0.2);
    return { body, form, isSimd, trips: pick([0, 0, 0, 0, 0, body === 'copy' ? 16 : 3, 200]) };
  };
  return Array.from({ length: count }, (_, index) => {
    const depth = pick([1, 1, 2, 2, 2, 3]);
    const leaves = [planLeaf(bodies)];
    if (depth > 1 && chance(0.25)) leaves.push(planLeaf(bodies.filter((body) => body !== 'sum')));
    const [{ body, form, isSimd }] = leaves;
    const isGuarded = depth > 1 && chance(0.15);
    const hasTail = depth > 1 && chance(0.4);
    const canShareLeaf = form === 'do' && (body === 'call' || !dependent.has(body));
    const isPerfect = leaves.length === 1 && !isGuarded && !hasTail;
    const canCollapse = depth === 3 || (depth === 2 && isPerfect && canShareLeaf && !isSimd);
    const parallel = (depth > 1 || canShareLeaf) &&
      chance(0.85) && {
        schedule: pick(schedules),
        collapses: canCollapse && chance(0.3),
        isSplit: chance(0.2),
        copiesScalars: chance(0.4),
      };
    // flang 19 crashes on `do concurrent` in a parallel region.
    for (const leaf of leaves)
      if (isFlang && parallel && leaf.form === 'concurrent') leaf.form = 'do';
    // Arrays are `apart` by a promise, or `loose`: plain pointers in C, any strides in Fortran.
    const arrays = pick(['apart', 'loose']);
    const type = pick(['float', 'double']);
    return {
      name: `nest${index}`,
      index,
      depth,
      leaves,
      isGuarded,
      hasTail,
      parallel,
      arrays,
      type,
    };
  });
}
