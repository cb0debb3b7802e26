import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'utf32';

/** Tells the encoding from a byte-order mark, or from the zero bytes of ASCII in UTF-16. */
export function sniffEncoding(head: Uint8Array): { encoding: Encoding; markBytes: number } {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: 'utf8', markBytes: 3 };
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe)) {
    return { encoding: 'utf32', markBytes: 4 };
  }
  if (a === 0xff && b === 0xfe) return { encoding: 'utf16le', markBytes: 2 };
  if (a === 0xfe && b === 0xff) return { encoding: 'utf16be', markBytes: 2 };
  if (a && b === 0 && c && d === 0) return { encoding: 'utf16le', markBytes: 0 };
  if (a === 0 && b && c === 0 && d) return { encoding: 'utf16be', markBytes: 0 };
  return { encoding: 'utf8', markBytes: 0 };
}

export interface DecodedText {
  text: string;
  /** `latin1` is a guess, made for bytes that are no UTF-8: refuse it where a wrong letter harms. */
  encoding: Encoding | 'latin1';
  markBytes: number;
}

/** Decodes a whole text file, without its byte-order mark. */
export function decodeText(bytes: Buffer): DecodedText {
  const { encoding, markBytes } = sniffEncoding(bytes);
  const body = bytes.subarray(markBytes);
  if (encoding === 'utf16le' || encoding === 'utf16be') {
    const label = encoding === 'utf16le' ? 'utf-16le' : 'utf-16be';
    return { text: new TextDecoder(label).decode(body), encoding, markBytes };
  }
  if (encoding === 'utf32' || isUtf8(body)) return { text: body.toString(), encoding, markBytes };
  return { text: body.toString('latin1'), encoding: 'latin1', markBytes };
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\n|\r/);
}

/** `1 loop`, `2 loops`, `1,200 remarks`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).toWellFormed()}…`;
}

export function wrap(text: string, length: number): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${length - 1}}(?=\\s|$)|\\S+`, 'g'));
  return lines ?? [''];
}

/** Orders by code unit, so that output is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function indent(text: string): string {
  return text.replace(/^/gm, '    ');
}
