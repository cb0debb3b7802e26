// The pragmas around a loop, and where another one goes.
import type { Node } from '@vscode/tree-sitter-wasm';
import { insertion, type Draft, type Edit } from './draft.js';
import { enclosing } from './nodes.js';

export interface Directive {
  start: number;
  /** From `start`, without comments, and with its continuation lines. */
  text: string;
}

const isFirstOnLine = (node: Node, draft: Draft): boolean =>
  draft.code.slice(draft.startOf(node.startPosition.row), node.startIndex).trim() === '';

/** Those between a statement and the code before it. */
export function directivesOf(node: Node, draft: Draft): Directive[] {
  const { lines, kinds } = draft;
  const directives: Directive[] = [];
  if (!isFirstOnLine(node, draft)) return [];
  for (let last = node.startPosition.row - 1; (kinds[last] ?? 'code') !== 'code'; last--) {
    if (kinds[last] !== 'directive') continue;
    let first = last;
    while (/\\\s*$/.test(lines[first - 1] ?? '')) first--;
    const text = lines.slice(first, last + 1).join('\n');
    directives.unshift({ start: draft.startOf(first), text: text.trimEnd() });
    last = first;
  }
  return directives;
}

/** The words of an OpenMP directive up to its first clause. */
const construct =
  /^\s*#\s*pragma\s+omp(?:[\s\\]+(?:target|teams|distribute|parallel|masked|master|for|taskloop|loop|simd)\b)+/;

/** Such as `#pragma omp parallel for`; empty for any other directive. */
export const constructOf = ({ text }: Directive): string => construct.exec(text)?.[0] ?? '';

/** The OpenMP directive that shares out this loop's iterations. */
export function workSharingOf(loop: Node, draft: Draft): Directive | undefined {
  const nest = [loop, ...enclosing(loop).filter(({ type }) => type === 'for_statement')];
  const all = nest
    .flatMap((each, depth) =>
      directivesOf(each, draft).filter(({ text }) => {
        return depth < Number(/\bcollapse\s*\(\s*(\d+)/.exec(text)?.[1] ?? 1);
      }),
    )
    .filter((directive) => /\b(?:for|taskloop|distribute|loop|simd)$/.test(constructOf(directive)));
  return forHost(all);
}

/** Under `#if`, a loop may have one directive for an accelerator and one for the host, whose remarks we read. */
const forHost = (directives: readonly Directive[]): Directive | undefined =>
  directives.find((directive) => !/\btarget\b/.test(constructOf(directive))) ?? directives[0];

/** The innermost parallel region around a loop, which may be the loop itself. */
export function regionOf(
  loop: Node,
  draft: Draft,
): { node: Node; directive: Directive } | undefined {
  for (const node of [loop, ...enclosing(loop).filter(({ type }) => type.endsWith('_statement'))]) {
    const directive = forHost(
      directivesOf(node, draft).filter((d) => /\bparallel\b/.test(constructOf(d))),
    );
    if (directive) return { node, directive };
  }
  return undefined;
}

/** The variables that the clauses with these names list. */
export function listedIn({ text }: Directive, clauses: string): string[] {
  const lists = text.matchAll(new RegExp(`\\b(?:${clauses})\\s*\\((?:[^():]*:)?([^()]*)\\)`, 'g'));
  return [...lists].flatMap(([, list = '']) => list.match(/[A-Za-z_]\w*/g) ?? []);
}

export const appended = ({ start, text }: Directive, clauses: string): Edit =>
  insertion(start + text.length, clauses);

/** Puts a pragma on a line of its own before a loop. `isOutermost` puts it above the loop's others. */
export function pragmaBefore(loop: Node, pragma: string, draft: Draft, isOutermost = false): Edit {
  const { newline, kinds } = draft;
  let { row } = loop.startPosition;
  const indent = draft.indentOf(row);
  const isFlushLeft =
    /^#\s*pragma (?!once)/m.test(draft.text) && !/^[ \t]+#\s*pragma/m.test(draft.text);
  const line = `${isFlushLeft ? '' : indent}${pragma}${newline}`;
  // A comment may end on the loop's line, so only white space counts as nothing before it.
  const before = draft.text.slice(draft.startOf(row), loop.startIndex);
  if (before.trim() !== '') {
    const start = loop.startIndex - (before.length - before.trimEnd().length);
    return { start, end: loop.startIndex, text: `${newline}${line}${indent}` };
  }
  while (isOutermost && kinds[row - 1] === 'directive') row--;
  return insertion(draft.startOf(row), line);
}

/** Takes variables out of `shared`, since each may be in only one clause. */
export function unshared({ start, text }: Directive, names: readonly string[]): Edit[] {
  return [...text.matchAll(/[ \t]*,?[ \t]*\bshared\s*\(([^()]*)\)/g)].flatMap((clause) => {
    const listed: string[] = clause[1]?.match(/\w+/g) ?? [];
    const kept = listed.filter((name) => !names.includes(name));
    const from = start + clause.index;
    const rest = kept.length > 0 ? ` shared(${kept.join(', ')})` : '';
    return kept.length === listed.length
      ? []
      : [{ start: from, end: from + clause[0].length, text: rest }];
  });
}
