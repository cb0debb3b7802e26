// Plain JSON: this is what `faros try --format json` prints, and what the editor shows.
import type { FixName } from '../../findings/fixes/model.js';
import type { Finding, Place } from '../../findings/model.js';
import type { Interval } from '../../timing/statistics.js';
import type { VerdictKind } from '../../timing/verdict.js';
import type { Origin } from '../compile/command.js';
import type { Difference } from '../compile/differences.js';

/** What a fix did to another loop. The place is in the source as it is now. */
export interface SideEffect extends Place {
  before: string;
  after: string;
}

export interface OutputComparison {
  isSame: boolean;
  /** Of standard output, standard error and the files that the runs wrote. */
  linesCompared: number;
  /** The first one found. A side that lacks the line has none. */
  difference?: { file: string; original?: string; candidate?: string };
  /** The largest relative difference, if nothing but numbers differs. */
  relativeError?: number;
}

export interface Measurement {
  /** Why there is no more: the build or a run failed. */
  failure?: string;
  mean?: number;
  /** How many times better than the original. */
  speedup?: number;
  /** 95% confidence. */
  interval?: Interval;
  verdict?: VerdictKind;
  output?: OutputComparison;
}

export interface Candidate {
  names: FixName[];
  title: string;
  /** Empty for a fix that only adds flags. */
  patch: string;
  /** The sources that the patch edits, in its order. */
  paths: string[];
  flags: string[];
  promise: string;
  outcome: 'works' | 'no-effect' | 'does-not-compile';
  /** What became of the loop, such as `vectorized 8×1`, or the compiler's error. */
  result: string;
  width?: string;
  worse: SideEffect[];
  better: SideEffect[];
  measurement?: Measurement;
}

export interface Trial extends Place, Pick<Finding, 'topic' | 'verdict' | 'title'> {
  origin: Origin;
  /** Completes "Compiled …". */
  compiled: string;
  command: string;
  /** How these compiles are not the build's own. */
  differences: Difference[];
  /** Why nothing that asserts independent iterations is offered. */
  dependence?: string;
  /** What could not be tried, as sentences. */
  limits: string[];
  /** The best first. */
  candidates: Candidate[];
  /** Of the original, if the candidates were measured. */
  timing?: { runs: number; mean: number; unit: string };
}
