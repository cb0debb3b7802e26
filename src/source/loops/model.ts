/** Lines and byte columns count from 1, as the compiler's do. */
export interface Position {
  line: number;
  column: number;
}

/** A stretch of source, up to just before `end`. */
export interface Extent extends Position {
  end: Position;
}

/** A loop as the source has it. Its position is that of `for`, `while` or `do`, or of a call. */
export interface Loop extends Position {
  /** Just past the `)` of the header. */
  headerEnd: Position;
  end: Position;
  /** The line of the first directive that belongs to the loop, or else its own line. */
  leadLine: number;
  /** How many nested loops a `collapse` clause makes one of. */
  collapses: number;
  isInnermost: boolean;
  /** The function around it, as the source names it. */
  function?: string;
  /** Set for a call that runs a template's loop. Its header ends where its lambda's body starts. */
  call?: {
    /** The loops that it runs. */
    templates: { path?: string; line?: number; column?: number }[];
    /** The declarations of the variables through which it is given lambdas. */
    bodies: Extent[];
  };
}

export type LoopExtent = Pick<Loop, 'line' | 'column' | 'headerEnd' | 'end' | 'function'>;

export function isWithin(position: Position, extent: Extent): boolean {
  return comparePositions(extent, position) <= 0 && comparePositions(position, extent.end) < 0;
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}
