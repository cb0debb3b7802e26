// A vectorized loop keeps a scalar copy, for leftover iterations and for run-time checks that fail.
// The remark is true even if that copy does all the work, and only a profile can tell.
import { languageOf } from '../../source/languages.js';
import type { Advice, Suggestion } from '../advice/index.js';
import type { Finding } from '../model.js';
import { type Cost, isHot } from './model.js';
import { percent } from './words.js';

/** With this many samples, a third in vector code is under half beyond sampling error. */
const leastSamples = 40;
const mostVectorShare = 1 / 3;

export function runsScalar({ topic, verdict }: Finding, cost: Cost): boolean {
  const { samples, vectorShare = 1 } = cost;
  const isVectorized = topic === 'vectorization' && verdict === 'applied';
  return isVectorized && isHot(cost) && samples >= leastSamples && vectorShare <= mostVectorShare;
}

/** The finding of such a loop. Its verdict stays the compiler's. */
export function asScalar(finding: Finding, { vectorShare = 0 }: Cost): Finding {
  const advice = adviceOn(finding, percent(1 - vectorShare));
  return {
    ...finding,
    title: `${finding.title}, but ${advice.label}`,
    headline: finding.title,
    obstacle: advice.label,
    level: 'actionable',
    advice,
  };
}

function adviceOn({ outcomes, path = '' }: Finding, scalarShare: string): Advice {
  const [{ width, interleave = 1, statement } = {}] = outcomes;
  const round = Number(width) * interleave;
  const needs = round > 1 ? `the ${round} iterations of one vector round` : 'one vector round';
  const isFortran = languageOf(path) === 'fortran';
  const isGcc = statement?.pass === 'vect';
  const isClang = !isGcc && !isFortran;
  const narrower = isClang
    ? '`#pragma clang loop vectorize_width(4) interleave_count(1)`'
    : `\`${isFortran ? '!$omp' : '#pragma omp'} simd simdlen(4)\` and \`-fopenmp-simd\``;
  const short: Suggestion = {
    text: `If the loop is short, make it longer: merge it with the loop around it, or swap the two. Or ask for a shorter round, with ${narrower}.`,
    ...(!isClang && {
      promise: 'No iteration depends on another. If one does, the results are wrong.',
    }),
  };
  const overlapping: Suggestion = {
    text: 'If it is long, see whether the caller passes arrays that overlap, or a stride other than 1, and give it separate, contiguous ones. `faros asm` shows which copy has the samples.',
  };
  return {
    label: 'its time is in scalar code',
    meaning: `${scalarShare} of the loop's samples lie outside its vector code. The compiler keeps a scalar copy for the remainder. That copy does all the work when the loop is shorter than ${needs}, and when a run-time check of overlap or stride fails.${isGcc ? ' GCC also calls a floating-point sum vectorized that adds one element at a time.' : ''}`,
    suggestions: [short, overlapping],
  };
}
