// What counts as a change between two builds' findings on one loop or line.
import { argOf } from '../../remarks/model.js';
import { groupBy, unique } from '../../support/collections.js';
import type { Site } from '../digest.js';
import type { Finding, Place, Titled, Topic, Verdict } from '../model.js';
import { isAboutLoop, topicOf, verdictOf } from '../topics.js';

export type ChangeKind = 'lost' | 'gained' | 'changed';

export interface Difference {
  topic: Topic;
  change: ChangeKind;
  before: Finding | null;
  after: Finding | null;
  /** Why the worse side is worse, where its own finding does not say. */
  obstacle?: string;
}

/** A difference that a person would care about. Its place is the one in the second build. */
export interface Change extends Difference, Place, Titled {}

type Side = readonly Finding[];

const ofTopic = (side: Side, topic: Topic): Finding | undefined =>
  side.find((finding) => finding.topic === topic && finding.verdict !== 'note');

const success = { missed: 0, note: 0, mixed: 1, applied: 2 };

/** Where the instantiations of a template cannot be told apart, their verdicts are counted. */
function gainOfInstances(before: Finding, after: Finding): number {
  if (!before.template || before.verdict !== 'mixed') return 0;
  const countOf = ({ outcomes }: Finding, verdict: string): number =>
    outcomes.reduce((sum, each) => sum + (each.verdict === verdict ? each.count : 0), 0);
  const [applied = 0, missed = 0] = ['applied', 'missed'].map(
    (verdict) => countOf(after, verdict) - countOf(before, verdict),
  );
  return applied * missed < 0 ? applied : 0;
}

function byVerdict(before: Finding, after: Finding): ChangeKind | undefined {
  const gain = success[after.verdict] - success[before.verdict] || gainOfInstances(before, after);
  return gain === 0 ? undefined : gain < 0 ? 'lost' : 'gained';
}

const isFullyUnrolled = (finding: Finding): boolean =>
  finding.outcomes.every(({ statement }) => statement.name === 'FullyUnrolled');

/** What became of a loop: the vectorizer's verdict, or what took the loop away before it came. */
export function fateOf(side: Side): Finding | undefined {
  const applied = (topic: Topic): Finding | undefined =>
    side.find((finding) => finding.topic === topic && finding.verdict === 'applied');
  const [unrolled, deleted] = [applied('unrolling'), applied('deletion')];
  const vectorized = ofTopic(side, 'vectorization');
  return (
    // A loop that became a memcpy in one copy may be left for the vectorizer in another.
    vectorized ??
    applied('idiom') ??
    (unrolled && isFullyUnrolled(unrolled) ? unrolled : undefined) ??
    (deleted?.loop && deleted.level !== 'minor' ? deleted : undefined)
  );
}

/** A build that calls the same copy plainly vectorized, or not vectorized, may move it no better or worse. */
function mayBeAsStrided(one: Finding, other: Finding): boolean {
  const isPacked = other.topic === 'idiom' || other.needsUnitStrides;
  return one.reasons[0]?.name === 'StridedCopy' && !isPacked;
}

function compareFates(before: Finding, after: Finding): Difference | undefined {
  const sides = [before, after];
  const other = sides.find(({ topic }) => topic !== 'vectorization')?.topic;
  const isVectorization = sides.some(({ topic }) => topic === 'vectorization');
  const isUnsure = mayBeAsStrided(before, after) || mayBeAsStrided(after, before);
  const byResult = isUnsure ? undefined : byVerdict(before, after);
  if (byResult && other === 'unrolling') return { topic: other, change: byResult, before, after };
  const topic = isVectorization ? 'vectorization' : after.topic;
  if (byResult && other !== 'deletion') return { topic, change: byResult, before, after };
  const differs = before.topic !== after.topic || differsInDetail(before, after);
  return differs ? { topic, change: 'changed', before, after } : undefined;
}

function differsInDetail(before: Finding, after: Finding): boolean {
  if (before.topic !== 'vectorization') return before.title !== after.title;
  // GCC gives no interleave count, and not always a width: what one side does not say is equal.
  const differsIn = (key: 'width' | 'interleave'): boolean => {
    const [a, b] = [before, after].map(({ outcomes }) =>
      unique(outcomes.flatMap((outcome) => outcome[key] ?? []))
        .sort()
        .join(),
    );
    return a !== '' && b !== '' && a !== b;
  };
  const [a = [], b = []] = [before, after].map(({ reasons }) =>
    reasons.map((r) => r.label ?? r.name),
  );
  const leadsIn = ([first]: string[], others: string[]): boolean =>
    first === undefined || others.length === 0 || others.includes(first);
  return differsIn('width') || differsIn('interleave') || !leadsIn(a, b) || !leadsIn(b, a);
}

function compareUnrolling(left: Side, right: Side): Difference | undefined {
  const [before, after] = [ofTopic(left, 'unrolling'), ofTopic(right, 'unrolling')];
  if (!before || !after) return undefined;
  // A copy more, such as a vector loop's remainder, is no change.
  const isWithin = (part: Finding, whole: Finding): boolean =>
    part.outcomes.every(({ title }) => whole.outcomes.some((other) => other.title === title));
  const differs = !isWithin(before, after) && !isWithin(after, before);
  const change = byVerdict(before, after) ?? (differs ? 'changed' : undefined);
  return change && { topic: 'unrolling', change, before, after };
}

/** The allocator is silent on a loop that needs no spills, so a side must speak of it otherwise. */
function compareSpills(left: Side, right: Side): Difference | undefined {
  const spilling = (side: Side): Finding | null =>
    side.find(
      ({ topic, level, time }) =>
        topic === 'spills' && (level === 'actionable' || time?.isQuietened),
    ) ?? null;
  const [before, after] = [spilling(left), spilling(right)];
  if (!before === !after || !fateOf(left) || !fateOf(right)) return undefined;
  return { topic: 'spills', change: 'changed', before, after };
}

/** A loop that the vectorizer refuses can be fully unrolled all the same, as in the other build. */
function unrollsToo(side: Side, otherFate: Finding | undefined): boolean {
  const unrolled = ofTopic(side, 'unrolling');
  return (
    otherFate?.topic === 'unrolling' &&
    ofTopic(side, 'vectorization')?.verdict === 'missed' &&
    unrolled?.verdict === 'applied' &&
    isFullyUnrolled(unrolled)
  );
}

/** Another fate explains a loop's other differences, so those are told only without it. */
function compareLoop(left: Side, right: Side): Difference[] {
  const [before, after] = [fateOf(left), fateOf(right)];
  const isSame = unrollsToo(left, after) || unrollsToo(right, before);
  const fate = before && after && !isSame && compareFates(before, after);
  if (fate) return [fate];
  return [compareUnrolling(left, right), compareSpills(left, right)].flatMap(
    (found) => found ?? [],
  );
}

function compareCalls(left: Side, right: Side): Difference[] {
  const calls = (side: Side): Map<string | undefined, Finding[]> =>
    groupBy(
      side.filter(({ topic, verdict }) => topic === 'inlining' && verdict !== 'note'),
      ({ callee }) => callee,
    );
  const worst = (same: Side = []): Finding | undefined =>
    same.toSorted((a, b) => success[a.verdict] - success[b.verdict])[0];
  const leftCalls = calls(left);
  return [...calls(right)].flatMap(([callee, same]) => {
    const [before, after] = [worst(leftCalls.get(callee)), worst(same)];
    // The inliner may refuse a call and take it later, so only a clear verdict counts.
    if (!before || !after || before.verdict === 'mixed' || after.verdict === 'mixed') return [];
    const change = byVerdict(before, after);
    return change ? [{ topic: 'inlining' as const, change, before, after }] : [];
  });
}

function isAboutHoistingALoad({ topic, verdict, outcomes: [first] }: Finding): boolean {
  const isHoisted = first?.statement.name === 'Hoisted' && first.statement.instruction === 'load';
  return topic === 'hoisting' && (verdict === 'missed' || isHoisted);
}

/** A load that one build moves out of its loop, and that the other says it cannot. */
function compareHoisting(left: Side, right: Side): Difference[] {
  const hoists = (side: Side): Side => {
    const loads = side.filter(isAboutHoistingALoad);
    // The pass runs several times, and may refuse a load before it takes it.
    const taken = new Set(loads.filter((f) => f.verdict === 'applied').map((f) => f.column));
    return loads.filter(({ verdict, column }) => verdict === 'applied' || !taken.has(column));
  };
  const [olds, news] = [hoists(left), hoists(right)];
  const isOneWay = (side: Side): boolean => unique(side.map((f) => f.verdict)).length === 1;
  const [[before], [after]] = [olds, news];
  const change = before && after && isOneWay(olds) && isOneWay(news) && byVerdict(before, after);
  return change ? [{ topic: 'hoisting', change, before, after }] : [];
}

/** One build's sites in a source, and the name that each line has in both builds. */
export interface SideSites {
  sites: readonly Site[];
  lineOf: (site: Site) => string | undefined;
}

/** What a site says of a call or a load. Undefined if it is about neither. */
function sayOf({ remark }: Site): Verdict | undefined {
  const topic = topicOf(remark);
  if (topic !== 'inlining' && topic !== 'hoisting') return undefined;
  const verdict = verdictOf(remark);
  const isOtherInstruction =
    topic === 'hoisting' && verdict === 'applied' && argOf(remark, 'Inst')?.value !== 'load';
  return verdict === 'note' || isOtherInstruction ? undefined : verdict;
}

/**
 * Minor sites are most of a build, and few of them can come out of the rules above as a change.
 * A verdict on a call or a load can change only on a line where one build did what the other refused.
 */
export function mayDifferBetween(...sides: [SideSites, SideSites]): ((site: Site) => boolean)[] {
  const [olds, news] = sides.map(({ sites, lineOf }) =>
    groupBy(sites.filter(sayOf), (site) => `${topicOf(site.remark)} ${lineOf(site)}`),
  );
  const says = (sites: readonly Site[], verdict: Verdict): boolean =>
    sites.some((site) => sayOf(site) === verdict);
  const disputed = new Set<string>();
  for (const [key, left] of olds ?? []) {
    const right = news?.get(key) ?? [];
    const isLost = says(left, 'applied') && says(right, 'missed');
    if (isLost || (says(left, 'missed') && says(right, 'applied'))) disputed.add(key);
  }
  return sides.map(({ lineOf }) => (site) => {
    if (site.instance?.isLeftOver) return false;
    if (!sayOf(site)) return isAboutLoop(site.remark);
    return disputed.has(`${topicOf(site.remark)} ${lineOf(site)}`);
  });
}

/** The differences on one loop or line. A side that is silent has lost nothing. */
export function differencesAt(left: Side, right: Side): Difference[] {
  return [
    ...compareLoop(left, right),
    ...compareCalls(left, right),
    ...compareHoisting(left, right),
  ];
}
