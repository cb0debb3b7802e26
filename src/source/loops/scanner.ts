// The loops of plainly written C or C++, found by its brackets and keywords. Loading the grammar and
// parsing with it takes many times as long, so it is kept for sources that this scanner declines.
import { countWhile } from '../../support/collections.js';
import type { LoopExtent, Position } from './model.js';
import { type Scope, fileScope, scopeAfter } from './scopes.js';

/** Literals and numbers are matched only to be passed over. A lone quote is a sign of trouble. */
const token =
  /[(){}[\];]|\b(?:for|while|do)\b|\bR"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\b\d\w*'[\w']*|["']/g;
const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const mostNestedStatements = 100;

/** An open bracket, or the whole file. */
interface Frame {
  open: number;
  scope: Scope;
  /** Where the declaration or statement that is being read began. */
  start: number;
}

interface Keyword {
  word: string;
  at: number;
  scope: Scope;
}

/** `code` has neither comments nor directives. Undefined if a macro or rare syntax leaves a doubt. */
export function scannedLoops(code: string): LoopExtent[] | undefined {
  const outline = outlineOf(code);
  if (!outline) return undefined;
  const statements = new Statements(code, outline.ends);
  // Inner loops come first, so that each is read once.
  for (const { word, at } of outline.keywords.toReversed()) {
    if (!statements.readLoop(word, at)) return undefined;
  }
  const positionOf = positionsIn(code);
  const loops: LoopExtent[] = [];
  for (const { at, scope } of outline.keywords) {
    if (scope.kind !== 'function') return undefined;
    const loop = statements.loops.get(at);
    if (!loop) continue;
    loops.push({
      ...positionOf(at),
      headerEnd: positionOf(loop.headerEnd),
      end: positionOf(loop.end),
      ...(scope.name !== undefined && { function: scope.name }),
    });
  }
  return loops;
}

/** The loops' keywords, and for each opening bracket the offset after its partner. */
function outlineOf(code: string): { keywords: Keyword[]; ends: Map<number, number> } | undefined {
  const keywords: Keyword[] = [];
  const ends = new Map<number, number>();
  const outer: Frame[] = [];
  let frame: Frame = { open: -1, scope: fileScope, start: 0 };
  token.lastIndex = 0;
  for (let match; (match = token.exec(code));) {
    const { 0: text, index: at } = match;
    if (text === ';') frame.start = at + 1;
    else if (text === '(' || text === '[' || text === '{') {
      const { scope, start } = frame;
      outer.push(frame);
      const inner = text === '{' ? scopeAfter(code.slice(start, at), scope) : scope;
      frame = { open: at, scope: inner, start: at + 1 };
    } else if (text === ')' || text === ']' || text === '}') {
      const around = outer.pop();
      if (!around || closers[code.charAt(frame.open)] !== text) return undefined;
      ends.set(frame.open, at + 1);
      frame = around;
      if (text === '}') frame.start = at + 1;
    } else if (text === 'for' || text === 'while' || text === 'do') {
      keywords.push({ word: text, at, scope: frame.scope });
    } else if (text.length === 1 || text === 'R"') return undefined;
  }
  return outer.length === 0 ? { keywords, ends } : undefined;
}

const blanks = /\s*/y;
const firstWord = /\w*/y;
const ifStart = /if(?:\s+constexpr)?/y;
/** The part of a simple statement up to a bracket, its end, or a word that it cannot hold. */
const plainRun =
  /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|(?!(?:for|while|do|if|else|switch|try|case)\b)\w[\w']*|[^\w"'(){}[\];]+/y;

/** Tells where statements end. All places are offsets, and undefined is a doubt. */
class Statements {
  /** By the keyword's offset. */
  readonly loops = new Map<number, { headerEnd: number; end: number }>();

  constructor(
    private readonly code: string,
    private readonly ends: ReadonlyMap<number, number>,
  ) {}

  /** The loops after it must have been read. */
  readLoop(word: string, at: number): boolean {
    const headerEnd = word === 'do' ? at + word.length : this.parenthesesEnd(at + word.length);
    let end = headerEnd && this.endOf(headerEnd, 0);
    if (word === 'do' && end !== undefined) {
      // Its closing `while (…);` was read as a loop with an empty body.
      const tail = this.after(blanks, end);
      end = this.wordAt(tail) === 'while' ? this.loops.get(tail)?.end : undefined;
      this.loops.delete(tail);
    }
    if (headerEnd === undefined || end === undefined) return false;
    this.loops.set(at, { headerEnd, end });
    return true;
  }

  private endOf(from: number | undefined, depth: number): number | undefined {
    if (from === undefined || depth > mostNestedStatements) return undefined;
    const at = this.after(blanks, from);
    const word = this.wordAt(at);
    if (this.code[at] === '{') return this.ends.get(at);
    if (word === 'switch') return this.endOf(this.parenthesesEnd(at + word.length), depth + 1);
    if (word !== 'if') return this.loops.get(at)?.end ?? this.simpleEnd(at);
    const end = this.endOf(this.parenthesesEnd(this.after(ifStart, at)), depth + 1);
    const next = end && this.after(blanks, end);
    return next && this.wordAt(next) === 'else' ? this.endOf(next + 'else'.length, depth + 1) : end;
  }

  /** A macro may stand for a whole statement, or for a loop whose body follows. */
  private simpleEnd(from: number): number | undefined {
    const word = this.wordAt(from);
    const callEnd = word && word !== 'return' && this.parenthesesEnd(from + word.length);
    if (callEnd && this.wordAt(this.after(blanks, callEnd))) return undefined;
    for (let at = from; ;) {
      const char = this.code[at];
      if (char === ';') return at + 1;
      const next = char === '(' || char === '[' ? this.ends.get(at) : this.after(plainRun, at);
      if (next === undefined || next === at) return undefined;
      at = next;
    }
  }

  private parenthesesEnd(from: number): number | undefined {
    const at = this.after(blanks, from);
    return this.code[at] === '(' ? this.ends.get(at) : undefined;
  }

  private wordAt(at: number): string {
    return this.code.slice(at, this.after(firstWord, at));
  }

  /** The end of a sticky pattern's match, or `at` if there is none. */
  private after(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.code) ? pattern.lastIndex : at;
  }
}

function positionsIn(code: string): (offset: number) => Position {
  const starts = [0];
  for (let at = 0; (at = code.indexOf('\n', at) + 1) > 0;) starts.push(at);
  return (offset) => {
    const line = countWhile(starts, (start) => start <= offset);
    return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
  };
}
