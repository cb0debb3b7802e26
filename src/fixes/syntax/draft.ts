import { classifyC, withoutComments, type LineKind } from '../../source/loops/lines.js';
import type { Position } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
import { countWhile } from '../../support/collections.js';
import { decodeText } from '../../support/text.js';

/** Offsets count UTF-16 units, as the syntax tree's do. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** A C or C++ source to edit. Its encoding, byte-order mark and line ends stay as they are. */
export class Draft {
  /** Its lines all end with `newline`, whatever ends them in the file. */
  readonly text: string;
  /** The lines with spaces for comments. Like `code`, they keep every offset. */
  readonly lines: readonly string[];
  readonly kinds: readonly LineKind[];
  /** The text without comments and directives, which the grammar would stumble on. */
  readonly code: string;
  readonly newline = '\n';
  /** The text with the file's own line ends. */
  private readonly original: string;
  private readonly starts: number[] = [];
  private readonly encoding: 'utf8' | 'latin1';
  private readonly mark: Buffer;

  constructor(
    readonly path: string,
    private readonly bytes: Buffer,
  ) {
    const { text, encoding, markBytes } = decodeText(bytes);
    this.original = text;
    this.text = text.replace(/\r\n?/g, '\n');
    this.encoding = encoding === 'latin1' ? 'latin1' : 'utf8';
    this.mark = bytes.subarray(0, markBytes);
    this.lines = withoutComments(this.text);
    this.kinds = classifyC(this.lines);
    this.code = this.lines
      .map((line, row) => (this.kinds[row] === 'code' ? line : ' '.repeat(line.length)))
      .join('\n');
    this.lines.reduce((start, line) => {
      this.starts.push(start);
      return start + line.length + 1;
    }, 0);
  }

  /** Rows count from 0. */
  startOf(row: number): number {
    return this.starts[row] ?? this.text.length;
  }

  offsetOf({ line, column }: Position): number {
    return this.startOf(line - 1) + new SourceText(this.bytes).characterAt(line, column);
  }

  indentOf(row: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.startOf(row), this.startOf(row + 1)))?.[0] ?? '';
  }

  /** The edited file, as a fix holds it. */
  with(edits: readonly Edit[]): Map<string, Buffer> {
    const ends = [...this.original.matchAll(/\r\n?|\n/g)];
    const rowAt = (offset: number): number =>
      countWhile(this.starts, (start) => start <= offset) - 1;
    const inOriginal = (offset: number): number => {
      const row = rowAt(offset);
      const above = ends[row - 1];
      return (above ? above.index + above[0].length : 0) + offset - this.startOf(row);
    };
    const text = edits
      .toSorted((a, b) => b.start - a.start)
      .reduce((now, { start, end, text: added }) => {
        // New lines end as the line does on which the edit starts.
        const [newline = '\n'] = ends[rowAt(start)] ?? ends.at(-1) ?? [];
        const own = added.replace(/\r?\n/g, newline);
        return now.slice(0, inOriginal(start)) + own + now.slice(inOriginal(end));
      }, this.original);
    return new Map([[this.path, Buffer.concat([this.mark, Buffer.from(text, this.encoding)])]]);
  }
}
