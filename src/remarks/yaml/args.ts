// The arguments of a regular record, decoded from their text when they are asked for.
import type { Location, Remark, RemarkArg } from '../model.js';
import { locationAt, regularArg } from './patterns.js';
import { copyOf, rememberingLast, scalar } from './scalar.js';

const keyColumn = '  - '.length;

/** Calls are listed caller by caller, and a C++ caller's name is long. */
const callerOf = rememberingLast(scalar);
const callersFileOf = rememberingLast(scalar);
const fileOf = rememberingLast(scalar);

function argFrom(match: RegExpExecArray): RemarkArg {
  const key = scalar(match[1] ?? '');
  const isCaller = key === 'Caller';
  const value = (isCaller ? callerOf : scalar)(match[2] ?? '');
  const location = locationAt(match, 3, isCaller ? callersFileOf : fileOf);
  return location ? { key, value, location } : { key, value };
}

export function decodeArgs(text: string): RemarkArg[] {
  const args: RemarkArg[] = [];
  regularArg.lastIndex = 0;
  for (let match; (match = regularArg.exec(text));) args.push(argFrom(match));
  return args;
}

export function decodeArg(text: string, key: string, nth: number): RemarkArg | undefined {
  // Every argument's line starts alike, so a search for the key alone is much quicker.
  for (let at = text.indexOf(key); at !== -1; at = text.indexOf(key, at + key.length)) {
    const start = at - keyColumn;
    const startsLine = start === 0 || text[start - 1] === '\n';
    if (!startsLine || text[start + 2] !== '-' || text[at + key.length] !== ':' || nth-- > 0)
      continue;
    regularArg.lastIndex = start;
    const match = regularArg.exec(text);
    return match ? argFrom(match) : undefined;
  }
  return undefined;
}

/** A remark that holds its arguments as text. Like a plain one, it can be spread into a copy. */
export class UndecodedRemark implements Remark {
  private static readonly argsProperty = {
    enumerable: true,
    get(this: UndecodedRemark): RemarkArg[] {
      return (this.#args ??= decodeArgs(this.#text));
    },
  };

  readonly tag: string;
  readonly pass: string;
  readonly name: string;
  readonly function: string;
  readonly location: Location | undefined;
  readonly hotness: number | undefined;
  declare readonly args: RemarkArg[];
  readonly #text: string;
  #args: RemarkArg[] | undefined;

  constructor(remark: Remark, text: string) {
    this.tag = remark.tag;
    this.pass = remark.pass;
    this.name = remark.name;
    this.function = remark.function;
    this.location = remark.location;
    this.hotness = remark.hotness;
    this.#text = copyOf(text);
    Object.defineProperty(this, 'args', UndecodedRemark.argsProperty);
  }

  argNamed(key: string, nth: number): RemarkArg | undefined {
    return decodeArg(this.#text, key, nth);
  }
}
