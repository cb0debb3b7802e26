import type { RemarkKind } from '../remarks/model.js';
import type { Loop } from '../source/loops/model.js';
import type { Advice, Cause } from './advice/index.js';
import type { FindingTime } from './time/model.js';

/** In the order of their weight. */
export const topics = [
  'vectorization',
  'idiom',
  'inlining',
  'unrolling',
  'spills',
  'distribution',
  'deletion',
  'hoisting',
  'aliasing',
  'slp',
  'openmp',
  'other',
] as const;
export type Topic = (typeof topics)[number];

/** `note` is for analysis remarks, which decide nothing. They are shown only when asked for. */
export type Verdict = 'applied' | 'missed' | 'mixed' | 'note';

/**
 * How much a finding deserves attention, most first.
 * - failed: the source asked for a transformation and did not get it
 * - actionable: a miss that a person can do something about
 * - quiet: a miss that is expected, or unlikely to matter
 * - applied: what the compiler did to a loop
 * - hot: a loop that takes time, and of which the compiler said nothing
 * - minor: everything else, shown only when asked for
 */
export const levels = ['failed', 'actionable', 'quiet', 'applied', 'hot', 'minor'] as const;
export type Level = (typeof levels)[number];

/** Lines and byte columns count from 1. What is unknown is absent. */
export interface Place {
  /** The resolved absolute path. */
  path?: string;
  /** As the compiler wrote it. */
  file?: string;
  line?: number;
  column?: number;
}

/** One remark, in the compiler's words. */
export interface Statement extends Place {
  kind: RemarkKind;
  pass: string;
  name: string;
  message: string;
  /** Our few words for it, where the catalogue knows it. */
  label?: string;
  cause?: Cause;
  isSystem?: boolean;
  /** The kind of instruction that it is about, such as `load`, where the compiler says. */
  instruction?: string;
  related: RelatedPlace[];
}

/** Another place that a remark names, such as the store that may change what a load reads. */
export interface RelatedPlace extends Place {
  role: 'callee' | 'clobber' | 'earlier-access' | 'other-access';
  label: string;
}

/** A title and its two parts, so that a view can arrange them without reading the title. */
export interface Titled {
  /** `not vectorized: array bounds unknown`. */
  title: string;
  /** `not vectorized`. */
  headline: string;
  /** `array bounds unknown`. */
  obstacle?: string;
}

export function titled(headline: string, obstacle?: string): Titled {
  if (obstacle === undefined) return { title: headline, headline };
  return { title: `${headline}: ${obstacle}`, headline, obstacle };
}

/** What happened to some copies of the code. Inlining and templates make copies. */
export interface Outcome {
  verdict: Exclude<Verdict, 'mixed'>;
  title: string;
  count: number;
  /** Readable names; the first few, if there are many. */
  functions: string[];
  /** As the compiler gave it: `8`, or `vscale x 4`. */
  width?: string;
  interleave?: number;
  /** The record that states the outcome. */
  statement: Statement;
}

/** One decision of the compiler, as a person would tell it. */
export interface Finding extends Place, Titled {
  topic: Topic;
  verdict: Verdict;
  level: Level;
  /** How many times the compiler made this decision. */
  count: number;
  outcomes: Outcome[];
  /** Why not, the most telling first. */
  reasons: Statement[];
  /** What the first reason means, and what to try. */
  advice?: Advice;
  /** Loads in a missed loop that a store may change. */
  evidence: Statement[];
  /** The loop that it is about. Absent if it is about none, or the source shows none there. */
  loop?: Loop;
  /** For a call that runs a template's loop, that loop. */
  template?: Place & { isSystem: boolean };
  /** For inlining, the function that is called. */
  callee?: string;
  /** The other calls of that function in this source that were refused for the same reason. */
  repeats?: Place[];
  /** Only a copy of the loop for neighbouring elements is vectorized. */
  needsUnitStrides?: boolean;
  /** Sentences on what is uncertain about the finding. */
  caveats?: string[];
  hotness?: number;
  /** With a profile, for a finding in a loop. */
  time?: FindingTime;
  isSystem: boolean;
  /** Some copy of the code is in an OpenMP parallel region. */
  isInParallelRegion: boolean;
  /** The functions of the source that hold its copies. A parallel region counts as its function. */
  hosts: string[];
}

export const marks: Record<Verdict, string> = { applied: '✓', missed: '✗', mixed: '◐', note: '·' };

/** `✓ vectorized 8×1`. */
export function labelOf(finding: Pick<Finding, 'verdict' | 'title'>): string {
  return `${marks[finding.verdict]} ${finding.title}`;
}

/** Equal for one finding of a source, however often it was interpreted. */
export const idOf = ({ line, column, topic, callee, title }: Finding): string =>
  `${line}:${column} ${topic} ${callee} ${topic === 'hoisting' ? '' : title}`;

export const isMiss = ({ verdict }: Finding): boolean =>
  verdict === 'missed' || verdict === 'mixed';

export function isActionable({ level }: Pick<Finding, 'level'>): boolean {
  return level === 'failed' || level === 'actionable';
}

export function functionsOf(finding: Finding): string[] {
  return [...new Set(finding.outcomes.flatMap((outcome) => outcome.functions))];
}
