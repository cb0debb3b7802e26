// Tells a Fortran compiler, with OpenMP's `simd`, that no iteration depends on another.
//
// Before:
//     do i = 1, n
// After:
//     !$omp simd reduction(+:s)
//     do i = 1, n
import { independent, independentLoopOf } from '../../fortran/independence.js';
import { type FortranLoop, isReadLater } from '../../fortran/loop.js';
import { namesIn, type Statement } from '../../fortran/source.js';
import { reordering } from '../../hints.js';
import { type Fix, type Miss, type Remedy, uncheckable } from '../../model.js';
import { type Edit, insertion } from '../../syntax/draft.js';

export const fortranSimd: Fix = {
  name: 'simd',
  causes: [],
  alsoWhen: ({ toolchain }) => toolchain.language === 'fortran',
  assertsIndependence: true,
  forces: true,
  make: edit,
};

function edit(miss: Miss): Remedy | undefined {
  const found = independentLoopOf(miss);
  if (!found) return undefined;
  const { loop, scalars } = found;
  const { source, head, directives } = loop;
  const { hasOpenMP, family, flags: given } = miss.toolchain;
  const sharing = directives.find(({ text }) => /^!\$omp (?:parallel\s*)?do\b/.test(text));
  const isCollapsed = loop.unit
    .slice(0, loop.unit.indexOf(head))
    .slice(-3)
    .some(({ text }) => /^!\$omp.*collapse/.test(text));
  if (directives.some(({ text }) => /simd|ivdep/.test(text)) || (isCollapsed && !sharing))
    return undefined;
  const unlisted = [...scalars].filter(([name]) => !namesIn(sharing?.text ?? '').includes(name));
  const clauses = unlisted.map(([name, role]) =>
    role === 'temporary' ? `lastprivate(${name})` : `reduction(${role}:${name})`,
  );
  if (sharing && clauses.length > 0) return undefined;
  // If the loop has no iteration, OpenMP leaves these variables undefined.
  const privates = [
    loop.counter,
    ...[...scalars.keys()].filter((name) => scalars.get(name) === 'temporary'),
  ];
  if (!sharing && privates.some((name) => isReadLater(name, loop))) return undefined;
  const edits = sharing
    ? merged(loop, sharing)
    : [source.directiveBefore(head, '!$omp', ['simd', ...clauses])];
  const flag = family === 'gcc' ? '-fopenmp-simd' : '-fopenmp';
  const flags = hasOpenMP || given.includes(flag) ? [] : [flag];
  // Flang has no flag for `simd` alone, and its `-fopenmp` would wake every other directive.
  if (flags.includes('-fopenmp') && /^\s*[!c*]\$/im.test(source.draft.text)) return undefined;
  const what = sharing
    ? "`simd` to the loop's OpenMP directive"
    : `\`${['!$omp simd', ...clauses.filter((each) => each.startsWith('red'))].join(' ')}\``;
  const hasSum = [...scalars.values()].includes('+');
  return {
    title: `Add ${what}${flags.length > 0 ? `, with \`${flag}\`` : ''}`,
    promise: hasSum ? `${independent.promise} ${reordering}` : independent.promise,
    promises: [...independent.promises, ...(hasSum ? uncheckable('rounding') : [])],
    files: source.draft.with(edits),
    flags,
  };
}

/** The directive that ends the loop, if there is one, must name the same construct. */
function merged({ source, unit, last }: FortranLoop, sharing: Statement): Edit[] {
  const next = unit[unit.indexOf(last) + 1];
  const isEnd = next && /^!\$omp end\s*(?:parallel\s*)?do\b/.test(next.text);
  return [sharing, ...(isEnd ? [next] : [])].map(({ row }) => {
    const start = /^.*?do\b/i.exec(source.rows[row] ?? '')?.[0] ?? '';
    return insertion(
      source.draft.startOf(row) + start.length,
      start.endsWith('DO') ? ' SIMD' : ' simd',
    );
  });
}
