// Cutting a loop's text into statements and putting it together again, with its layout and comments.
import type { Node } from '@vscode/tree-sitter-wasm';
import { insertion, type Draft, type Edit } from '../syntax/draft.js';
import { childrenOf, field } from '../syntax/nodes.js';
import { replacing } from '../syntax/surround.js';

/** A statement, with the comments above it and the one behind it. */
export interface Statement {
  node: Node;
  start: number;
  end: number;
}

export interface Span {
  start: number;
  end: number;
}

export const spanOf = (node: Node): Span => ({ start: node.startIndex, end: node.endIndex });

/** The text of a span, with those of the edits that lie within it. */
export function textOf({ start, end }: Span, draft: Draft, edits: readonly Edit[] = []): string {
  return edits
    .filter((edit) => start <= edit.start && edit.end <= end)
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce(
      (text, edit) => text.slice(0, edit.start - start) + edit.text + text.slice(edit.end - start),
      draft.text.slice(start, end),
    );
}

/** Just past the comments that follow an offset on its line, if no code follows them. */
export function pastComment(offset: number, { text }: Draft): number {
  const comments = /(?:[ \t]*(?:\/\/[^\r\n]*|\/\*(?:(?!\*\/)[^])*\*\/))*(?=[ \t]*(?:\r?\n|$))/y;
  comments.lastIndex = offset;
  return offset + (comments.exec(text)?.[0].length ?? 0);
}

/** The statements directly in a loop's body. */
export function statementsOf(loop: Node, draft: Draft): Statement[] {
  const body = field(loop, 'body');
  if (!body) return [];
  const isBlock = body.type === 'compound_statement';
  const opening = isBlock ? body.startIndex + 1 : (body.previousSibling?.endIndex ?? 0);
  let from = pastComment(opening, draft);
  return (isBlock ? childrenOf(body) : [body]).map((node) => {
    const start = from + draft.text.slice(from, node.startIndex + 1).search(/\S/);
    from = pastComment(node.endIndex, draft);
    return { node, start, end: from };
  });
}

/** A line break, and the indentation of a node's line. */
export const lineBefore = (node: Node, draft: Draft): string =>
  draft.newline + draft.indentOf(node.startPosition.row);

/** What stands between two statements of a body. */
export function separatorOf(statements: readonly Statement[], draft: Draft): string {
  const startsLine = ({ start }: Statement): boolean =>
    /\n[ \t]*$/.test(draft.text.slice(Math.max(0, start - 200), start));
  const model = statements.find(startsLine);
  return model ? lineBefore(model.node, draft) : ' ';
}

/** Whether statements can change places without code ending up behind a `//`. */
export function areMovable(statements: readonly Statement[], draft: Draft): boolean {
  const endsLine = ({ end }: Statement): boolean =>
    /^[ \t]*\r?\n/.test(draft.text.slice(end, end + 200));
  const hasComment = ({ node, end }: Statement): boolean => end > node.endIndex;
  const isOnLines = statements.every(endsLine) && separatorOf(statements, draft) !== ' ';
  return isOnLines || !statements.some(hasComment);
}

/** A loop with a block for its body, but with only some of its statements. */
export function loopWith(
  loop: Node,
  kept: readonly Statement[],
  draft: Draft,
  edits: readonly Edit[] = [],
): string {
  const all = statementsOf(loop, draft);
  const inside = kept.map((statement, index) => {
    const before = kept[index - 1];
    const isNeighbour =
      before &&
      all.findIndex(({ start }) => start > before.start) ===
        all.findIndex(({ start }) => start === statement.start);
    const gap = isNeighbour
      ? draft.text.slice(before.end, statement.start)
      : separatorOf(all, draft);
    return (before ? gap : '') + textOf(statement, draft, edits);
  });
  return [
    textOf({ start: loop.startIndex, end: all[0]?.start ?? 0 }, draft, edits),
    ...inside,
    draft.text.slice(all.at(-1)?.end, loop.endIndex),
  ].join('');
}

/** Puts statements in a loop's place, in braces if only one may stand there. */
export function inPlaceOf(loop: Node, pieces: readonly string[], draft: Draft): Edit[] {
  const line = lineBefore(loop, draft);
  const { parent, previousSibling } = loop;
  const text = pieces.join(line);
  if (pieces.length === 1 || parent?.type === 'compound_statement') return [replacing(loop, text)];
  if (!parent || !previousSibling || previousSibling.endPosition.row === loop.startPosition.row)
    return [replacing(loop, `{ ${text} }`)];
  const end = pastComment(loop.endIndex, draft);
  const comment = draft.text.slice(loop.endIndex, end);
  return [
    insertion(previousSibling.endIndex, ' {'),
    { start: loop.startIndex, end, text: `${text}${comment}${lineBefore(parent, draft)}}` },
  ];
}
