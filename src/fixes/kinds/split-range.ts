// Splits a loop's range where one access passes another, so that no part depends on itself.
//
// Before:
//     for (int k = 0; k < 1000; k++)
//       a[k] = a[500] + b[k];
// After:
//     for (int k = 0; k < 500; k++)
//       a[k] = a[500] + b[k];
//     a[500] = a[500] + b[500];
//     for (int k = 501; k < 1000; k++)
//       a[k] = a[500] + b[k];
import type { Node } from '@vscode/tree-sitter-wasm';
import { uniqueBy } from '../../support/collections.js';
import { meet } from '../dependences/affine.js';
import { isCarried, isOnScalar, type Dependence } from '../dependences/graph.js';
import { codeOf, plus, type Polynomial } from '../dependences/polynomial.js';
import type { Proof } from '../dependences/proof.js';
import { Range } from '../rewrites/range.js';
import { rewriting } from '../rewrites/remedy.js';
import { inPlaceOf, lineBefore } from '../rewrites/text.js';
import type { Draft } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { scalarRoles } from '../syntax/scalars.js';

/** Clang does not work out by itself that two accesses which move towards each other never meet. */
const pragma = '#pragma clang loop vectorize(assume_safety)';

export const splitRange = rewriting('split-range', (parsed, proof) => {
  const { loop, draft, counter, toolchain } = parsed;
  const range = Range.of(parsed, proof);
  if (!range) return undefined;
  const middles = range.crossings().flatMap((sum) => proof.values.quotient(plus(sum, 1), 2) ?? []);
  const pivots = range.pivots();
  const [cut, ...others] = uniqueBy<Polynomial>([...pivots, ...middles], codeOf);
  if (!cut || others.length > 0 || !range.canCutAt(cut)) return undefined;
  // The first iteration is for `peel` to take off.
  if (codeOf(cut) === codeOf(range.first)) return undefined;
  const title = `Split the range at \`${counter?.name} = ${codeOf(cut)}\``;
  if (pivots.length === 0) {
    const halves = [range.before(cut), range.from(cut)];
    const isTold =
      toolchain.family === 'llvm' && startsLine(loop, draft) && areIndependent(cut, parsed, proof);
    const pieces = isTold ? halves.map((half) => pragma + lineBefore(loop, draft) + half) : halves;
    return {
      title: isTold ? `${title}, and tell clang that the halves have no dependence` : title,
      edits: inPlaceOf(loop, pieces, draft),
      standIns: [0, 1],
    };
  }
  const pivot = range.at(cut);
  const isLast = range.endsBy(plus(cut, 1));
  const pieces = [range.before(cut), pivot.text, ...(isLast ? [] : [range.from(plus(cut, 1))])];
  const standIns = isLast ? [0] : [0, pivot.isLoop ? 2 : 1];
  return { title, edits: inPlaceOf(loop, pieces, draft), standIns };
});

const startsLine = ({ startPosition: { row, column } }: Node, draft: Draft): boolean =>
  draft.indentOf(row).length === column;

/** The pragma also lets sums be reordered and guarded loads be made, so the loop may have neither. */
function areIndependent(cut: Polynomial, parsed: ParsedLoop, proof: Proof): boolean {
  const { levels, accesses, dependences, values, variables } = proof;
  const isPlain =
    scalarRoles(parsed).every(({ kind }) => kind === 'temporary') &&
    !accesses.some((each) => each.isConditional);
  const halves = levels.flatMap((level) => [
    [{ ...level, last: plus(cut, -1) }],
    [{ ...level, first: cut }],
  ]);
  const isGone = (dependence: Dependence): boolean => {
    const { source, sink } = dependence;
    const declaration = variables.declarationOf(source.root);
    if (isOnScalar(dependence))
      return (
        declaration?.shape === 'plain' &&
        source.name === source.root.text &&
        !variables.escapes(declaration)
      );
    return halves.every(
      (half) =>
        meet({ ...source, levels: half }, { ...sink, levels: half }, ['<'], values.facts) ===
        'refuted',
    );
  };
  return isPlain && dependences.filter(isCarried).every(isGone);
}
