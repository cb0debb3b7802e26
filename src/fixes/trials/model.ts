// Plain JSON: this is what `faros try --format json` prints, and what the editor shows.
import type { Finding, Place, Verdict } from '../../findings/model.js';
import type { Interval } from '../../timing/statistics.js';
import type { VerdictKind } from '../../timing/verdict.js';
import type { Origin } from '../../toolchain/command.js';
import type { CompileDifference } from '../../toolchain/differences.js';
import type { Promised } from '../model.js';
import type { Patch } from '../patch.js';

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
  /**
   * The least `--tolerance` that, with its default floor, admits those numbers. It is far below
   * `relativeError` where a residual near zero moves.
   */
  leastTolerance?: number;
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

/** What a run with the loop's memory accesses watched says of a candidate's promises. */
export interface Verification {
  result: 'holds' | 'broken' | 'not-reached';
  /** With `backticks` for code. */
  text: string;
  /** How many iterations were watched. */
  iterations: number;
}

export interface CandidateResult extends Patch {
  names: string[];
  title: string;
  /** The sources that the patch edits, in its order. */
  paths: string[];
  flags: string[];
  promise: string;
  promises: readonly Promised[];
  /** It forces what the compiler had found to be slower. */
  overrulesCost?: boolean;
  outcome: 'works' | 'no-effect' | 'does-not-compile';
  /** What became of the loop, such as `vectorized 8×1`, or the compiler's error. */
  result: string;
  /** The verdict with the candidate. Absent if it does not compile, or the compiler then says nothing. */
  verdict?: Verdict;
  /** The other way of compiling that it breaks, such as `without OpenMP`, with which `result` starts. */
  breaks?: string;
  width?: string;
  worse: SideEffect[];
  better: SideEffect[];
  measurement?: Measurement;
  verification?: Verification;
  /** Why a run that was asked for could not check the promises. */
  unverified?: string;
}

export interface Trial extends Place, Pick<Finding, 'topic' | 'verdict' | 'title'> {
  origin: Origin;
  /** Completes "Compiled …". */
  compiled: string;
  command: string;
  /** How these compiles are not the build's own. */
  differences: CompileDifference[];
  /** Why nothing that asserts independent iterations is offered. */
  dependence?: string;
  /** What could not be tried, as sentences. */
  limits: string[];
  /** There is a program to run, in which promises can be checked. */
  canVerify?: boolean;
  /** The best first. */
  candidates: CandidateResult[];
  /** Of the original, if the candidates were measured. */
  timing?: { runs: number; mean: number; unit: string };
}
