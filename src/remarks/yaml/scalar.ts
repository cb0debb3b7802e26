import { decodeBytes } from '../bytes.js';

// The scanner sees bytes as Latin-1 text, which V8 holds at one byte a character.

/** The three one-line scalar styles, as narrowly as LLVM writes them. Others go to `yaml`. */
export const scalarPattern = [
  String.raw`'[^'\r\n]*(?:''[^'\r\n]*)*'`,
  String.raw`[\w^./][\w^.,/ \t-]*`,
  String.raw`"[^"\\\r\n]*(?:\\(?:[0abtnvfre "/\\N_LP]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})[^"\\\r\n]*)*"`,
].join('|');

// prettier-ignore
const escapes: Record<string, string> = {
  0: '\0', a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', e: '\x1b',
  N: '\x85', _: '\xa0', L: '\u2028', P: '\u2029',
};

export const decodeScanned = (latin1: string): string => decodeBytes(Buffer.from(latin1, 'latin1'));

function unquote(text: string): string {
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  if (!text.startsWith('"')) return text.trimEnd();
  return text
    .slice(1, -1)
    .replace(/\\(x..|u....|U........|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
    );
}

const interned = new Map<string, string>();
const mostInternedBytes = 24 << 20;
let internedBytes = 0;

/** A slice would keep its whole chunk alive. Slicing a joined string makes V8 copy it first. */
export const copyOf = (slice: string): string => ` ${slice}`.slice(1);

/**
 * The value of a scalar. Equal scalars share one string, and that string is a copy.
 * The table is only a cache, so it is dropped when it grows large.
 */
export function scalar(raw: string): string {
  const known = interned.get(raw);
  if (known !== undefined) return known;
  internedBytes += raw.length + 80;
  if (internedBytes > mostInternedBytes) {
    interned.clear();
    internedBytes = 0;
  }
  const key = Buffer.from(raw, 'latin1').toString('latin1');
  const value = unquote(/[\x80-\xff]/.test(key) ? decodeScanned(key) : key);
  interned.set(key, value);
  return value;
}

/** A record mostly repeats the fields of the one before, and comparing is quicker than hashing. */
export function rememberingLast<Value>(decode: (raw: string) => Value): (raw: string) => Value {
  let last: { raw: string; value: Value } | undefined;
  return (raw) => (raw === last?.raw ? last : (last = { raw, value: decode(raw) })).value;
}
