// Puts statements before and after a loop, in its author's layout.
import type { Node } from '@vscode/tree-sitter-wasm';
import { directivesOf } from './directives.js';
import { type Draft, type Edit, insertion } from './draft.js';
import { enclosing, field, nodesIn } from './nodes.js';

/** `wanted`, with underscores added until neither the source nor `taken` has it. */
export function unusedName(wanted: string, draft: Draft, taken: readonly string[] = []): string {
  let name = wanted;
  while (taken.includes(name) || new RegExp(`\\b${name}\\b`).test(draft.text)) name += '_';
  return name;
}

/** A name for a local that stands for some code, made of its words: `p_i` for `p[i]`. */
export function localNameFor(
  { text }: { text: string },
  draft: Draft,
  taken: readonly string[] = [],
): string {
  const words = text.replace(/^this->/, '').match(/\w+/g) ?? [];
  const whole = words.length > 1 ? words.join('_') : `local_${words.join('')}`;
  return unusedName(
    (whole.length > 24 ? words.slice(-2).join('_') : whole)
      .replace(/_+/g, '_')
      .replace(/^(?=\d)/, 'at_'),
    draft,
    taken,
  );
}

/** A node as the source has it, with its comments. */
export const sourceOf = (node: Node, draft: Draft): string =>
  draft.text.slice(node.startIndex, node.endIndex);

export const replacing = (node: Node, text: string): Edit => ({
  start: node.startIndex,
  end: node.endIndex,
  text,
});

/** The first row of a statement's directives, or of an `#if` that holds only them. */
export function leadRowOf(statement: Node, draft: Draft): number {
  const own = statement.startPosition.row;
  const first = directivesOf(statement, draft)[0];
  let lead = own;
  let open = 0;
  for (let row = own - 1; (draft.kinds[row] ?? 'code') !== 'code'; row--) {
    const line = draft.lines[row] ?? '';
    if (/^\s*#\s*endif/.test(line)) open++;
    else if (/^\s*#\s*if/.test(line) && --open < 0) break;
    else if (/^\s*#\s*el/.test(line) && open === 0) break;
    if (open === 0 && first && draft.startOf(lead) > first.start) lead = row;
  }
  return lead;
}

/** Whether a `break`, `return`, `goto` or `throw` may leave the loop. */
export function mayLeave(loop: Node): boolean {
  const isBreakable = ({ type }: Node): boolean => /^(?:for|while|do|switch)_/.test(type);
  const labels = nodesIn(loop, 'labeled_statement').map((each) => field(each, 'label')?.text);
  const jumps = ['break', 'return', 'goto', 'throw'].map((word) => `${word}_statement`);
  return nodesIn(loop, ...jumps).some((jump) => {
    if (jump.type === 'goto_statement') return !labels.includes(field(jump, 'label')?.text);
    const stops = (outer: Node): boolean =>
      outer.equals(loop) ||
      (jump.type === 'break_statement' ? isBreakable(outer) : outer.type === 'lambda_expression');
    return enclosing(jump).find(stops)?.equals(loop);
  });
}

/** Undefined for a loop that shares its lines. One that is another statement's whole body gets braces. */
export function surround(
  loop: Node,
  draft: Draft,
  before: readonly string[],
  after: readonly string[] = [],
): Edit[] | undefined {
  const { row, column } = loop.startPosition;
  const { parent, previousSibling: opening } = loop;
  const indent = draft.indentOf(row);
  const rest = draft.lines[loop.endPosition.row]?.slice(loop.endPosition.column) ?? '';
  if (indent.length !== column || rest.trim() !== '' || !parent) return undefined;
  const linesOf = (texts: readonly string[]): string =>
    texts.map((text) => indent + text + draft.newline).join('');
  const start = draft.startOf(leadRowOf(loop, draft));
  const end = draft.startOf(loop.endPosition.row + 1);
  const edits = [insertion(start, linesOf(before)), insertion(end, linesOf(after))];
  if (parent.type === 'compound_statement') return edits;
  if (!opening || !/^(?:for|while|if|else)_/.test(parent.type)) return undefined;
  const closing = `${draft.indentOf(parent.startPosition.row)}}${draft.newline}`;
  return [
    insertion(opening.endIndex, ' {'),
    insertion(start, linesOf(before)),
    insertion(end, linesOf(after) + closing),
  ];
}
