import { readFileSync } from 'node:fs';
import { decodeText, splitLines } from '../support/text.js';

/** Larger sources are generated ones, and are shown without their text. */
const mostSourceBytes = 32 << 20;

/** A source's text, and the bridge between a compiler's byte columns and characters. */
export class SourceText {
  readonly lines: readonly string[];
  readonly byteCount: number;
  private readonly encoding: 'utf8' | 'latin1';
  private readonly markBytes: number;

  constructor(bytes: Buffer) {
    const { text, encoding, markBytes } = decodeText(bytes);
    this.lines = splitLines(text);
    this.byteCount = bytes.length;
    this.encoding = encoding === 'latin1' ? 'latin1' : 'utf8';
    this.markBytes = encoding.startsWith('utf16') ? 0 : markBytes;
  }

  static read(path: string): SourceText | undefined {
    try {
      const bytes = readFileSync(path);
      return bytes.length > mostSourceBytes ? undefined : new SourceText(bytes);
    } catch {
      return undefined;
    }
  }

  /** Counted from 1. */
  line(line: number): string | undefined {
    return this.lines[line - 1];
  }

  /** The UTF-16 index, from 0, of a byte column. An unknown column is the line's first word. */
  characterAt(line: number, column: number): number {
    const text = this.line(line) ?? '';
    if (column === 0) return Math.max(0, text.search(/\S/));
    const bytes = Math.max(0, column - 1 - (line === 1 ? this.markBytes : 0));
    return Buffer.from(text, this.encoding).toString(this.encoding, 0, bytes).length;
  }

  /** The text from a position to the end of its line. */
  from(line: number, column: number): string {
    return (this.line(line) ?? '').slice(this.characterAt(line, column));
  }

  /** The text with `_` for each byte beyond ASCII, so that its columns are the compiler's. */
  asBytes(): string {
    const bytes = Buffer.from(this.lines.join('\n'), this.encoding).toString('latin1');
    return ' '.repeat(this.markBytes) + bytes.replace(/[\x80-\xff]/g, '_');
  }
}
