/** Lines and byte columns count from 1, as the compiler's do. */
export interface Position {
  line: number;
  column: number;
}

/** A loop as the source has it. Its position is that of `for`, `while` or `do`. */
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
}

export type LoopExtent = Pick<Loop, 'line' | 'column' | 'headerEnd' | 'end' | 'function'>;

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}
