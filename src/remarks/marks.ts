// What is known of a loop's remark beyond its words. A mark is an argument with no text, so it leaves
// the message as it is and lasts through a merged or exported file.
import { type Remark, type RemarkArg, argOf } from './model.js';

export type Mark =
  /** The loop held another loop when the vectorizer met it. */
  | 'OuterLoop'
  /** GCC uses these words both for an innermost loop and for one that holds another. */
  | 'MayBeOuterLoop'
  /** The loop that GCC tried next runs several times as often. */
  | 'BeforeHotterLoop'
  /** The copy that GCC keeps for strides other than 1. */
  | 'StrideFallback'
  | 'UnrolledBeforeVectorizer'
  | 'UnrolledAfterVectorizer'
  /** A part that GCC split off an outer loop, with the work of an unrolled inner loop. */
  | 'HoldsUnrolledLoop'
  | 'ThroughOuterLoop'
  | 'InOrderReduction'
  | 'OnlyIfContiguous'
  | 'OnlyIfApart'
  /** The loop only moves elements, and has no copy for a stride of 1. */
  | 'StridedCopy'
  /** The verdict is on a copy of the loop that lacks its inner loop. */
  | 'EmptyCopy';

export const markOf = (mark: Mark): RemarkArg => ({ key: mark, value: '' });

export const hasMark = (remark: Pick<Remark, 'args'>, mark: Mark): boolean =>
  argOf(remark, mark) !== undefined;

export const marked = (remark: Remark, mark: Mark): Remark => ({
  ...remark,
  args: [...remark.args, markOf(mark)],
});
