// Writes plans as one source, and notes the line of every loop and of every body's work.
import { c, cpp } from './write-c.js';
import { fortran } from './write-fortran.js';

export const languages = { c, cpp, fortran };

/**
 * Gives `{ text, nests }`. A nest has `loops`, the outermost first. Each has its `line`, its constant
 * `trips` or 0, and its `leaves`: the innermost loops that it holds or is. A leaf has its `body`,
 * the lines of its `work`, and its `chain` of loops.
 */
export function writeNests(plans, language) {
  const lines = [...language.prelude];
  const add = (text) => lines.push(text);
  const nests = plans.map((plan) => {
    const first = lines.length + 1;
    const loops = writeNest(plan, language, add);
    return { plan, loops, first, last: lines.length };
  });
  return { text: `${lines.join('\n')}\n`, nests };
}

function writeNest(plan, language, add) {
  const { depth, leaves, parallel, isGuarded, hasTail } = plan;
  const hasSum = leaves[0].body === 'sum';
  // A tail stores each row's own sum. Without one the sum runs over the whole nest.
  const reduction = hasSum && !hasTail ? ' reduction(+:s)' : '';
  const words = language.wordsFor(plan);
  const helperLine = words.begin(add);
  if (parallel) {
    const own = language.isFortran && hasSum && hasTail ? ' private(s)' : '';
    const sharing = `${parallel.copiesScalars ? ` firstprivate(${words.scalars})` : ''}${own}`;
    const clauses = [
      depth === 1 && leaves[0].isSimd ? ' simd' : '',
      parallel.schedule && ` schedule(${parallel.schedule})`,
      parallel.collapses ? ' collapse(2)' : '',
      reduction,
    ].join('');
    if (parallel.isSplit) words.openRegion(add, sharing);
    words.directive(
      add,
      parallel.isSplit ? words.share + clauses : `parallel ${words.share}${clauses}${sharing}`,
    );
  }
  const outer = ['k', 'j']
    .slice(3 - depth)
    .map((counter) => ({ line: words.open(add, counter), trips: 0 }));
  if (hasSum && hasTail) words.startSum(add);
  if (isGuarded) words.openGuard(add);
  const inner = leaves.map((leaf, position) => {
    const isShared = depth === 1 && parallel;
    if (leaf.isSimd && !isShared)
      words.directive(add, `simd${leaf.body === 'sum' ? ' reduction(+:s)' : ''}`);
    const { line, work } = words.leaf(add, leaf, position);
    const loop = { line, trips: leaf.trips, body: leaf.body };
    return Object.assign(loop, {
      work: leaf.body === 'helper' ? [helperLine[position]] : work,
      leaves: [loop],
      chain: [...outer, loop],
    });
  });
  if (isGuarded) words.closeGuard(add);
  if (hasTail) words.tail(add, hasSum);
  for (const loop of outer) {
    loop.leaves = inner;
    words.close(add);
  }
  if (parallel && parallel.isSplit) words.closeRegion(add);
  words.end(add);
  return [...outer, ...inner];
}
