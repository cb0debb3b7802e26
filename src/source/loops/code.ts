// The code of one loop as plain text, for questions that need no syntax tree.
import type { SourceText } from '../text.js';
import type { Loop, Position } from './model.js';

/** A longer loop is no single kernel. The limit also keeps the work on a deep nest linear. */
const mostLines = 400;
const mostCharacters = 40_000;

export interface LoopCode {
  isFortran: boolean;
  /** The directives above the loop. */
  directives: string;
  /** From `for` or `do` to the end of the header. */
  header: string;
  /** Without comments, directives and the contents of strings. Fortran is in lower case. */
  body: string;
  /** `body` without what is under `#if`, and without the blocks that end the program or throw. */
  usualPath: string;
}

const noiseOfC = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/g;
const noiseOfFortran = /!.*|^[c*]\s.*|"[^"\n]*"|'[^'\n]*'/gim;
const directiveLine = /^[ \t]*#(?:.*\\\n)*.*/gm;
const underCondition = /^[ \t]*#[ \t]*if[^]*?^[ \t]*#[ \t]*endif/gm;

/** Undefined for a loop that is too long to read. */
export function codeOfLoop(loop: Loop, text: SourceText, isFortran: boolean): LoopCode | undefined {
  if (loop.end.line - loop.line > mostLines) return undefined;
  const lines = text.lines.slice(loop.line - 1, loop.end.line);
  if (lines.reduce((sum, { length }) => sum + length, 0) > mostCharacters) return undefined;
  const cleaned = (from: Position, to: Position): string => {
    const code = textBetween(text, from, to).replace(
      isFortran ? noiseOfFortran : noiseOfC,
      (found) => (/^["']/.test(found) ? found.charAt(0).repeat(2) : found.replace(/[^\n]/g, '')),
    );
    return isFortran ? code.toLowerCase() : code;
  };
  const body = cleaned(loop.headerEnd, loop.end);
  const unconditional = body.replace(underCondition, '').replace(directiveLine, '');
  return {
    isFortran,
    directives: text.lines.slice(loop.leadLine - 1, loop.line - 1).join('\n'),
    header: cleaned(loop, loop.headerEnd),
    body: body.replace(directiveLine, ''),
    usualPath: withoutFailures(unconditional, isFortran),
  };
}

function textBetween(text: SourceText, from: Position, to: Position): string {
  const lines = text.lines.slice(from.line - 1, to.line);
  lines.push(lines.pop()?.slice(0, text.characterAt(to.line, to.column)) ?? '');
  return lines.join('\n').slice(text.characterAt(from.line, from.column));
}

/** A statement after which the function does not go on. */
export const failure =
  /\b(?:(?:_?exit|_Exit|\w*abort|terminate|__builtin_trap|panic!)\s*\(|throw\b|(?:error\s+)?stop\b(?!\s*[=(),;]))/i;

function withoutFailures(code: string, isFortran: boolean): string {
  const guarded = isFortran
    ? /\bif\b.*\bthen\b(?:(?!\bthen\b)[^])*?\bend\s*if\b|\bif\b.*/g
    : /\b(?:if\s*\([^;{}]*\)|else)\s*(?:\{[^{}]*\}|[^;{}]*;)/g;
  return code
    .replace(guarded, (block) => (failure.test(block) ? '' : block))
    .replace(/\bassert\s*\([^;]*;/g, '');
}

/** Whether the statement at a position is followed, in its own block, by the program's end or a throw. */
export function leadsToFailure(position: Position, text: SourceText): boolean {
  const before =
    text.line(position.line)?.slice(0, text.characterAt(position.line, position.column)) ?? '';
  if (failure.test(before.replace(/^.*[;{}]/, ''))) return true;
  const rest = textBetween(text, position, {
    line: Math.min(position.line + 8, text.lines.length),
    column: 10_000,
  }).replace(noiseOfC, '');
  const [block = ''] = rest.split(/[{}]|\b(?:if|else|for|while|case|end)\b/i);
  return failure.test(block);
}
