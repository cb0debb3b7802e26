// Fortran's array statements, which are loops that no `do` shows.
import { isFixedForm } from '../languages.js';
import type { SourceText } from '../text.js';
import {
  type FortranStatement,
  type Procedure,
  proceduresIn,
  statementsIn,
} from './fortran-statements.js';
import { classifyFortran } from './lines.js';
import type { Position } from './model.js';

/** A `strided` array is of assumed shape or a pointer, so its elements may lie apart. */
type Shape = 'scalar' | 'array' | 'strided';

const declaration =
  /^(?:real|integer|logical|complex|double\s*precision|character|dimension|(?:type|class)(?=\())(?:\s*\*\s*\d+|\s*\([^()]*\))?(?:(.*)::|\s)(.*)/;
const reductions =
  /\b(sum|product|dot_product|norm2|m(?:ax|in)(?:val|loc)|any|all|count|matmul)\s*\(/g;
const copy = /^\s*(\w+)\s*\([^():]*\)\s*=\s*(\w+)\s*\([^():]*\)\s*$/;
const loopBounds = /^\s*(?:\d+\s+|\w+\s*:\s*)?(?:do\s|end\s*do\b|continue\s*$)/;

export class FortranArrays {
  readonly procedures: readonly Procedure[];
  private readonly statements: readonly FortranStatement[];
  /** By procedure. What a module declares is under `undefined`. */
  private readonly shapes = new Map<Procedure | undefined, Map<string, Shape>>();
  private readonly declaresAll: boolean;

  constructor(file: string, source: SourceText) {
    const lines = source.asBytes().toLowerCase().split('\n');
    this.statements = statementsIn(lines, classifyFortran(lines, isFixedForm(file)));
    this.procedures = proceduresIn(this.statements);
    this.declaresAll = this.statements.some(({ text }) => /^\s*implicit\s+none/.test(text));
    for (const statement of this.statements) this.declare(statement);
  }

  /** The start of the array statement on a line, if there is one. */
  statementAt(line: number): (Position & { last: number }) | undefined {
    const statement = this.statements.find(({ end }) => end.line >= line);
    if (!statement || statement.line > line || !this.isOnArrays(statement)) return undefined;
    return startOf(statement);
  }

  /** The statements of a procedure that call `sum` or one of its kind. */
  reductionsIn({ first, last }: Procedure): Position[] {
    return this.between(first, last)
      .filter((statement) => this.reduces(statement))
      .map(startOf);
  }

  usesStridedArrays(first: number, last: number): boolean {
    return this.between(first, last).some(({ line, text }) =>
      text.match(/[a-z]\w*/g)?.some((name) => this.shapeOf(name, line) === 'strided'),
    );
  }

  /** Whether these lines do nothing but assign elements of strided arrays to those of others. */
  onlyCopiesStridedArrays(first: number, last: number): boolean {
    const body = this.between(first, last).filter(({ text }) => !loopBounds.test(text));
    const isCopy = ({ line, text }: FortranStatement): boolean =>
      copy
        .exec(text)
        ?.slice(1)
        .every((name) => this.shapeOf(name, line) === 'strided') ?? false;
    return body.length > 0 && body.every(isCopy);
  }

  private between(first: number, last: number): FortranStatement[] {
    return this.statements.filter(({ line }) => first <= line && line <= last);
  }

  private reduces({ line, text }: FortranStatement): boolean {
    return [...text.matchAll(reductions)].some(([, name = '']) => !this.shapeOf(name, line));
  }

  private isOnArrays(statement: FortranStatement): boolean {
    const code = flattened(statement.text).replace(/^\s*(?:\d+\s+)?(?:if\s*\([^()]*\))?\s*/, '');
    if (/^do\b/.test(code)) return false;
    if (/^(?:where|forall)\s*\(/.test(code) || this.reduces(statement)) return true;
    if (/^allocate\s*\(.*\bsource\s*=/.test(code)) return true;
    const target = /^((?:[\w%\s]|\([^()]*\))+)=(?![=>])/.exec(code)?.[1] ?? '';
    if (target.includes(':')) return true;
    const name = /(?:^|%)\s*(\w+)\s*$/.exec(target)?.[1];
    if (name === undefined) return false;
    // A name that this file does not declare comes from a module, and may well be an array.
    const shape = this.shapeOf(name, statement.line);
    return shape ? shape !== 'scalar' : this.declaresAll;
  }

  private scopesAt(line: number): (Procedure | undefined)[] {
    const around = this.procedures.filter(({ first, last }) => first <= line && line <= last);
    return [...around.reverse(), undefined];
  }

  private shapeOf(name: string, line: number): Shape | undefined {
    return this.scopesAt(line)
      .map((scope) => this.shapes.get(scope)?.get(name))
      .find(Boolean);
  }

  private declare({ line, text }: FortranStatement): void {
    const [, attributes = '', entities] = declaration.exec(flattened(text.trim())) ?? [];
    if (entities === undefined) return;
    const [scope] = this.scopesAt(line);
    const shapes = this.shapes.get(scope) ?? new Map<string, Shape>();
    this.shapes.set(scope, shapes);
    const shared = /dimension\s*(\([^()]*\))/.exec(attributes)?.[1];
    const isDense = /allocatable|contiguous/.test(attributes);
    for (const [, name = '', bounds = shared] of entities.matchAll(
      /(?:^|,)\s*(\w+)\s*(\([^()]*\))?/g,
    )) {
      if (bounds) shapes.set(name, /:\s*[,)]/.test(bounds) && !isDense ? 'strided' : 'array');
      else if (!shapes.has(name)) shapes.set(name, 'scalar');
    }
  }
}

const startOf = ({ line, text, end }: FortranStatement): Position & { last: number } => ({
  line,
  column: text.search(/\S/) + 1,
  last: end.line,
});

/** The text without what stands in nested parentheses: `a(f(i:j), :)` becomes `a(f, :)`. */
function flattened(text: string): string {
  let depth = 0;
  return text.replace(/[()]|[^()]+/g, (part) => {
    if (part === '(') return ++depth > 1 ? '' : part;
    if (part === ')') return depth-- > 1 ? '' : part;
    return depth > 1 ? '' : part;
  });
}
