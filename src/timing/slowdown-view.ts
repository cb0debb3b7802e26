// What the timing panel draws of two profiles. The words and figures are ready made.

export interface SlowdownRow {
  /** `stencil.c:21`, or `the OpenMP runtime`. */
  where: string;
  hasSource: boolean;
  /** One for each build. `error` is half the width of the 95% interval. */
  bars: { seconds: number; error: number; text: string }[];
  /** `+0.71 s ±0.04`. */
  difference: string;
  direction: 'slower' | 'faster' | 'unclear';
  /** What the compiler did differently, or nothing. */
  cause: string;
}

export interface SlowdownView {
  names: [string, string];
  sentence: string;
  caveat: string;
  rows: SlowdownRow[];
}
