import { alwaysInline } from './kinds/always-inline.js';
import { assumeSafety } from './kinds/assume-safety.js';
import { costModel } from './kinds/cost-model.js';
import { distribute } from './kinds/distribute.js';
import { enable } from './kinds/enable.js';
import { finiteMath } from './kinds/finite-math.js';
import { firstprivate } from './kinds/firstprivate.js';
import { contiguous } from './kinds/fortran/contiguous.js';
import { fortranInterchange } from './kinds/fortran/interchange.js';
import { fortranIvdep } from './kinds/fortran/ivdep.js';
import { fortranSimd } from './kinds/fortran/simd.js';
import { interchange } from './kinds/interchange.js';
import { limitedRange } from './kinds/limited-range.js';
import { localBound } from './kinds/local-bound.js';
import { localCopies } from './kinds/local-copies.js';
import { localElement } from './kinds/local-element.js';
import { localSum } from './kinds/local-sum.js';
import { native } from './kinds/native.js';
import { noMathErrno } from './kinds/no-math-errno.js';
import { noTrappingMath } from './kinds/no-trapping-math.js';
import { peel } from './kinds/peel.js';
import { privateBody } from './kinds/private-body.js';
import { readEarly } from './kinds/read-early.js';
import { reassociate } from './kinds/reassociate.js';
import { reorder } from './kinds/reorder.js';
import { restrict } from './kinds/restrict.js';
import { selectSum } from './kinds/select-sum.js';
import { simd } from './kinds/simd.js';
import { splitLoop } from './kinds/split-loop.js';
import { splitRange } from './kinds/split-range.js';
import { twoPass } from './kinds/two-pass.js';
import { vectorMath } from './kinds/vector-math.js';
import { wideIndex } from './kinds/wide-index.js';
import type { Fix } from './model.js';

/** Every fix. Those that ask the user to promise less come first. */
export const fixes: readonly Fix[] = [
  alwaysInline,
  interchange,
  fortranInterchange,
  reorder,
  readEarly,
  splitRange,
  peel,
  splitLoop,
  selectSum,
  twoPass,
  distribute,
  localBound,
  localCopies,
  firstprivate,
  privateBody,
  wideIndex,
  contiguous,
  localElement,
  localSum,
  enable,
  restrict,
  assumeSafety,
  fortranIvdep,
  simd,
  fortranSimd,
  costModel,
  noTrappingMath,
  native,
  noMathErrno,
  vectorMath,
  limitedRange,
  reassociate,
  finiteMath,
];

/** A fix for Fortran or for a template has the name of its like for C. */
export const fixNames: readonly string[] = [...new Set(fixes.map(({ name }) => name))];
