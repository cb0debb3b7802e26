export interface Suggestion {
  /** What to try. */
  text: string;
  /** What the user would be promising, and what goes wrong if that is false. */
  promise?: string;
}

/** The kind of obstacle behind a miss, which decides the fixes that are worth trying. */
export type Cause =
  /** Pointers may overlap, and the range they cover is unknown, so no run-time check is possible. */
  | 'array-bounds'
  /** Accesses may overlap; nothing was proved. */
  | 'aliasing'
  /** The compiler proved a dependence, or a value is carried between iterations. */
  | 'dependence'
  | 'float-order'
  | 'trip-count'
  | 'early-exit'
  | 'math-call'
  | 'call'
  | 'control-flow'
  | 'cost'
  | 'disabled'
  /** The build optimizes for size. */
  | 'code-size'
  /** An access, type or instruction that has no vector form. */
  | 'unsupported'
  | 'inline-cost'
  | 'no-definition';

/** Our words about a remark. Text is plain, with `backticks` for code. */
export interface Advice {
  /** A few words that follow "not vectorized: ". Names that mean the same share a label. */
  label: string;
  meaning: string;
  /** Best first. */
  suggestions: Suggestion[];
  cause?: Cause;
  /** The source shows that the compiler's reason is not the real one. This speaks of the source. */
  contradicts?: true;
}
