// The regular form of LLVM's YAML, as expressions that V8 compiles to machine code.
import type { Location } from '../model.js';
import { scalar, scalarPattern } from './scalar.js';

type Group = (pattern: string) => string;
const captured: Group = (pattern) => `(${pattern})`;
const skipped: Group = (pattern) => `(?:${pattern})`;

const end = String.raw`\r?\n`;
const comma = String.raw`, (?:${end} +)?`;
const digits = String.raw`\d{1,10}`;

const head = (group: Group): string =>
  `--- !${group(String.raw`\w+`)}${end}` +
  `Pass: +(?!\\d+${end})${group(scalarPattern)}${end}` +
  `Name: +${group(scalarPattern)}${end}`;

const location = (group: Group): string =>
  `DebugLoc: +\\{ File: ${group(scalarPattern)}${comma}Line: ${group(digits)}${comma}Column: ${group(digits)} \\}${end}`;

const arg = (group: Group): string =>
  `  - (?!DebugLoc:)${group(String.raw`\w[\w.-]*`)}: +${group(scalarPattern)}${end}(?:    ${location(group)})?`;

/** The groups are the head, a location's three, the function, hotness, `Added` and the arguments. */
export const regularRecord = new RegExp(
  `(${head(skipped)})` +
    `(?:${location(captured)})?` +
    `Function: +(${scalarPattern})${end}` +
    `(?:Hotness: +(\\d{1,20})${end})?` +
    `(?:Added: +(true|false)${end})?` +
    `(?:Args:${end}((?:${arg(skipped)})+))?` +
    `\\.\\.\\.${end}`,
  'y',
);

/** The groups are the tag, the pass and the name. */
export const regularHead = new RegExp(head(captured));

/** The groups are the key, the value and a location's three. */
export const regularArg = new RegExp(arg(captured), 'y');

export function locationAt(
  match: RegExpExecArray,
  index: number,
  decode = scalar,
): Location | undefined {
  const file = match[index];
  if (file === undefined) return undefined;
  return { file: decode(file), line: Number(match[index + 1]), column: Number(match[index + 2]) };
}
