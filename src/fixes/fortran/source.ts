// A Fortran source as statements, in free or fixed form. No grammar for it is shipped.
import { isFixedForm } from '../../source/languages.js';
import { Draft, type Edit, insertion } from '../syntax/draft.js';

export interface Statement {
  /** Rows count from 0. */
  row: number;
  lastRow: number;
  label: string | undefined;
  /** In lower case, on one line, without its label, comments and the contents of strings. */
  text: string;
  isDirective: boolean;
}

export class FortranSource {
  readonly draft: Draft;
  readonly rows: readonly string[];
  readonly isFixed: boolean;
  readonly statements: Statement[] = [];

  constructor(path: string, bytes: Buffer, flags: readonly string[]) {
    this.draft = new Draft(path, bytes);
    this.rows = this.draft.text.split(/\r?\n/);
    const form = flags.findLast((flag) => /^-f(?:fixed|free)-form$/.test(flag));
    this.isFixed = form ? form === '-ffixed-form' : isFixedForm(path);
    const isLong = flags.some((flag) => flag.startsWith('-ffixed-line-length'));
    let isOpen = false;
    for (const [row, whole] of this.rows.entries()) {
      const line = this.isFixed
        ? whole.slice(0, isLong ? undefined : 72).replace(/^[c*]/i, '!')
        : whole;
      const sentinel = /^\s*!(?:\$omp|gcc\$|dir\$)/i.exec(line)?.[0] ?? '';
      const code = line
        .slice(sentinel.length)
        .replace(/'[^']*'|"[^"]*"/g, "''")
        .replace(/!.*/, '')
        .toLowerCase();
      if (code.trim() === '' || /^\s*#/.test(line.slice(0, 5))) continue;
      const last = this.statements.at(-1);
      const isMarked = this.isFixed && /^(?: {5}|!\$omp)[^\s0]/i.test(line);
      const text = (isMarked ? code.slice(6 - sentinel.length) : code)
        .replace(/^\s*&|&\s*$/g, '')
        .trim();
      if (last && (isOpen || isMarked)) {
        last.text += ` ${text}`;
        last.lastRow = row;
      } else {
        const [, label, rest = ''] = /^(?:(\d+)\s+)?(.*)/.exec(text) ?? [];
        const start = sentinel && `${sentinel.trim().toLowerCase()} `;
        this.statements.push({
          row,
          lastRow: row,
          label,
          text: start + rest,
          isDirective: sentinel !== '',
        });
      }
      isOpen = !this.isFixed && /&\s*$/.test(code);
    }
  }

  /** Puts a directive above a statement. Its clauses go on further lines where it gets too long. */
  directiveBefore({ row }: Statement, sentinel: string, words: readonly string[]): Edit {
    const { newline } = this.draft;
    const start = (this.isFixed ? '' : this.draft.indentOf(row)) + sentinel;
    const lines = [start];
    for (const word of words) {
      const last = lines.pop() ?? '';
      if (last === start || last.length + word.length < (this.isFixed ? 72 : 100))
        lines.push(`${last} ${word}`);
      else lines.push(this.isFixed ? last : `${last} &`, `${start}& ${word}`);
    }
    return insertion(this.draft.startOf(row), lines.join(newline) + newline);
  }
}

/** Splits at the commas that are outside all parentheses. */
export function listOf(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const letter of text) {
    depth += Number('(['.includes(letter)) - Number(')]'.includes(letter));
    if (letter === ',' && depth === 0) items.push('');
    else items.push((items.pop() ?? '') + letter);
  }
  return items.map((item) => item.trim());
}

/** Just past the `)` that closes the `(` at `open`. */
export function pastClosing(text: string, open: number): number {
  let depth = 0;
  for (let at = open; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (depth === 0) return at + 1;
  }
  return text.length;
}

export const namesIn = (text: string): string[] =>
  text.match(/(?<![\w.%])[a-z]\w*|(?<=\.[a-z]+\.)[a-z]\w*/g) ?? [];
