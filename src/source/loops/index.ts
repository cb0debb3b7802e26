import { isFixedForm, languageOf } from '../languages.js';
import type { SourceText } from '../text.js';
import { fortranLoops } from './fortran.js';
import { type LineKind, classifyC, classifyFortran, withoutComments } from './lines.js';
import { type Loop, type LoopExtent, type Position, comparePositions, isWithin } from './model.js';
import { syntaxLoops } from './syntax.js';

/** The loops of one source, and which of them a compiler's position means. */
export class Loops {
  static readonly none = new Loops([]);

  /** The names of the functions that hold loops, without their scopes. */
  readonly functions: ReadonlySet<string>;

  /** In source order, so an outer loop comes before its inner ones. */
  constructor(readonly all: readonly Loop[]) {
    this.functions = new Set(all.flatMap((loop) => loop.function?.split(':').at(-1) ?? []));
  }

  static async of(file: string, source: SourceText): Promise<Loops> {
    const language = languageOf(file);
    const text = source.asBytes();
    if (language === 'other' || language === 'llvm' || language === 'assembly') return Loops.none;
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
    return withDirectives(await syntaxLoops('cpp', code), lines, kinds);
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
    const near = this.all.filter((loop) => loop.leadLine <= line && line <= loop.headerEnd.line);
    const inHeader = near.findLast((loop) =>
      column === 0 ? loop.line <= line : covers(loop, loop.headerEnd, position),
    );
    if (inHeader) return inHeader;
    // An OpenMP loop is reported at its directive. A collapsed nest runs as its last loop.
    const directed = near.find((loop) => !loop.call && comparePositions(position, loop) < 0);
    if (!directed) return undefined;
    const collapsed = this.all[this.all.indexOf(directed) + directed.collapses - 1];
    return collapsed && covers(directed, directed.end, collapsed) ? collapsed : directed;
  }

  /** The innermost loop that holds a position. */
  around(position: Position): Loop | undefined {
    return this.at(position) ?? this.all.findLast((loop) => covers(loop, loop.end, position));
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
  return new Loops(loops);
}
