import { listOf, pastClosing, type Statement } from './source.js';

export interface Variable {
  name: string;
  statement: Statement;
  attributes: string;
  /** Empty for a scalar. */
  bounds: string[];
  /** The names that its statement declares. */
  companions: string[];
}

const typed =
  /^(?:real|integer|logical|complex|character|double\s*(?:precision|complex)|dimension|(?:type|class)(?=\s*\())\s*(?:\*\s*\d+)?\s*/;

export const isUnitStart = ({ text }: Statement): boolean =>
  /^(?!end)(?:[\w*]+(?:\s*\([^)]*\))?\s+)*(?:subroutine|function|program)\s+\w+/.test(text);

/** By name. A later declaration hides an earlier one. */
export function variablesIn(statements: readonly Statement[]): Map<string, Variable> {
  const variables = new Map<string, Variable>();
  for (const statement of statements) {
    const { text } = statement;
    let start = typed.exec(text)?.[0].length;
    if (start === undefined || isUnitStart(statement)) continue;
    if (text[start] === '(') start = pastClosing(text, start);
    const colons = text.indexOf('::', start);
    if (colons < 0 && text.includes('=', start)) continue;
    const attributes = colons < 0 ? '' : text.slice(start, colons);
    const shared = listOf(attributes).find((each) => each.startsWith('dimension'));
    const entities = listOf(text.slice(colons < 0 ? start : colons + 2));
    const companions = entities.map((entity) => /^\w*/.exec(entity)?.[0] ?? '');
    for (const [index, entity] of entities.entries()) {
      const name = companions[index] ?? '';
      const shape = /^\w+\s*\(/.test(entity) ? entity : (shared ?? '');
      const open = shape.indexOf('(');
      const bounds = open < 0 ? [] : listOf(shape.slice(open + 1, pastClosing(shape, open) - 1));
      variables.set(name, { name, statement, attributes, bounds, companions });
    }
  }
  return variables;
}
