// Joins the findings of one source with a profile, after they were made from the remarks alone.
import type { Loops } from '../../source/loops/index.js';
import type { Position } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import { fateOf } from '../compare/rules.js';
import type { Source } from '../digest.js';
import { type Finding, type Place, isActionable, titled } from '../model.js';
import { compareFindings } from '../rank.js';
import {
  type Cost,
  type FindingTime,
  type LoopTime,
  type Times,
  hotShare,
  isHot,
} from './model.js';
import { asScalar, runsScalar } from './scalar.js';

/** With fewer samples, a loop that has none may still take several percent. */
const leastSamplesToQuieten = 100;
/** With more time than this in code without lines, a source without samples may well be hot. */
const mostUnplaced = 0.05;

const keyOf = ({ line, column }: Position): string => `${line}:${column}`;

/** The findings with their times, and one more for each hot loop that has none. Ranked. */
export function withTimes(
  findings: readonly Finding[],
  { source, loops }: { source: Source; loops: Loops },
  times: Times,
): Finding[] {
  const timed = times.loops.filter(({ path }) => path === source.path);
  if (timed.length === 0 && times.unplacedShare > mostUnplaced) return [...findings];
  const costs = new Map(timed.map((loop) => [keyOf(loop), loop]));
  const none = { share: 0, seconds: 0, samples: 0, callShare: 0, totalShare: 0 };
  const costAt = (key: string): Cost => costs.get(key) ?? { ...none, error: times.leastError };

  // A loop of a template or a macro stands at a position where the source shows no loop.
  const hiddenLoopAt = ({ line, column }: Place): Position | undefined =>
    costs.get(`${line}:${column}`) ?? timed.find((loop) => loop.line === line && !loops.at(loop));
  const loopAround = (place: Place): Position | undefined =>
    hiddenLoopAt(place) ?? loops.around({ line: place.line ?? 0, column: place.column ?? 0 });
  const loopKeyOf = (finding: Finding): string | undefined => {
    if (finding.loop) return keyOf(finding.loop);
    const keys = [finding, ...(finding.repeats ?? [])].flatMap((at) => loopAround(at) ?? []);
    return keys.map(keyOf).sort((a, b) => costAt(b).totalShare - costAt(a).totalShare)[0];
  };

  const byLoop = groupBy(findings, loopKeyOf);
  for (const loop of timed.filter(isHot)) {
    const own = byLoop.get(keyOf(loop)) ?? [];
    if (!leadOf(own, keyOf(loop), hiddenLoopAt))
      byLoop.set(keyOf(loop), [silentFinding(loop, source, loops), ...own]);
  }
  const all = [...byLoop].flatMap(([key, own]) => {
    if (key === undefined) return own;
    const lead = leadOf(own, key, hiddenLoopAt);
    return own.map((finding) => {
      const isLead = finding === lead;
      const role = { isLead, ...(!isLead && !finding.loop && { aroundLine: parseInt(key) }) };
      return withCost(finding, costAt(key), role, times);
    });
  });
  return all.sort(compareFindings);
}

/** Of the findings in a loop, the one that tells what became of the loop itself. */
function leadOf(
  findings: readonly Finding[],
  key: string,
  hiddenLoopAt: (place: Place) => Position | undefined,
): Finding | undefined {
  const own = findings.filter((finding) => {
    const isOfCall = finding.topic === 'inlining';
    const loop = finding.loop ?? (isOfCall ? undefined : hiddenLoopAt(finding));
    return finding.level !== 'minor' && loop !== undefined && keyOf(loop) === key;
  });
  return fateOf(own) ?? own[0];
}

function withCost(
  finding: Finding,
  cost: Cost,
  role: Pick<FindingTime, 'isLead' | 'aroundLine'>,
  times: Times,
): Finding {
  const { share, seconds, samples, callShare, totalShare, vectorShare, error } = cost;
  const own = { share, seconds, samples, callShare, totalShare, vectorShare, error };
  const isQuietened = isActionable(finding) && isCold(finding, cost, times);
  const time = { ...own, ...role, isQuietened, runsScalar: runsScalar(finding, cost) };
  if (time.runsScalar) return { ...asScalar(finding, cost), time };
  return { ...finding, time, ...(isQuietened && { level: 'quiet' }) };
}

/** Inner loops count: where they were unrolled, it is the outer loop that was not vectorized. */
function isCold({ topic, advice }: Finding, cost: Cost, times: Times): boolean {
  if (times.samples < leastSamplesToQuieten) return false;
  const calls = topic === 'inlining' || advice?.cause === 'call' || advice?.cause === 'math-call';
  // Without stacks, a loop that runs at all may spend any time in its callee.
  if (calls && !times.hasStacks && cost.samples > 0) return false;
  return cost.totalShare < hotShare;
}

function silentFinding(time: LoopTime, { path, file }: Source, loops: Loops): Finding {
  const loop = loops.all.find((each) => keyOf(each) === keyOf(time));
  return {
    ...{ path, file, line: time.line, column: time.column },
    ...(loop && { loop }),
    ...titled('the compiler said nothing'),
    topic: 'other',
    verdict: 'note',
    level: 'hot',
    count: 0,
    outcomes: [],
    reasons: [],
    evidence: [],
    isSystem: false,
    isInParallelRegion: false,
    hosts: time.function === undefined ? [] : [time.function],
  };
}
