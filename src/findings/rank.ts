import type { SourceText } from '../source/text.js';
import { compareText } from '../support/text.js';
import type { Cause } from './advice/index.js';
import type { Site } from './digest.js';
import { type Finding, type Level, type Place, isActionable, levels, topics } from './model.js';
import { isColdCall, isHandVectorized } from './noise.js';
import { isHot, weightOf } from './time/model.js';
import { isAboutInstruction, isAboutLoop, spillsOf, topicOf, verdictOf } from './topics.js';

/** Whether a site is too plentiful or too plain to be shown without being asked for. */
export function isMinor({ remark }: Site): boolean {
  if (remark.tag === 'Failure') return false;
  if (isAboutInstruction(remark) || verdictOf(remark) === 'note') return true;
  const topic = topicOf(remark);
  if (topic === 'spills') return !isAboutLoop(remark) || spillsOf(remark) === 0;
  if (topic === 'inlining') return !/TooCostly|IncreaseCost/.test(remark.name);
  if (topic === 'openmp') return remark.tag === 'Passed';
  // Of the passes that we do not know, those that explain themselves as MLIR's do are shown.
  return topic === 'other' && !remark.args.some(({ key }) => key === 'Remark' || key === 'Reason');
}

/** Calls that no one expects in a vector loop: the loop prints, allocates or forks threads. */
const neverVectorized =
  /^(?:(?:std::)?(?:[fsv]*n?printf|f?scanf|f?puts|fgets|f?(?:put|get)c|fread|fwrite|[mc]alloc|free|cout|cerr|MPI_\w+|omp_\w+|s?rand|new|delete)\b|<<\s*(?:"|std::|endl)|#\s*pragma\s+omp)/;

export interface Circumstances {
  sites: readonly Site[];
  /** In a loop that held no other after inlining: the vectorizer tries only those. */
  isInLeafLoop: boolean;
  /** In a loop that does something other than compute, such as printing. */
  isInChore: boolean;
  text: SourceText | undefined;
}

export function levelOf(finding: Omit<Finding, 'level'>, around: Circumstances): Level {
  const { sites, isInLeafLoop, isInChore, text } = around;
  if (sites.some(({ remark }) => remark.tag === 'Failure')) return 'failed';
  if (sites.every(isMinor)) return 'minor';
  // Unswitching makes copies of a loop. That an empty one was deleted says nothing of the rest.
  if (finding.topic === 'deletion' && (isInLeafLoop || finding.loop?.isInnermost === false))
    return 'minor';
  if (finding.verdict === 'applied') return 'applied';
  if (finding.isSystem || finding.hotness === 0 || isInChore) return 'quiet';
  if (isHandVectorized(finding)) return 'quiet';
  switch (finding.topic) {
    case 'vectorization':
      return isExpectedMiss(finding, text) ? 'quiet' : 'actionable';
    case 'inlining':
      return isInLeafLoop && !isColdCall(finding, sites, text) ? 'actionable' : 'quiet';
    case 'spills':
      // An outer loop's count includes its inner loops'.
      return isInLeafLoop && finding.loop?.isInnermost ? 'actionable' : 'quiet';
    default:
      return finding.topic === 'other' || finding.topic === 'openmp' ? 'actionable' : 'quiet';
  }
}

/** A `while` that parses, searches or retries was never meant to be a vector loop. */
function isOpenEnded(finding: Omit<Finding, 'level'>, text: SourceText | undefined): boolean {
  const { loop, advice, hotness } = finding;
  if (!loop || hotness || isDirected(finding) || removable.has(advice?.cause)) return false;
  const header = text?.from(loop.line, loop.column) ?? '';
  return /^(?:(?:do\s+)?while\b|(?:do|loop)\s*(?:\{|$)|for\s*\([^;]*;\s*;)/i.test(header);
}

function isExpectedMiss(finding: Omit<Finding, 'level'>, text: SourceText | undefined): boolean {
  if (finding.advice?.cause === 'disabled') return true;
  if (isOpenEnded(finding, text)) return true;
  // Its inner loop became a call, to memcpy or to OpenMP's runtime.
  if (finding.advice?.cause === 'call' && finding.loop?.isInnermost === false) return true;
  return finding.reasons.some(({ name, path, line, column }) => {
    if (name === 'NotInnerMostLoop') return true;
    if (name !== 'CantVectorizeLibcall' || path !== finding.path || line === undefined)
      return false;
    return neverVectorized.test(text?.from(line, column ?? 0) ?? '');
  });
}

export function comparePlaces(a: Place, b: Place): number {
  return (
    compareText(a.path ?? a.file ?? '\uffff', b.path ?? b.file ?? '\uffff') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0)
  );
}

/** Obstacles that a pragma or a flag often removes. */
const removable = new Set<Cause | undefined>([
  'array-bounds',
  'aliasing',
  'float-order',
  'math-call',
]);

/** Without a profile, the best sign of a hot loop is that someone took the trouble to direct it. */
function isDirected(finding: Omit<Finding, 'level'>): boolean {
  const { loop } = finding;
  return (loop && loop.leadLine < loop.line) || finding.isInParallelRegion;
}

function promiseOf(finding: Finding): number {
  return (isDirected(finding) ? 2 : 0) + Number(removable.has(finding.advice?.cause));
}

/** The time of a hot loop, for its verdict and for what can be done in it. Otherwise 0. */
function heatOf(finding: Finding): number {
  const { time } = finding;
  return isHot(time) && (time?.isLead || isActionable(finding)) ? weightOf(time) : 0;
}

const isQuietByTime = ({ level, time }: Finding): boolean =>
  level === 'quiet' && time !== undefined;

/** Hot loops by their time. Then misses before the rest, and among them hotness outranks all else. */
export function compareFindings(a: Finding, b: Finding): number {
  const tier = ({ level }: Finding): number => Math.max(0, levels.indexOf(level) - 2);
  return (
    heatOf(b) - heatOf(a) ||
    (heatOf(a) && Number(b.time?.isLead) - Number(a.time?.isLead)) ||
    tier(a) - tier(b) ||
    Number(isQuietByTime(a)) - Number(isQuietByTime(b)) ||
    weightOf(b.time) - weightOf(a.time) ||
    (b.hotness ?? 0) - (a.hotness ?? 0) ||
    Number(a.isSystem) - Number(b.isSystem) ||
    levels.indexOf(a.level) - levels.indexOf(b.level) ||
    topics.indexOf(a.topic) - topics.indexOf(b.topic) ||
    promiseOf(b) - promiseOf(a) ||
    comparePlaces(a, b) ||
    compareText(a.title, b.title)
  );
}
