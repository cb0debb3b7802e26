import { alwaysInline } from './kinds/always-inline.js';
import { assumeSafety } from './kinds/assume-safety.js';
import { costModel } from './kinds/cost-model.js';
import { distribute } from './kinds/distribute.js';
import { enable } from './kinds/enable.js';
import { finiteMath } from './kinds/finite-math.js';
import { firstprivate } from './kinds/firstprivate.js';
import { localBound } from './kinds/local-bound.js';
import { native } from './kinds/native.js';
import { noMathErrno } from './kinds/no-math-errno.js';
import { reassociate } from './kinds/reassociate.js';
import { restrict } from './kinds/restrict.js';
import { simd } from './kinds/simd.js';
import { vectorMath } from './kinds/vector-math.js';
import type { Fix } from './model.js';

/** Every fix. Those that ask the user to promise less come first. */
export const fixes: readonly Fix[] = [
  alwaysInline,
  distribute,
  localBound,
  firstprivate,
  enable,
  restrict,
  assumeSafety,
  simd,
  costModel,
  native,
  noMathErrno,
  vectorMath,
  reassociate,
  finiteMath,
];

export const fixNames: readonly string[] = fixes.map(({ name }) => name);
