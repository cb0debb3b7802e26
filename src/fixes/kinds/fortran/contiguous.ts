// Tells the compiler that an assumed-shape argument has no gaps between its elements.
//
// Before:
//     real, intent(inout) :: t(:)
// After:
//     real, intent(inout), contiguous :: t(:)
import { codeList } from '../../../support/prose.js';
import { fortranLoopAt, fortranPlaceOf } from '../../fortran/loop.js';
import { namesIn } from '../../fortran/source.js';
import { type Fix, type Miss, type Remedy, uncheckable } from '../../model.js';
import { insertion } from '../../syntax/draft.js';

export const contiguous: Fix = {
  name: 'contiguous',
  causes: [],
  alsoWhen: ({ toolchain }) => toolchain.language === 'fortran',
  prepares: true,
  make: edit,
};

function edit(miss: Miss): Remedy | undefined {
  const place = fortranPlaceOf(miss);
  if (!place) return undefined;
  const { source, head, unit, variables } = place;
  const { draft, rows, isFixed } = source;
  const used = (fortranLoopAt(place)?.body ?? [head]).flatMap(({ text }) => namesIn(text));
  const dummies = namesIn(
    /\b(?:subroutine|function)\s+\w+(.*)/.exec(unit[0]?.text ?? '')?.[1] ?? '',
  );
  const marked = unit
    .filter(({ text }) => text.startsWith('contiguous'))
    .flatMap(({ text }) => namesIn(text));
  const arrays = [...variables.values()].filter(
    ({ name, bounds, attributes }) =>
      used.includes(name) &&
      dummies.includes(name) &&
      !marked.includes(name) &&
      bounds[0]?.endsWith(':') &&
      !/allocatable|pointer|contiguous/.test(attributes),
  );
  if (arrays.length === 0) return undefined;
  const names = arrays.map(({ name }) => name);
  const edits = [...new Set(arrays.map(({ statement }) => statement))].map((statement) => {
    const own = arrays.filter((array) => array.statement === statement);
    const line = rows[statement.row] ?? '';
    const colons = line.search(/\s*::/);
    const word = /^\s*[A-Z]{4}/.test(line) ? 'CONTIGUOUS' : 'contiguous';
    const fits = colons >= 0 && line.length + 12 <= (isFixed ? 72 : 132);
    if (fits && own.length === own[0]?.companions.length)
      return insertion(draft.startOf(statement.row) + colons, `, ${word}`);
    const text = `${draft.indentOf(statement.row)}${word} :: ${own.map(({ name }) => name).join(', ')}`;
    return insertion(draft.startOf(statement.lastRow + 1), text + draft.newline);
  });
  return {
    title: `Declare ${codeList(names)} \`contiguous\``,
    promise:
      'Callers pass arrays without gaps. A section with gaps is copied in and out, which costs time. An interface block for this procedure must say the same.',
    promises: uncheckable('contiguity'),
    files: draft.with(edits),
  };
}
