import { complexReasons, gccComplexReasons } from './complex.js';
import { conditions } from './conditions.js';
import type { Entry } from './entry.js';
import { gccReasons } from './gcc.js';
import { inlining } from './inlining.js';
import { deletion, distribution, distributionReasons, idioms, unrolling } from './loops.js';
import { gvn, licm, registers } from './memory.js';
import { openmp } from './openmp.js';
import { failedRequests } from './requests.js';
import { slp } from './slp.js';
import { controlReasons } from './vectorizer-control.js';
import { memoryReasons } from './vectorizer-memory.js';
import { operationReasons } from './vectorizer-operations.js';
import { refusals, vectorizerNotes } from './vectorizer-outcomes.js';

/** Every entry, by LLVM's name for its pass. GCC's `vect` also has those of `loop-vectorize`. */
export const catalogue: Record<string, Entry[]> = {
  'loop-vectorize': [
    ...complexReasons,
    ...memoryReasons,
    ...controlReasons,
    ...operationReasons,
    ...refusals,
    ...vectorizerNotes,
    ...conditions,
  ],
  vect: [...gccReasons, ...gccComplexReasons],
  'transform-warning': failedRequests,
  'slp-vectorizer': slp,
  inline: inlining,
  gvn,
  licm,
  regalloc: registers,
  'loop-unroll': unrolling,
  TTI: unrolling,
  'loop-delete': deletion,
  'loop-idiom': idioms,
  'loop-distribute': [...distribution, ...distributionReasons],
  'openmp-opt': openmp,
};
