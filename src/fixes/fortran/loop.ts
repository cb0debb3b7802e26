// A counted `do` loop, and what its body reads and assigns.
import type { Miss } from '../model.js';
import { isUnitStart, variablesIn, type Variable } from './declarations.js';
import { FortranSource, listOf, namesIn, pastClosing, type Statement } from './source.js';

export interface FortranPlace {
  source: FortranSource;
  /** The statement that the miss is about. */
  head: Statement;
  /** The statements of its procedure. */
  unit: Statement[];
  /** With those of the modules and procedures before it. */
  variables: Map<string, Variable>;
}

export interface FortranLoop extends FortranPlace {
  counter: string;
  /** Its start, end and perhaps step. */
  range: string[];
  /** Without the `end do` or `continue` that closes it. */
  body: Statement[];
  last: Statement;
  /** The directives right above it. */
  directives: Statement[];
}

export interface Reference {
  name: string;
  /** Without spaces. */
  subscripts: string[];
}

export interface Assignment extends Reference {
  value: string;
  isConditional: boolean;
  statement: Statement;
}

export function fortranPlaceOf({
  finding,
  toolchain,
  read,
}: Pick<Miss, 'finding' | 'toolchain' | 'read'>): FortranPlace | undefined {
  const { path, loop, line = 0 } = finding;
  const bytes = path !== undefined && toolchain.language === 'fortran' ? read(path) : undefined;
  if (path === undefined || !bytes) return undefined;
  const source = new FortranSource(path, bytes, toolchain.flags);
  const { statements } = source;
  const at = statements.findIndex(({ lastRow }) => lastRow + 1 >= (loop?.line ?? line));
  const head = statements[at];
  if (!head) return undefined;
  const start = Math.max(0, statements.slice(0, at).findLastIndex(isUnitStart));
  const isEnd = ({ text }: Statement, index: number): boolean =>
    index > at && /^(?:contains|end\s*(?:(?:subroutine|function|program)\b.*)?)$/.test(text);
  const end = statements.findIndex(isEnd);
  const unit = statements.slice(start, end < 0 ? undefined : end);
  const shared = statements.slice(
    0,
    Math.max(
      0,
      statements.slice(0, at).findIndex(({ text }) => text === 'contains'),
    ),
  );
  return { source, head, unit, variables: variablesIn([...shared, ...unit]) };
}

const doStatement = /^(?:\w+\s*:\s*)?do(?:\s*(\d+)\s*,?\s*|\s+|$)(?!\s*=)/;

/** Undefined unless the place's statement opens a counted loop. */
export function fortranLoopAt(place: FortranPlace | undefined): FortranLoop | undefined {
  if (!place) return undefined;
  const { head, unit } = place;
  const opening = doStatement.exec(head.text);
  const [, counter, range] = /^(\w+)\s*=(.*)/.exec(head.text.slice(opening?.[0].length)) ?? [];
  if (!opening || !counter || !range) return undefined;
  const at = unit.indexOf(head);
  let depth = 1;
  const end = unit.findIndex(({ text, label }, index) => {
    if (index <= at) return false;
    if (opening[1]) return label === opening[1];
    const inner = doStatement.exec(text);
    if (inner && !inner[1]) depth++;
    return /^end\s*do\b/.test(text) && --depth === 0;
  });
  const last = unit[end];
  if (!last) return undefined;
  const body = unit.slice(at + 1, /^(?:end\s*do\b|continue$)/.test(last.text) ? end : end + 1);
  if ([head, ...body].some(({ text }) => text.includes(';'))) return undefined;
  const above = unit.slice(0, at);
  const directives = above.slice(
    above.findLastIndex(({ isDirective, text }) => !isDirective || /^\S+ end/.test(text)) + 1,
  );
  return { ...place, counter, range: listOf(range), body, last, directives };
}

/** Each `name(...)`, which is an element, a section or a call. */
export function referencesIn(text: string): Reference[] {
  return [...text.matchAll(/(?<![\w%])([a-z][\w%]*)\s*\(/g)].map((match) => {
    const open = match.index + match[0].length - 1;
    const inside = text.slice(open + 1, pastClosing(text, open) - 1).replace(/\s+/g, '');
    return { name: match[1] ?? '', subscripts: listOf(inside) };
  });
}

/** Undefined if the body holds anything but assignments and `if`. */
export function assignmentsIn(body: readonly Statement[]): Assignment[] | undefined {
  const assignments: Assignment[] = [];
  let depth = 0;
  for (const statement of body) {
    const { text: whole } = statement;
    const isGuarded = /^if\s*\(/.test(whole);
    const text = isGuarded ? whole.slice(pastClosing(whole, whole.indexOf('('))).trim() : whole;
    if (text === 'then') depth++;
    else if (/^end\s*if$/.test(text)) depth--;
    else if (!/^(?:else(?:\s*if\s*\(.*then)?|continue)$/.test(text)) {
      const [start = '', name] = /^([a-z][\w%]*)\s*/.exec(text) ?? [];
      const end = text[start.length] === '(' ? pastClosing(text, start.length) : start.length;
      const value = /^\s*=(?!>)(.*)/.exec(text.slice(end))?.[1]?.replace(/\s+/g, '');
      if (name === undefined || value === undefined) return undefined;
      const subscripts = referencesIn(text.slice(0, end))[0]?.subscripts ?? [];
      assignments.push({
        name,
        subscripts,
        value,
        isConditional: isGuarded || depth > 0,
        statement,
      });
    }
  }
  return assignments;
}

/**
 * For each assigned scalar: the operator of its reduction, or `temporary` if every iteration sets it
 * before reading it. Undefined if one of them is neither.
 */
export function scalarsIn(
  { body, variables }: FortranLoop,
  assignments: readonly Assignment[],
): Map<string, string> | undefined {
  const roles = new Map<string, string>();
  for (const { name, subscripts, value, isConditional, statement } of assignments) {
    if (subscripts.length > 0 || roles.has(name)) continue;
    if (name.includes('%') || variables.get(name)?.bounds.length) return undefined;
    const count = (text: string): number => namesIn(text).filter((each) => each === name).length;
    const own = assignments.filter((each) => each.name === name);
    const operators = new Set(own.map((each) => operatorIn(each)));
    const [operator] = operators;
    const uses = body.reduce((sum, { text }) => sum + count(text), 0);
    const isSetFirst =
      !isConditional &&
      count(value) === 0 &&
      body.find(({ text }) => count(text) > 0) === statement;
    if (operator && operators.size === 1 && uses === 2 * own.length) roles.set(name, operator);
    else if (isSetFirst) roles.set(name, 'temporary');
    else return undefined;
  }
  return roles;
}

function operatorIn({ name, value }: Assignment): string | undefined {
  if (value.startsWith(`${name}+`) || value.startsWith(`${name}-`) || value.endsWith(`+${name}`))
    return '+';
  const [call] = referencesIn(value);
  const isWhole =
    call && pastClosing(value, value.indexOf('(')) === value.length && value.startsWith(call.name);
  return isWhole && call.subscripts.includes(name)
    ? /^(?:max|min)$/.exec(call.name)?.[0]
    : undefined;
}

/** Whether a variable is an argument, or is read after the loop before it is set again. */
export function isReadLater(name: string, { unit, last }: FortranLoop): boolean {
  const next = unit
    .slice(unit.indexOf(last) + 1)
    .find(({ text, isDirective }) => !isDirective && namesIn(text).includes(name));
  const isSet = new RegExp(`^(?:(?:\\w+\\s*:\\s*)?do[\\s\\d,]+)?${name}\\s*=(?!.*\\b${name}\\b)`);
  return (
    namesIn(unit[0]?.text ?? '').includes(name) || (next !== undefined && !isSet.test(next.text))
  );
}
