// Swaps two Fortran loops, so that the inner one runs along the first subscript.
//
// Before:
//     do i = 1, n
//       do j = 2, m
//         a(i, j) = a(i, j - 1) + b(i, j)
// After:
//     do j = 2, m
//       do i = 1, n
//         a(i, j) = a(i, j - 1) + b(i, j)
import {
  assignmentsIn,
  fortranLoopAt,
  fortranPlaceOf,
  isReadLater,
  referencesIn,
  scalarsIn,
  type Assignment,
  type FortranLoop,
  type Reference,
} from '../../fortran/loop.js';
import { namesIn } from '../../fortran/source.js';
import { type Fix, type Miss, noPromise, type Remedy } from '../../model.js';
import type { Edit } from '../../syntax/draft.js';

export const fortranInterchange: Fix = {
  name: 'interchange',
  causes: [],
  alsoWhen: ({ toolchain }) => toolchain.language === 'fortran',
  improvesVectorized: true,
  make: edit,
};

const pure =
  /^(?:if|elseif|[dc]?(?:abs|sqrt|exp|log|a?sin|a?cos|a?tan|sign)|[ad]?(?:min|max)1?|mod|real|dble|int|merge)$/;

function edit(miss: Miss): Remedy | undefined {
  const inner = fortranLoopAt(fortranPlaceOf(miss));
  const head = inner?.unit[inner.unit.indexOf(inner.head) - 1];
  const outer = head && fortranLoopAt({ ...inner, head });
  if (!outer || outer.directives.length > 0) return undefined;
  const isPerfect = outer.body.every((each) => each.row <= inner.last.row);
  const references = inner.body
    .flatMap(({ text }) => referencesIn(text))
    .filter(({ name }) => !pure.test(name));
  const along = ({ counter }: FortranLoop): number =>
    references.filter(
      ({ subscripts: [first = '', ...rest] }) =>
        rest.length > 0 && namesIn(first).includes(counter),
    ).length;
  if (!isPerfect || along(outer) <= along(inner) || !isLegal(outer, inner, references))
    return undefined;
  const [above, below] = [controlOf(outer), controlOf(inner)];
  if (!above || !below) return undefined;
  const width = inner.source.isFixed ? 72 : 132;
  if (Math.max(above.column + below.text.length, below.column + above.text.length) > width)
    return undefined;
  return {
    title: `Swap the loops over \`${outer.counter}\` and \`${inner.counter}\``,
    promise: noPromise,
    promises: [],
    files: inner.source.draft.with([
      { ...above, text: below.text },
      { ...below, text: above.text },
    ]),
  };
}

/** The `i = 1, n` of a header that stands on one line. */
function controlOf({
  source,
  head,
  counter,
}: FortranLoop): (Edit & { column: number }) | undefined {
  const line = source.rows[head.row]?.slice(0, source.isFixed ? 72 : undefined) ?? '';
  const found = new RegExp(`\\b${counter}\\s*=[^!]*[^!\\s]`, 'i').exec(line);
  if (!found || head.lastRow !== head.row) return undefined;
  const start = source.draft.startOf(head.row) + found.index;
  return { start, end: start + found[0].length, text: found[0], column: found.index };
}

function isLegal(
  outer: FortranLoop,
  inner: FortranLoop,
  references: readonly Reference[],
): boolean {
  const { variables, unit, body } = inner;
  const assignments = assignmentsIn(body);
  const scalars = assignments && scalarsIn(inner, assignments);
  if (!scalars || [...scalars.values()].some((role) => role !== 'temporary')) return false;
  const counters = [outer.counter, inner.counter];
  const changing = [...counters, ...assignments.map(({ name }) => name)];
  const isRectangle = [outer, inner].every(
    ({ range }) =>
      range.length === 2 && !namesIn(range.join()).some((name) => changing.includes(name)),
  );
  // Anything else may be a function with effects, or another name for an array that is written.
  const isOwnArray = ({ name }: Reference): boolean => {
    const variable = variables.get(name);
    return (
      variable !== undefined &&
      variable.bounds.length > 0 &&
      !/pointer|target/.test(variable.attributes)
    );
  };
  const hasAliases = unit.some(({ text }) => /^(?:equivalence|associate)\b/.test(text));
  const stores = assignments.filter(({ subscripts }) => subscripts.length > 0);
  // An array that is named without subscripts, as in a call of an intrinsic, is read whole.
  const mentions = body.flatMap(({ text }) => namesIn(text));
  const isReadWhole = stores.some(
    ({ name }) =>
      mentions.filter((each) => each === name).length >
      references.filter((each) => each.name === name).length,
  );
  return (
    isRectangle &&
    !hasAliases &&
    !isReadWhole &&
    references.every(isOwnArray) &&
    // If one loop has no iteration, the other's counter ends up differently.
    !counters.some((counter) => isReadLater(counter, outer)) &&
    stores.every((store) =>
      references.every(
        (other) => other.name !== store.name || keepsOrder(store, other, counters, changing),
      ),
    )
  );
}

/** A swap reverses two accesses only if one is earlier in one loop and later in the other. */
function keepsOrder(
  store: Assignment,
  other: Reference,
  counters: readonly string[],
  changing: readonly string[],
): boolean {
  const offsetOf = (subscript = '', counter: string): number => {
    const found = new RegExp(`^${counter}([-+]\\d+)?$`).exec(subscript);
    return found ? Number(found[1] ?? 0) : NaN;
  };
  const [first = NaN, second = NaN] = counters.map((counter) =>
    store.subscripts
      .map((each, index) => offsetOf(each, counter) - offsetOf(other.subscripts[index], counter))
      .find((gap) => !Number.isNaN(gap)),
  );
  const isSteady = [...store.subscripts, ...other.subscripts].every((each) =>
    namesIn(each).every((name) => counters.includes(name) || !changing.includes(name)),
  );
  return isSteady && (first === 0 || second === 0 || first * second > 0);
}
