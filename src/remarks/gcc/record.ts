import type { Location, RemarkArg } from '../model.js';

/** One of GCC's records, with every field checked. */
export interface GccRecord {
  kind: string;
  /** The id of its pass. */
  pass: string;
  /** The function of GCC that wrote it. */
  writer: string;
  function: string;
  location: Location | undefined;
  /** The calls through which the location was inlined, the innermost first. */
  calls: Location[];
  hotness: number | undefined;
  /** How often its code runs, measured or guessed. A guess compares only within one function. */
  runs: number;
  args: RemarkArg[];
  text: string;
}

export type Fields = Readonly<Record<string, unknown>>;

export const fieldsOf = (value: unknown): Fields =>
  typeof value === 'object' && value !== null ? (value as Fields) : {};
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
export const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** Other counts are guesses, which compare only within one function. */
const measured = new Set(['precise', 'adjusted', 'afdo']);

export function recordOf(fields: Fields): GccRecord {
  const { value, quality } = fieldsOf(fields.count);
  const args = argsOf(listOf(fields.message));
  const chain = listOf(fields.inlining_chain).map(fieldsOf);
  return {
    kind: textOf(fields.kind),
    pass: textOf(fields.pass),
    writer: textOf(fieldsOf(fields.impl_location).function),
    function: textOf(fields.function) || functionName(textOf(chain.at(-1)?.fndecl)),
    location: locationOf(fields.location),
    calls: chain.flatMap(({ site }) => locationOf(site) ?? []),
    hotness: measured.has(textOf(quality)) ? wholeNumber(value) : undefined,
    runs: wholeNumber(value) ?? 0,
    args,
    text: args.map((arg) => arg.value).join(''),
  };
}

function wholeNumber(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 ? value : undefined;
}

function locationOf(value: unknown): Location | undefined {
  const { file, line, column } = fieldsOf(value);
  if (typeof file !== 'string') return undefined;
  return { file, line: wholeNumber(line) ?? 0, column: wholeNumber(column) ?? 0 };
}

/** Without GCC's serial number, its note of template arguments and the suffix of a clone. */
function functionName(node: string): string {
  const [name = ''] = node.replace(/\/\d+$/, '').split(' [with ');
  return name.replace(/\.(?:isra|constprop|part)\b.*/, '');
}

/** GCC appends whatever it logs next to the last record, so a message ends at its first newline. */
function argsOf(message: readonly unknown[]): RemarkArg[] {
  const args: RemarkArg[] = [];
  for (const item of message) {
    if (typeof item !== 'string') {
      args.push(argOf(fieldsOf(item)));
      continue;
    }
    const [line = '', next] = (args.length === 0 ? item.trimStart() : item).split('\n', 2);
    const value = next === undefined ? line : line.trimEnd();
    if (value) args.push({ key: 'String', value });
    if (next !== undefined) break;
  }
  return args;
}

function argOf({ stmt, expr, symtab_node: node, location: at }: Fields): RemarkArg {
  const location = locationOf(at);
  const arg =
    node === undefined
      ? { key: stmt === undefined ? 'Expr' : 'Stmt', value: textOf(stmt ?? expr).trim() }
      : { key: 'Function', value: functionName(textOf(node)) };
  return location ? { ...arg, location } : arg;
}
