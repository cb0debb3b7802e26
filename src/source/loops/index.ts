import { isFixedForm, languageOf } from '../languages.js';
import type { SourceText } from '../text.js';
import { fortranLoops } from './fortran.js';
import { type LineKind, classifyC, classifyFortran, withoutComments } from './lines.js';
import { type Loop, type LoopExtent, type Position, comparePositions, isWithin } from './model.js';
import { scannedLoops } from './scanner.js';
import { syntaxLoops } from './syntax.js';
import { countWhile, getOrAdd } from '../../support/collections.js';

/** Parsing takes up to 80 bytes of memory for each byte of source. */
export const mostParsedBytes = 4 << 20;
/** Each loop is held against all those inside it. */
export const mostDepth = 1000;

/** The loops of one source, and which of them a compiler's position means. */
export class Loops {
  static readonly none = new Loops([]);
  /** Those of a source beyond `mostParsedBytes` or `mostDepth`. */
  static readonly unread = new Loops([]);

  /** The names of the functions that hold loops, without their scopes. */
  readonly functions: ReadonlySet<string>;

  /** By each line of its directives and header, the index of a loop. */
  private readonly byHeaderLine = new Map<number, number[]>();
  /** The index of the loop around each loop, or -1. */
  private readonly outer: number[] = [];

  /** In source order, so an outer loop comes before its inner ones. */
  constructor(readonly all: readonly Loop[]) {
    this.functions = new Set(all.flatMap((loop) => loop.function?.split(':').at(-1) ?? []));
    for (const [index, loop] of all.entries()) {
      this.outer.push(this.holderOf(loop, index - 1));
      for (let line = loop.leadLine; line <= loop.headerEnd.line; line++)
        getOrAdd(this.byHeaderLine, line, () => []).push(index);
    }
  }

  static async of(file: string, source: SourceText): Promise<Loops> {
    const language = languageOf(file);
    if (language === 'other' || language === 'llvm' || language === 'assembly') return Loops.none;
    if (source.byteCount > mostParsedBytes) return Loops.unread;
    const text = source.asBytes();
    if (language === 'rust') return withDirectives(await syntaxLoops('rust', text), [], []);
    if (language === 'fortran') {
      const lines = text.split('\n');
      const kinds = classifyFortran(lines, isFixedForm(file));
      return withDirectives(fortranLoops(lines, kinds), lines, kinds);
    }
    // The grammar allows no directive between a loop and its body, so it gets the code alone.
    const lines = withoutComments(text);
    const kinds = classifyC(lines);
    const code = lines.map((line, index) => (kinds[index] === 'code' ? line : '')).join('\n');
    return withDirectives(scannedLoops(code) ?? (await syntaxLoops('cpp', code)), lines, kinds);
  }

  /** With the calls that run a template's loop, which only a compile can tell. */
  withCalls(calls: readonly Loop[]): Loops {
    if (calls.length === 0) return this;
    const all = [...this.all, ...calls].sort(comparePositions);
    return new Loops(
      all.map((loop, index) => {
        const next = all[index + 1];
        return { ...loop, isInnermost: !next || !isWithin(next, loop) };
      }),
    );
  }

  /** The loop whose header or directive is at a position. Column 0 stands for the whole line. */
  at(position: Position): Loop | undefined {
    const { line, column } = position;
    const near = this.headedOn(line);
    const inHeader = near.findLast((loop) =>
      column === 0 ? loop.line <= line : covers(loop, loop.headerEnd, position),
    );
    if (inHeader) return inHeader;
    // An OpenMP loop is reported at its directive. A collapsed nest runs as its last loop.
    const directed = near.find((loop) => !loop.call && comparePositions(position, loop) < 0);
    if (!directed) return undefined;
    const collapsed = this.all[this.lastUpTo(directed) + directed.collapses - 1];
    return collapsed && covers(directed, directed.end, collapsed) ? collapsed : directed;
  }

  /** The innermost loop that holds a position. */
  around(position: Position): Loop | undefined {
    return this.at(position) ?? this.all[this.holderOf(position, this.lastUpTo(position))];
  }

  /** The loops that hold a position, the innermost first. */
  holding(position: Position): Loop[] {
    return this.outwardsFrom(this.holderOf(position, this.lastUpTo(position)));
  }

  /** A loop and all those inside it. */
  nestOf(loop: Loop): Loop[] {
    const range = this.all.slice(this.lastUpTo(loop), this.lastUpTo(loop.end) + 1);
    return range.filter((each) => isWithin(each, loop));
  }

  private outwardsFrom(start: number): Loop[] {
    const loops: Loop[] = [];
    for (let index = start, loop; (loop = this.all[index]); index = this.outer[index] ?? -1)
      loops.push(loop);
    return loops;
  }

  get depth(): number {
    const depths: number[] = [];
    for (const outer of this.outer) depths.push((depths[outer] ?? 0) + 1);
    return depths.reduce((most, each) => Math.max(most, each), 0);
  }

  /** The loops of which a line holds a directive or a part of the header. */
  headedOn(line: number): Loop[] {
    return (this.byHeaderLine.get(line) ?? []).flatMap((index) => this.all[index] ?? []);
  }

  /** The index of the last loop that starts at or before a position, or -1. */
  private lastUpTo(position: Position): number {
    return countWhile(this.all, (loop) => comparePositions(loop, position) <= 0) - 1;
  }

  /** The index of the first loop that holds a position, going outwards from the loop at `from`. */
  private holderOf(position: Position, from: number): number {
    let index = from;
    for (let loop; (loop = this.all[index]) && !isWithin(position, loop);)
      index = this.outer[index] ?? -1;
    return index;
  }
}

function covers(start: Position, end: Position, position: Position): boolean {
  return comparePositions(start, position) <= 0 && comparePositions(position, end) < 0;
}

function withDirectives(
  extents: readonly LoopExtent[],
  lines: readonly string[],
  kinds: readonly LineKind[],
): Loops {
  const loops = extents.map((extent, index) => {
    const isFirstOnLine = extents[index - 1]?.line !== extent.line;
    let leadLine = extent.line;
    for (
      let line = extent.line - 1;
      isFirstOnLine && (kinds[line - 1] ?? 'code') !== 'code';
      line--
    ) {
      if (kinds[line - 1] === 'directive') leadLine = line;
    }
    const directives = lines.slice(leadLine - 1, extent.line - 1).join(' ');
    const collapses = Number(/collapse\s*\(\s*([1-9])\s*\)/i.exec(directives)?.[1] ?? 1);
    const next = extents[index + 1];
    const isInnermost = !next || !covers(extent, extent.end, next);
    return { ...extent, leadLine, collapses, isInnermost };
  });
  const found = new Loops(loops);
  return found.depth > mostDepth ? Loops.unread : found;
}
