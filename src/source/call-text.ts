// Calls and declarations in C++, found by their brackets. A grammar fails on the macros that
// kernels are written with, such as `KOKKOS_LAMBDA(int i) { … }`.
import { countWhile, getOrAdd } from '../support/collections.js';
import { withoutComments } from './loops/lines.js';
import type { Extent, Position } from './loops/model.js';
import type { SourceText } from './text.js';

export interface CallText extends Extent {
  /** What is called, with its scopes. Empty for an operator. */
  name: string;
  /** The code of its arguments. */
  argumentText: string;
  /** Where the body of the first lambda among them starts. */
  lambda: Position | undefined;
  /** Its result is not used. */
  isStatement: boolean;
  isAssignedTo: boolean;
}

export interface DeclarationText extends Extent {
  /** The type, and the initializer if there is one. */
  text: string;
  isLambda: boolean;
}

const literalsAndDirectives = /^[ \t]*#(?:.*\\\r?\n)*.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/gm;
const openers: Record<string, string> = { ')': '(', '}': '{' };
const typeBefore = /(?<![\w:])([\w:]+)(?:\s*<[^;{}()]*>)?(?:\s+const)?[\s&]+$/;
const notTypes = /^(?:return|else|do|case|throw|new|co_return)$/;
const controlWords = /^(?:if|for|while|switch|catch|constexpr|decltype|noexcept|[A-Z\d_]+)$/;
/** How far from a name its type, or its template arguments, are looked for. */
const reach = 400;

export class CallFinder {
  /** With spaces for comments, literals and directives. An offset counts bytes. */
  private readonly code: string;
  private readonly starts = [0];
  /** From each bracket to the one that matches it. */
  private readonly partners = new Map<number, number>();
  private readonly blocks: number[] = [];
  /** Each instantiation of a template asks the same questions, so the answers are kept. */
  private readonly declarations = new Map<string, DeclarationText | undefined>();
  private readonly heads = new Map<number, readonly string[]>();

  constructor(text: SourceText) {
    this.code = withoutComments(text.asBytes())
      .join('\n')
      .replace(literalsAndDirectives, (found) => found.replace(/[^\n]/g, ' '));
    const open: Record<string, number[]> = { '(': [], '{': [] };
    for (const { 0: char, index } of this.code.matchAll(/[(){}\n]/g)) {
      if (char === '\n') this.starts.push(index + 1);
      if (char === '{') this.blocks.push(index);
      open[char]?.push(index);
      const partner = open[openers[char] ?? '']?.pop();
      if (partner !== undefined) this.partners.set(partner, index).set(index, partner);
    }
  }

  /** Clang points at the start of a call and GCC at its `(`. Both give the same call. */
  callAt(position: Position): CallText {
    const { code } = this;
    const at = this.offsetOf(position);
    const head = /^(?:[\w:.]|->)*\s*(?:<[^;{}]*?>\s*)?\(/.exec(code.slice(at, at + reach));
    const bracket = head ? at + head[0].length - 1 : undefined;
    const close = bracket === undefined ? undefined : this.partners.get(bracket);
    // An operator has no brackets of its own, so its whole statement stands for it.
    const open =
      close === undefined || bracket === undefined ? this.statementStart(at + 1) : bracket;
    const start = close === undefined ? open : this.nameBefore(open);
    const end = close === undefined ? this.statementEnd(start) : close + 1;
    const [before, after] = [
      code.slice(Math.max(0, start - reach), start),
      code.slice(end, end + 40),
    ];
    const lambda = this.lambdaIn(open, end);
    return {
      ...this.extentOf(start, end),
      name: close === undefined ? '' : (/^[\w:]*/.exec(code.slice(start, open))?.[0] ?? ''),
      argumentText: code.slice(open, end),
      lambda: lambda === undefined ? undefined : this.positionOf(lambda),
      isStatement:
        /(?:[;{})]|\belse)\s*(?:\w+(?:\.|->))*$/.test(before) && /^\s*[;}\w(]/.test(after),
      isAssignedTo: /^\s*[-+*/%&|^]?=(?!=)/.test(after),
    };
  }

  /** The last declaration of a variable before a position. That of a member may come after it. */
  declarationOf(name: string, position: Position): DeclarationText | undefined {
    if (!/^\w+$/.test(name)) return undefined;
    const at = this.offsetOf(position);
    return getOrAdd(this.declarations, `${at} ${name}`, () => this.findDeclaration(name, at));
  }

  private findDeclaration(name: string, at: number): DeclarationText | undefined {
    const { code } = this;
    const uses = [...code.matchAll(new RegExp(`${name}(?<=[\\s&]${name})\\s*[=;,(){]`, 'g'))];
    const before = uses.filter(({ index }) => index < at).reverse();
    for (const { 0: use, index } of [...before, ...uses.slice(before.length)]) {
      const type = typeBefore.exec(code.slice(Math.max(0, index - reach), index));
      if (!type || notTypes.test(type[1] ?? '')) continue;
      const start = index - type[0].length;
      const end = /[={]$/.test(use) ? this.statementEnd(index) : index + name.length;
      const isLambda = this.lambdaIn(index, end) !== undefined;
      return { ...this.extentOf(start, end), text: code.slice(start, end), isLambda };
    }
    return undefined;
  }

  /** In a function template, a class template, or a function or lambda with an `auto` parameter. */
  isInTemplate(position: Position): boolean {
    return this.headsAround(position).some(
      (head) => /\btemplate\s*<(?!\s*>)/.test(head) || /\bauto\b[\s&*.]*\w*\s*[,)]/.test(head),
    );
  }

  /** The name of the function around a position. */
  functionAround(position: Position): string | undefined {
    return this.headsAround(position)
      .flatMap((head) => [...head.matchAll(/([\w:~]+)\s*\(/g)].map(([, name = '']) => name))
      .find((name) => !controlWords.test(name));
  }

  between(from: Position, to: Position): string {
    return this.code.slice(this.offsetOf(from), this.offsetOf(to));
  }

  /** What stands before the `{` of each block around a position, the outermost first. */
  headsAround(position: Position): readonly string[] {
    const at = this.offsetOf(position);
    return getOrAdd(this.heads, at, () =>
      this.blocks
        .filter((open) => open < at && at < (this.partners.get(open) ?? 0))
        .map((open) => this.code.slice(this.statementStart(open), open)),
    );
  }

  private statementStart(from: number): number {
    let start = from;
    while (start > 0 && !';{}'.includes(this.code.charAt(start - 1))) {
      start = this.code[start - 1] === ')' ? (this.partners.get(start - 1) ?? 0) : start - 1;
    }
    return start + Math.max(0, this.code.slice(start, from).search(/\S/));
  }

  private nameBefore(open: number): number {
    const { code } = this;
    let at = open;
    const skip = (pattern: RegExp): void => {
      while (pattern.test(code.charAt(at - 1))) at--;
    };
    skip(/\s/);
    for (
      let depth = 0;
      at > Math.max(0, open - reach) && (depth > 0 || code[at - 1] === '>');
      at--
    ) {
      depth += Number(code[at - 1] === '>') - Number(code[at - 1] === '<');
    }
    const end = at;
    skip(/[\w:]/);
    return at === end ? open : at;
  }

  /** Braces that hold a statement are a lambda's body. Others hold a list of values. */
  private lambdaIn(start: number, end: number): number | undefined {
    return this.blocks.find(
      (open) =>
        start <= open && open < end && this.code.slice(open, this.partners.get(open)).includes(';'),
    );
  }

  private statementEnd(from: number): number {
    let at = from;
    while (at < this.code.length && !';)}'.includes(this.code.charAt(at))) {
      at = (this.partners.get(at) ?? at) + 1;
    }
    return Math.max(at, from + 1);
  }

  private offsetOf({ line, column }: Position): number {
    const start = this.starts[line - 1] ?? this.code.length;
    // Without columns, the line's first word stands for it.
    const indent = (): number =>
      Math.max(0, this.code.slice(start, this.starts[line]).search(/\S/));
    return start + (column > 0 ? column - 1 : indent());
  }

  private positionOf(offset: number): Position {
    const row = countWhile(this.starts, (start) => start <= offset) - 1;
    return { line: row + 1, column: offset - (this.starts[row] ?? 0) + 1 };
  }

  private extentOf(start: number, end: number): Extent {
    return { ...this.positionOf(start), end: this.positionOf(end) };
  }
}
