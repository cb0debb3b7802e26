// Fortran's statements and procedures, found by their words.
import type { LineKind } from './lines.js';
import type { Position } from './model.js';

export interface FortranStatement {
  line: number;
  /** With its indentation and its continuation lines, and without comments. */
  text: string;
  /** Just past its last character. */
  end: Position;
}

export interface Procedure {
  /** In lower case. */
  name: string;
  first: number;
  last: number;
}

/** Fixed form marks a continuation in the sixth column. Only marks that start no statement count. */
const fixedContinuation = /^ {5}(?:[&$*+.>#]|[1-9](?!\d*\s+(?:continue|format|do|end)\b))/i;

export function statementsIn(
  lines: readonly string[],
  kinds: readonly LineKind[],
): FortranStatement[] {
  const statements: FortranStatement[] = [];
  lines.forEach((whole, index) => {
    if (kinds[index] !== 'code') return;
    const text = whole
      .replace(/"[^"]*"|'[^']*'|!.*/g, (found) =>
        found.startsWith('!') ? '' : '_'.repeat(found.length),
      )
      .trimEnd();
    const end = { line: index + 1, column: text.length + 1 };
    const last = statements.at(-1);
    const isFree = last?.text.endsWith('&');
    if (!last || !(isFree || fixedContinuation.test(text))) {
      statements.push({ line: end.line, text, end });
      return;
    }
    last.text = isFree
      ? last.text.slice(0, -1) + text.replace(/^\s*&/, '')
      : last.text + text.slice(6);
    last.end = end;
  });
  return statements;
}

const opening = /^\s*(?!end)(?:[\w\s*=,()]*?[\s)])?(?:subroutine|function|program)\s+([a-z]\w*)/i;
const closing = /^\s*(?:\d+\s+)?end\s*(?:$|(?:subroutine|function|program)\b)/i;

/** In source order, so a host comes before the procedures that it contains. */
export function proceduresIn(statements: readonly FortranStatement[]): Procedure[] {
  const procedures: Procedure[] = [];
  const open: Procedure[] = [];
  for (const { line, text } of statements) {
    const closed = closing.test(text) ? open.pop() : undefined;
    if (closed) closed.last = line;
    const name = /subroutine|function|program/i.test(text) && opening.exec(text.trim())?.[1];
    if (!name) continue;
    const procedure = { name: name.toLowerCase(), first: line, last: Infinity };
    procedures.push(procedure);
    open.push(procedure);
  }
  return procedures;
}
