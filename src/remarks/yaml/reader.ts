import { messageOf } from '../../support/errors.js';
import { type Chunks, Utf8Check, cutOff } from '../bytes.js';
import type { Sink } from '../sink.js';
import { decodeScanned } from './scalar.js';
import { scanRegular } from './scanner.js';

const [CR, LF] = [0x0d, 0x0a];
const mostRecordBytes = 8 << 20;
/** V8 maps fresh pages for each string above 128 KB, which takes longer than scanning it. */
const pieceBytes = 48 * 1024;

/** After a `...` line, or before a `---`. A second writer's record can start inside a line. */
const boundary = /\n\.\.\.[ \t]*\r?\n|\n(?=---\s)|--- !\w+\r?\nPass:/g;
const terminator = /(?:^|\n)\.\.\.\s*$/;
const unclosed = 'This record has no closing "...", so its end may be missing.';

/** Whether there is more than blank lines, comments, byte-order marks and the marks between documents. */
export const hasContent = (text: string): boolean =>
  /^(?!(?:\xef\xbb\xbf)?[ \t]*(?:#|%|(?:---|\.\.\.)[ \t]*$|$))/m.test(text);

/** Reads LLVM's YAML as it arrives. A bad record costs that record alone. */
export async function readYaml(chunks: Chunks, sink: Sink): Promise<void> {
  const reader = new YamlReader(sink);
  const check = new Utf8Check();
  let endsLinesWithCr: boolean | undefined;
  for await (const chunk of chunks) {
    endsLinesWithCr ??= chunk.includes(CR) && !chunk.includes(LF);
    check.push(chunk);
    await reader.push(
      endsLinesWithCr ? Buffer.from(chunk.map((byte) => (byte === CR ? LF : byte))) : chunk,
    );
  }
  await reader.end();
  if (check.isValid) return;
  sink.problem('Some bytes are no UTF-8, and were read as Latin-1. Names may be misspelled.');
}

function boundaryAfter(text: string, start: number): number | undefined {
  boundary.lastIndex = start;
  for (let match; (match = boundary.exec(text));) {
    if (match[0].startsWith('\n')) return boundary.lastIndex;
    if (match.index > start) return match.index;
  }
  return undefined;
}

class YamlReader {
  private pending = '';
  /** The offset of `pending`. */
  private offset = 0;
  /** Once a file has closed a record with `...`, a record without one was cut off. */
  private closesRecords = false;
  private isSkipping = false;
  private unclosedCount = 0;
  /** The offset of a record without `...`. If it stays the only one, that is not the file's style. */
  private doubtful: number | undefined;

  constructor(private readonly sink: Sink) {}

  async push(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length;) {
      // A long record is scanned from its start each time, so the pieces grow with it.
      const end = at + Math.max(pieceBytes, this.pending.length);
      await this.scan(this.pending + chunk.toString('latin1', at, end));
      at = end;
    }
  }

  private async scan(text: string): Promise<void> {
    let at = 0;
    for (;;) {
      const scanned = scanRegular(text, at, this.sink.remark);
      this.closesRecords ||= scanned > at;
      at = scanned;
      const next = boundaryAfter(text, at);
      if (next === undefined) break;
      await this.irregular(text.slice(at, next), this.offset + at, false);
      at = next;
    }
    if (this.isSkipping || text.length - at > mostRecordBytes) {
      if (!this.isSkipping) this.skip('it is larger than 8 MB', this.offset + at);
      this.isSkipping = true;
      at = Math.max(at, text.length - 64);
    }
    this.pending = text.slice(at);
    this.offset += at;
  }

  async end(): Promise<void> {
    await this.irregular(this.pending, this.offset, true);
    if (this.doubtful !== undefined) this.sink.problem(unclosed, this.doubtful);
  }

  private async irregular(text: string, offset: number, isLast: boolean): Promise<void> {
    if (this.isSkipping) return void (this.isSkipping = false);
    if (!hasContent(text)) return;
    const start = offset + text.search(/\S/);
    const isClosed = terminator.test(text);
    if (!isClosed && (!text.endsWith('\n') || (isLast && this.closesRecords))) {
      return this.skip(`it is ${cutOff}`, start);
    }
    const { parseGeneral } = await import('./general.js');
    let remark;
    try {
      remark = parseGeneral(decodeScanned(text));
    } catch (error) {
      return this.skip(messageOf(error), start);
    }
    if (!isClosed && this.closesRecords) this.sink.problem(unclosed, start);
    else if (!isClosed && /^Pass:/m.test(text)) {
      this.doubtful = this.unclosedCount++ === 0 ? start : undefined;
    }
    this.closesRecords = isClosed;
    this.sink.remark(remark);
  }

  private skip(cause: string, offset: number): void {
    this.sink.problem(`Skipped a record: ${cause}.`, offset);
  }
}
