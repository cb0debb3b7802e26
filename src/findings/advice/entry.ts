import type { Remark } from '../../remarks/model.js';
import type { LoopFacts } from '../../source/loops/facts.js';
import type { Cause } from './types.js';

/** Who a text is for: one compiler, every compiler of a language (`c` covers C++), or `any`. */
export type Audience = 'clang' | 'gcc' | 'flang' | 'gfortran' | 'c' | 'fortran' | 'rust' | 'any';

/** A suggestion in each spelling it has. A user with none of these audiences does not get it. */
export type Tip = Partial<Record<Audience, string>> & {
  promise?: string;
  /** What the loop must have for the tip to make sense. Without the source, the tip is shown. */
  needs?: ((facts: LoopFacts) => boolean) | undefined;
  /** The spellings that differ for a loop which OpenMP shares out. */
  ifSharedOut?: Partial<Record<Audience, string>>;
  /** Only for code in an OpenMP parallel region. */
  isForParallelRegion?: true;
};

/** One row of the catalogue. Of those that name a remark, the first whose `when` holds is used. */
export interface Entry {
  /** Remark names that mean the same. */
  names: string[];
  /** A pattern that the remark's message must match, or a test of the remark. */
  when?: RegExp | ((remark: Remark) => boolean);
  label: string;
  cause?: Cause;
  meaning: string | ((remark: Remark) => string);
  /** Best first. The first three that suit the user's compiler are shown. */
  tips?: Tip[];
}
