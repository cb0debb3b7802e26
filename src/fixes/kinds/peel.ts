// Takes the first iterations out of a loop, where only they differ from the rest: the first one writes
// an element that all read, or a variable holds a value from the iteration before.
//
// Before:
//     for (int i = 0; i < 100; i++) {
//       a[i] = b[i] + b[left];
//       left = i;
//     }
// After:
//     a[0] = b[0] + b[left];
//     for (int i = 1; i < 100; i++) {
//       left = i - 1;
//       a[i] = b[i] + b[left];
//     }
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique, uniqueBy } from '../../support/collections.js';
import { isCarried, isOnScalar } from '../dependences/graph.js';
import type { Access } from '../dependences/nest.js';
import { codeOf, plus, variable } from '../dependences/polynomial.js';
import type { Proof } from '../dependences/proof.js';
import { initializerOf, typeOf } from '../dependences/variables.js';
import { numberIn } from '../rewrites/order.js';
import { Range, substitutions } from '../rewrites/range.js';
import { rewriting } from '../rewrites/remedy.js';
import { inPlaceOf, separatorOf, spanOf, statementsOf, textOf } from '../rewrites/text.js';
import { insertion, type Edit } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { contains, field, operatorOf, withoutParentheses } from '../syntax/nodes.js';

/** A variable holds what `value` was `lag` iterations ago. */
interface Delayed {
  value: Node;
  lag: number;
}

const mostLag = 3;

export const peel = rewriting('peel', (parsed, proof) => {
  const { loop, draft, counter } = parsed;
  const range = Range.of(parsed, proof);
  if (!range || !counter) return undefined;
  const statements = statementsOf(loop, draft);
  const [lines, removals]: [string[], Edit[]] = [[], []];
  let count = Number(range.pivots().some((pivot) => codeOf(pivot) === codeOf(range.first)));
  for (const read of uniqueBy(carriedReads(proof), ({ name }) => name)) {
    const delayed = delayOf(read, parsed, proof);
    if (!delayed) continue;
    const earlier = plus(variable(counter.name), -delayed.lag);
    const edits = substitutions(delayed.value, counter.name, earlier, proof);
    lines.push(`${read.name} = ${textOf(spanOf(delayed.value), draft, edits)};`);
    removals.push(...removalOf(read, parsed, proof));
    count = Math.max(count, delayed.lag);
  }
  const cut = plus(range.first, count);
  const [top] = statements;
  if (count === 0 || !top || !range.canCutAt(cut) || range.endsBy(cut)) return undefined;
  const separator = separatorOf(statements, draft);
  const restored = insertion(top.start, lines.map((line) => line + separator).join(''));
  const peeled =
    count === 1 ? range.at(range.first, removals) : { text: range.before(cut), isLoop: true };
  return {
    title: count === 1 ? 'Peel the first iteration' : `Peel the first ${count} iterations`,
    edits: inPlaceOf(loop, [peeled.text, range.from(cut, [restored, ...removals])], draft),
    standIns: [Number(peeled.isLoop)],
  };
});

/** The reads of scalars that come before any write in their iteration. */
function carriedReads({ dependences, accesses }: Proof): Access[] {
  return unique(
    dependences.filter((each) => isCarried(each) && isOnScalar(each)).map(({ sink }) => sink),
  ).filter(
    (read) =>
      !read.isWrite &&
      !accesses.some(
        ({ name, isWrite, order }) => isWrite && name === read.name && order < read.order,
      ),
  );
}

/** Takes out the assignment that handed a value on, if nothing reads that value any more. */
function removalOf(read: Access, { loop, draft }: ParsedLoop, proof: Proof): Edit[] {
  const { accesses, variables } = proof;
  const last = accesses.findLast(({ name }) => name === read.name);
  if (!last?.isWrite || !variables.isDeadAfter(variables.declarationOf(read.root), loop)) return [];
  const statements = statementsOf(loop, draft);
  const number = numberIn(statements, last);
  const [before, own] = [statements[number - 1], statements[number]];
  const hasComment = own && textOf(own, draft) !== own.node.text;
  return before && own && !hasComment ? [{ start: before.end, end: own.end, text: '' }] : [];
}

/** Follows a scalar through copies, to an expression that the loop's stores cannot change. */
function delayOf(read: Access, parsed: ParsedLoop, proof: Proof, depth = 0): Delayed | undefined {
  const { accesses, variables, dependences } = proof;
  const [write, ...others] = accesses.filter(({ name, isWrite }) => isWrite && name === read.name);
  const declaration = variables.declarationOf(read.root);
  if (!write || others.length > 0 || write.isConditional || depth > 8) return undefined;
  if (declaration?.shape !== 'plain' || read.name !== read.root.text) return undefined;
  const assignment = write.node.parent ?? undefined;
  const isStatement =
    assignment?.parent?.parent?.equals(parsed.body) && operatorOf(assignment) === '=';
  const given = write.node.equals(declaration.name)
    ? initializerOf(declaration)
    : isStatement
      ? field(assignment, 'right')
      : undefined;
  if (!given || given.type.endsWith('_list') || parsed.body.type !== 'compound_statement')
    return undefined;
  const value = withoutParentheses(given);
  const lag = Number(write.order > read.order);
  const parts = accesses.filter(({ node }) => contains(value, node));
  const isChanged = (part: Access): boolean =>
    part.isWrite || dependences.some(({ source, sink }) => source === part || sink === part);
  if (!parts.some(isChanged)) return { value, lag };

  // A copy between two types would round, and the value would then skip that.
  const copied = parts.find(({ node, shape }) => node.equals(value) && shape === '');
  const source = copied && variables.declarationOf(copied.root);
  if (!copied || !source || typeOf(source) !== typeOf(declaration)) return undefined;
  const further = delayOf(copied, parsed, proof, depth + 1);
  return further && further.lag + lag <= mostLag
    ? { ...further, lag: further.lag + lag }
    : undefined;
}
