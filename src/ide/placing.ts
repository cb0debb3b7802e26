// From the compiler's positions, in a source as it was compiled, to the editor's, in the text now.
import { pathToFileURL } from 'node:url';
import type { CompiledSource } from '../findings/analysis.js';
import type { Finding, Place } from '../findings/model.js';
import type { HoverContext } from '../reports/hover.js';
import { LineMap } from '../source/line-map.js';
import { withoutComments } from '../source/loops/lines.js';
import { SourceText } from '../source/text.js';
import { getOrAdd } from '../support/collections.js';
import { shorten, splitLines } from '../support/text.js';
import type { Span, Target } from './protocol.js';

const codeOf = (lines: readonly string[]): string =>
  withoutComments(lines.join('\n')).join('').replace(/\s+/g, '');

export class Placer {
  /** The code has changed since the compile. Comments and spacing do not count. */
  readonly isStale: boolean;
  private readonly before: SourceText | undefined;
  private readonly now: readonly string[];
  private readonly map: LineMap | undefined;
  private readonly others = new Map<string, SourceText | undefined>();

  /** `edited` is the text in the editor. Without it, the file is read. */
  constructor(
    private readonly compiled: CompiledSource,
    edited?: string,
  ) {
    const { text, source, isOutdated } = compiled;
    const saved = (): readonly string[] =>
      (source.path && SourceText.read(source.path)?.lines) || [];
    this.before = text;
    this.now = edited === undefined ? saved() : splitLines(edited);
    const old = text?.lines ?? this.now;
    const isSame = old.length === this.now.length && old.every((line, i) => line === this.now[i]);
    this.map = isSame ? undefined : new LineMap(old, this.now);
    this.isStale = isOutdated || (!isSame && codeOf(old) !== codeOf(this.now));
  }

  /** Where a line is now, from 1. An edited line is the one that reads most like it. */
  lineOf(line: number): number | undefined {
    if (!this.map) return line <= this.now.length ? line : undefined;
    const same = this.map.same(line);
    if (same) return same;
    const { before, after } = this.map.edit(line);
    if (before.length === after.length) return after[before.indexOf(line)];
    const firstWord = (text = ''): string | undefined => /\w+/.exec(text)?.[0];
    return after.find(
      (each) => firstWord(this.now[each - 1]) === firstWord(this.before?.line(line)),
    );
  }

  /** The token at a place, or with `endColumn`, the text up to there. */
  spanOf({ line = 0, column = 0 }: Place, endColumn?: number): Span | undefined {
    const target = this.lineOf(line);
    if (!target) return undefined;
    const [old = '', text = ''] = [this.before?.line(line), this.now[target - 1]];
    const indent = Math.max(0, text.search(/\S/));
    if (old.trim() !== text.trim())
      return { line: target - 1, start: indent, end: text.trimEnd().length };
    const at = (byte: number): number =>
      (this.before?.characterAt(line, byte) ?? 0) + indent - Math.max(0, old.search(/\S/));
    const start = Math.max(0, at(column));
    const end = endColumn === undefined ? tokenEnd(text, start) : at(endColumn);
    return {
      line: target - 1,
      start,
      end: Math.max(start + 1, Math.min(end, text.trimEnd().length)),
    };
  }

  /** A loop's header, as far as its first line goes, or else the token. */
  headOf(finding: Finding): Span | undefined {
    const { loop } = finding;
    if (!loop) return this.spanOf(finding);
    return this.spanOf(loop, loop.headerEnd.line === loop.line ? loop.headerEnd.column : Infinity);
  }

  /** The lines of a loop's directives, and of the rest of its header. For a call, its repeats. */
  surroundingsOf({ loop, repeats = [] }: Finding): Span[] {
    if (!loop) return repeats.flatMap((call) => this.spanOf(call) ?? []);
    const lines = Array.from(
      { length: loop.headerEnd.line - loop.leadLine + 1 },
      (_, i) => loop.leadLine + i,
    );
    return lines.flatMap((line) =>
      line === loop.line ? [] : (this.spanOf({ line }, Infinity) ?? []),
    );
  }

  /** A place in this source or in any other. */
  targetOf(place: Place): Target | undefined {
    const { path, line, column = 0 } = place;
    if (path === undefined || line === undefined) return undefined;
    if (path === this.compiled.source.path) {
      const span = this.spanOf(place);
      return span && { path, ...span };
    }
    const text = this.textOf(path);
    const start = text?.characterAt(line, column) ?? 0;
    return { path, line: line - 1, start, end: tokenEnd(text?.line(line) ?? '', start) };
  }

  readonly locate: HoverContext['locate'] = (place) => {
    const target = this.targetOf(place);
    if (!target) return undefined;
    const { path, line, start } = target;
    const file = pathToFileURL(path).href.replaceAll('(', '%28').replaceAll(')', '%29');
    const code = excerptOf(this.textOf(path), place);
    return { url: `${file}#L${line + 1},${start + 1}`, line: line + 1, code };
  };

  private textOf(path: string): SourceText | undefined {
    if (path === this.compiled.source.path) return this.before;
    return getOrAdd(this.others, path, () => SourceText.read(path));
  }
}

function tokenEnd(text: string, start: number): number {
  return start + (/^(?:[\p{L}\p{N}_:]+|.)/u.exec(text.slice(start))?.[0].length ?? 1);
}

const excerptLength = 40;

/** The code at a place. An operator says little alone, so it comes with its whole line. */
function excerptOf(text: SourceText | undefined, { line = 0, column = 0 }: Place): string {
  const rest = text?.from(line, column).trim() ?? '';
  return shorten(/^[\w*&(]/.test(rest) ? rest : (text?.line(line)?.trim() ?? ''), excerptLength);
}
