// Joins the findings of one source with a profile, after they were made from the remarks alone.
import type { Loops } from '../../source/loops/index.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { fateOf } from '../compare/rules.js';
import type { Source } from '../digest.js';
import { type Finding, isActionable, titled } from '../model.js';
import { compareFindings } from '../rank.js';
import { Ledger } from './ledger.js';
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

/** The findings with their times, and one more for each hot loop that has none. Ranked. */
export function withTimes(
  findings: Finding[],
  { source, loops }: { source: Source; loops: Loops },
  times: Times,
): Finding[] {
  if (source.path === undefined || source.isSystem) return findings;
  const ledger = new Ledger(source.path, loops, times);
  if (ledger.timed.length === 0 && times.unplacedShare > mostUnplaced) return findings;
  const byRow = groupBy(findings, (finding) => ledger.rowAround(finding));
  for (const row of ledger.timed) getOrAdd(byRow, row, () => []);
  const all = [...byRow].flatMap(([row, inside]) => {
    if (!row) return inside;
    const own = inside.filter((finding) => ledger.ownRowOf(finding) === row);
    const told = own.filter(({ level }) => level !== 'minor');
    const silent = told.length === 0 && isHot(row) ? [silentFinding(row, source, ledger)] : [];
    const lead = fateOf(told) ?? told[0] ?? silent[0];
    return [...silent, ...inside].map((finding) => {
      const isOwn = finding === lead || own.includes(finding);
      const role = { isLead: finding === lead, ...(!isOwn && { aroundLine: row.line }) };
      return withCost(finding, row, role, times);
    });
  });
  return all.sort(compareFindings);
}

function withCost(
  finding: Finding,
  cost: Cost,
  role: Pick<FindingTime, 'isLead' | 'aroundLine'>,
  times: Times,
): Finding {
  const { share, seconds, samples, callShare, callSeconds, totalShare, vectorShare, error } = cost;
  const own = { share, seconds, samples, callShare, callSeconds, totalShare, vectorShare, error };
  const isQuietened = isActionable(finding) && isCold(finding, cost, times);
  const time = {
    ...own,
    ...role,
    isQuietened,
    runsScalar: role.isLead && runsScalar(finding, cost),
  };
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

function silentFinding(time: LoopTime, { path, file }: Source, ledger: Ledger): Finding {
  const loop = ledger.writtenLoopAt(time);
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
