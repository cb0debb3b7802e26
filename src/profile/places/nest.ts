// The loops around one instruction, from its source position and those of the calls that led to it.
import { functionNameOf } from '../../remarks/demangle.js';
import { comparePositions, type Loop, type Position } from '../../source/loops/model.js';
import { getOrAdd } from '../../support/collections.js';
import type { Frame } from '../../toolchain/machine-code/model.js';
import type { Source, Sources } from './sources.js';

/** A row of the profile. Each is made once, so rows compare by identity. */
export interface Row extends Position {
  source: Source;
  function?: string;
  /** Absent for a loop that the source does not spell out there, such as a template's. */
  loop?: Loop;
}

/** One function of a stack: the position in it, and then the calls that this was inlined through. */
export interface Level {
  frames: readonly Frame[];
  symbol?: string;
  /** The loop of an array statement or a macro, which only the machine code shows. */
  implied?: Frame;
}

export interface Nest {
  /** Innermost first. */
  rows: Row[];
  /** The first row is a loop of the sampled function itself, and not of a caller. */
  isOwn: boolean;
}

export class Nests {
  private readonly rows = new Map<string, Row>();
  private readonly generic = new Map<Frame, boolean>();
  /** By symbol. */
  private readonly callers = new Map<string, Row>();
  private readonly lexical = new Map<Frame, Row[]>();

  constructor(private readonly sources: Sources) {}

  /** The user's source of a frame, if the frame has a line in one. */
  userSourceOf(frame: Frame): Source | undefined {
    const source = frame.line > 0 ? this.sources.get(frame.file) : undefined;
    return source?.isSystem ? undefined : source;
  }

  /** One row for all that a line's calls and statements run as loops. */
  private rowOfStatement(source: Source, { line, column }: Position): Row {
    return getOrAdd(this.rows, `${line} ${source.path}`, () => ({
      source,
      line,
      column: column || source.text.characterAt(line, 0) + 1,
      function: source.loops.around({ line, column })?.function,
    }));
  }

  /** Notes which call a function runs a template's loop for. A worker thread's stack does not show that. */
  learn(levels: readonly Level[]): void {
    const { rows, isOwn } = this.of(levels);
    const [row, symbol] = [rows.find(({ loop }) => loop?.call), levels[0]?.symbol];
    if (isOwn && row && symbol) this.callers.set(symbol, row);
  }

  of(levels: readonly Level[]): Nest {
    const rows = new Set<Row>();
    let isOwn = false;
    const add = (row: Row, level: number): void => {
      if (rows.size === 0) isOwn = level === 0;
      rows.add(row);
    };
    /** A template's loop that has not met its caller yet. */
    let pending: { row: Row; level: number } | undefined;
    const settle = (frame?: Frame, source?: Source): void => {
      if (!pending) return;
      const { row, level } = pending;
      const stated =
        frame &&
        source &&
        this.rowOfStatement(source, this.sources.callsOf(source)?.callAt(frame) ?? frame);
      const found = row.source.isSystem ? stated : row;
      const known = frame ? undefined : this.callers.get(levels[level]?.symbol ?? '');
      const chosen = known ?? found;
      if (chosen) add(chosen, level);
      pending = undefined;
    };
    for (const [level, { frames, implied, symbol = '' }] of levels.entries()) {
      const impliedIn = implied && this.userSourceOf(implied);
      if (impliedIn) add(this.rowOfStatement(impliedIn, implied), level);
      const above = isLambda(symbol) ? levels.slice(level + 1).flatMap((each) => each.frames) : [];
      for (const [index, frame] of frames.entries()) {
        const around = this.around(frame);
        const source = this.userSourceOf(frame);
        const [inner] = around;
        if (pending && inner?.loop?.call) {
          add(inner, pending.level);
          pending = undefined;
        } else if (source && !this.passesOn(frame, source)) settle(frame, source);
        // A lambda is written inside the loops around its caller, but runs inside the callee's too.
        const callers = inner ? [...frames.slice(index + 1), ...above] : [];
        for (const row of around) {
          if (this.standsAtCaller(row)) pending ??= { row, level };
          else if (!pending && !callers.some((caller) => this.around(caller).includes(row)))
            add(row, level);
        }
      }
    }
    settle();
    return { rows: [...rows], isOwn };
  }

  private standsAtCaller({ source, line }: Row): boolean {
    return source.isSystem || this.sources.templateLoops.has(`${line} ${source.path}`);
  }

  /** Whether a call may lie between a template's loop and the call that gave it its body. */
  private passesOn(frame: Frame, source: Source): boolean {
    if (this.sources.templateLoops.size === 0) return false;
    return getOrAdd(
      this.generic,
      frame,
      () => this.sources.callsOf(source)?.isInTemplate(frame) ?? false,
    );
  }

  /** The loops that are written around a position, innermost first. */
  private around(frame: Frame): Row[] {
    return getOrAdd(this.lexical, frame, () => {
      const source = frame.line > 0 ? this.sources.get(frame.file) : undefined;
      const inner = source?.loops.around(frame);
      if (!source || !inner) return [];
      const holds = (outer: Loop): boolean =>
        comparePositions(outer, inner) <= 0 && comparePositions(inner.end, outer.end) <= 0;
      return source.loops.all
        .filter(holds)
        .reverse()
        .map((loop) => {
          const { line, column } = loop;
          const row = { source, line, column, function: loop.function, loop };
          return getOrAdd(this.rows, `${line}:${column} ${source.path}`, () => row);
        });
    });
  }
}

/** A mangled name that starts so is of something defined inside a function. */
const isLambda = (symbol: string): boolean =>
  symbol.startsWith('_ZZ') && functionNameOf(symbol).kind !== 'parallel-region';

/** A compiler writes line 0 for code that it merged from several lines. */
export const lacksLine = (frames: readonly Frame[]): boolean =>
  frames.some(({ line }) => line === 0);
