import type { Promised } from '../model.js';

export type Checkable = Exclude<Promised, { kind: 'uncheckable' }>;

/** Text to put into a source. Pieces at one offset go in the order of their `rank`. */
export interface Piece {
  at: number;
  text: string;
  rank: number;
  /** How much of the source it replaces. */
  drops?: number;
}

/** What has a run watch one promise about one loop. */
export interface Probe {
  pieces: Piece[];
  /** The pointers or values that the run tells of by number. */
  names: string[];
}

/**
 * Puts text around a stretch of source. Wrappers nest properly: a longer stretch opens first and
 * closes last, and among those of one stretch, that of the lower `site` does.
 */
export function wrapping(
  start: number,
  end: number,
  site: number,
  before: string,
  after: string,
): Piece[] {
  const size = (end - start + 1) * 4096 - site;
  return [
    { at: start, text: before, rank: 2 ** 50 - size },
    { at: end, text: after, rank: size },
  ];
}
