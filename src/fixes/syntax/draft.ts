import { classifyC, withoutComments, type LineKind } from '../../source/loops/lines.js';
import type { Position } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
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
  readonly text: string;
  /** The lines with spaces for comments. Like `code`, they keep every offset. */
  readonly lines: readonly string[];
  readonly kinds: readonly LineKind[];
  /** The text without comments and directives, which the grammar would stumble on. */
  readonly code: string;
  readonly newline: string;
  private readonly starts: number[] = [];
  private readonly encoding: 'utf8' | 'latin1';
  private readonly mark: Buffer;

  constructor(
    readonly path: string,
    private readonly bytes: Buffer,
  ) {
    const { text, encoding, markBytes } = decodeText(bytes);
    this.text = text;
    this.encoding = encoding === 'latin1' ? 'latin1' : 'utf8';
    this.mark = bytes.subarray(0, markBytes);
    this.newline = /\r?\n/.exec(text)?.[0] ?? '\n';
    this.lines = withoutComments(text);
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
    const text = edits
      .toSorted((a, b) => b.start - a.start)
      .reduce((now, edit) => now.slice(0, edit.start) + edit.text + now.slice(edit.end), this.text);
    return new Map([[this.path, Buffer.concat([this.mark, Buffer.from(text, this.encoding)])]]);
  }
}
