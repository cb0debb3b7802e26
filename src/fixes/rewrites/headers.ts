// The headers of two nested loops in the other order, for the same pairs of counters.
import type { Node } from '@vscode/tree-sitter-wasm';
import { implies } from '../dependences/constraints.js';
import type { LoopLevel } from '../dependences/nest.js';
import { codeOf, minus, namesIn, numberOf, plus, variable } from '../dependences/polynomial.js';
import type { Proof } from '../dependences/proof.js';
import { typeOf } from '../dependences/variables.js';
import type { Draft, Edit } from '../syntax/draft.js';
import { contains, field, nodesIn, operatorOf, usesIn } from '../syntax/nodes.js';
import { replacing } from '../syntax/surround.js';
import { textOf, type Span } from './text.js';

interface Nested {
  outer: LoopLevel;
  inner: LoopLevel;
  guard: Node | undefined;
}

/** From the keyword to the closing parenthesis. */
function headOf(statement: Node): Span {
  const body = field(statement, 'body') ?? field(statement, 'consequence');
  return { start: statement.startIndex, end: body?.previousSibling?.endIndex ?? 0 };
}

/** Undefined where the inner header could not stand outside. */
export function swappedHeaders(nested: Nested, proof: Proof, draft: Draft): Edit[] | undefined {
  const { outer, inner, guard } = nested;
  const mentions = (node: Node | undefined, level: LoopLevel): boolean =>
    usesIn(node).some(({ text }) => text === level.header?.counter.text);
  const partsOf = ({ header }: LoopLevel): (Node | undefined)[] => [
    header?.start,
    header?.end?.bound,
    header?.stride,
  ];
  // The inner counter would hide a variable of its name from these.
  if ([...partsOf(outer), field(guard, 'condition')].some((part) => mentions(part, inner)))
    return undefined;
  if (!canRunEarly(nested, proof)) return undefined;
  const bounds = partsOf(inner).some((part) => mentions(part, outer))
    ? triangle(nested, proof)
    : [];
  if (!bounds) return undefined;
  const heads = [outer.loop, ...(guard ? [guard] : []), inner.loop].map(headOf);
  return heads.map((head, index) => ({
    ...head,
    text: textOf(heads.at(index - 1) ?? head, draft, bounds),
  }));
}

/** The inner header now runs even if the outer loop or the guard does not, so it must not fault. */
function canRunEarly({ outer, inner }: Nested, { accesses }: Proof): boolean {
  const readsOf = ({ loop }: LoopLevel): typeof accesses =>
    accesses.filter(({ node }) => contains(loop, node) && node.endIndex <= headOf(loop).end);
  const isSafe = ({ root, name, indices }: (typeof accesses)[number]): boolean =>
    indices.length === 0 &&
    (!name.includes('->') ||
      (name.split('->').length === 2 &&
        readsOf(outer).some((other) => other.name.startsWith(`${root.text}->`))));
  const divisions = nodesIn(inner.loop, 'binary_expression').filter(
    (node) => node.endIndex <= headOf(inner.loop).end && /^[/%]$/.test(operatorOf(node)),
  );
  return (
    readsOf(inner).every(isSafe) &&
    divisions.every((node) => field(node, 'right')?.type === 'number_literal')
  );
}

/** New bounds where one of the inner loop's is the outer counter plus a number. */
function triangle({ outer, inner }: Nested, { values, variables }: Proof): Edit[] | undefined {
  const [ours, theirs] = [outer.header, inner.header];
  if (!ours?.start || !ours.end || !theirs?.start || !theirs.end || !values.of(ours.start))
    return undefined;
  if (!outer.first || !outer.last || !inner.first || !inner.last) return undefined;
  const [one, other] = [ours, theirs].map(({ counter }) => variables.declarationOf(counter));
  const names = [outer.first, outer.last, inner.first, inner.last].flatMap(namesIn);
  const isSigned = names.every(
    (name) => name === outer.counter || values.signs.get(name) === 'signed',
  );
  if (!one || !other || typeOf(one) !== typeOf(other) || variables.signOf(one) !== 'signed')
    return undefined;
  if (!isSigned || outer.step !== 1 || inner.step !== 1) return undefined;

  const [i, j] = [ours.counter.text, theirs.counter.text];
  const [fromDiagonal, toDiagonal] = [inner.first, inner.last].map((bound) =>
    numberOf(minus(bound, variable(outer.counter))),
  );
  // Each case needs the diagonal to be the tighter bound, so that no minimum or maximum is called for.
  if (fromDiagonal !== undefined && !inner.last.has(outer.counter)) {
    if (!implies(values.facts, plus(minus(outer.last, inner.last), fromDiagonal))) return undefined;
    const end =
      fromDiagonal > 0
        ? `< ${codeOf(plus(variable(j), 1 - fromDiagonal))}`
        : `<= ${codeOf(plus(variable(j), -fromDiagonal))}`;
    return [
      replacing(theirs.start, codeOf(plus(outer.first, fromDiagonal))),
      replacing(ours.end.condition, `${i} ${end}`),
    ];
  }
  if (toDiagonal === undefined || inner.first.has(outer.counter)) return undefined;
  if (!implies(values.facts, plus(minus(inner.first, outer.first), -toDiagonal))) return undefined;
  return [
    replacing(theirs.end.condition, `${j} < ${codeOf(plus(outer.last, toDiagonal + 1))}`),
    replacing(ours.start, codeOf(plus(variable(j), -toDiagonal))),
  ];
}
