// Turns the sites of one source into findings: one for each loop or call, and topic.
import { type FunctionName, functionNameOf, parallelRegionIn } from '../remarks/demangle.js';
import { type Remark, argOf } from '../remarks/model.js';
import type { SourceResolver } from '../remarks/paths.js';
import type { Loops } from '../source/loops/index.js';
import { type Loop, comparePositions } from '../source/loops/model.js';
import { languageOf } from '../source/languages.js';
import { type LoopFacts, factsOfLoop } from '../source/loops/facts.js';
import type { SourceText } from '../source/text.js';
import { getOrAdd, groupBy, unique, uniqueBy } from '../support/collections.js';
import { shorten } from '../support/text.js';
import type { Quoted } from './advice/code.js';
import { adviceFor } from './advice/index.js';
import type { Site, Source } from './digest.js';
import { withConditions } from './identity/conditions.js';
import {
  type Finding,
  type Outcome,
  type Statement,
  type Titled,
  type Verdict,
  titled,
} from './model.js';
import { isChore, withRefusalsFolded } from './noise.js';
import { compareFindings, isMinor, levelOf } from './rank.js';
import { placeOf, statementOf } from './statements.js';
import { withTemplate } from './templates/finding.js';
import {
  type OutcomeTitle,
  calleeOf,
  listedTitle,
  participles,
  reasonLabel,
  titleOf,
} from './titles.js';
import { isAboutLoop, topicOf, verdictOf } from './topics.js';

export interface Context {
  source: Source;
  text: SourceText | undefined;
  loops: Loops;
  resolver: SourceResolver;
}

/** The findings of one source, ranked. Minor ones are many, so they are made only on demand. */
export function interpret(
  sites: readonly Site[],
  context: Context,
  isWanted?: (site: Site) => boolean,
): Finding[] {
  // A call that one copy inlines and another does not is mixed, so both must be looked at.
  const refused = new Set(
    sites.filter((site) => !isMinor(site) && !site.instance?.isLeftOver).map(callKey),
  );
  const wanted = sites.filter((site) => isWanted?.(site) || refused.has(callKey(site)));
  const surroundings = surroundingsOf(sites, context);
  const findings = [...groupBy(wanted, (site) => findingKeyOf(site, context.loops)).values()]
    .map((group) => finalSites(group).map((site) => withCode(site, context)))
    .map((group) => withTemplate(findingOf(group, context, surroundings), group))
    .filter((finding) => isWanted || finding.level !== 'minor')
    .sort(compareFindings);
  return isWanted ? findings : withRefusalsFolded(findings);
}

/** What the findings of one source ask about its loops. Each answer is worked out once. */
interface Surroundings {
  evidenceOf: (loop: Loop) => Statement[];
  factsOf: (loop: Loop) => LoopFacts | undefined;
  /** The vectorizer's sites, for each loop that it tried. It tries only those that hold no other. */
  tried: ReadonlyMap<Loop | undefined, readonly Site[]>;
}

function surroundingsOf(sites: readonly Site[], context: Context): Surroundings {
  const { source, text, loops } = context;
  const isFortran = languageOf(source.key) === 'fortran';
  const facts = new Map<Loop, LoopFacts>();
  const vectorizer = sites.filter(({ remark }) => topicOf(remark) === 'vectorization');
  return {
    evidenceOf: evidenceByLoop(sites, context),
    factsOf: (loop) => text && getOrAdd(facts, loop, () => factsOfLoop(loop, text, isFortran)),
    tried: groupBy(vectorizer, ({ remark }) => loopOf(remark, loops)),
  };
}

function withCode(site: Site, { source, text, resolver }: Context): Site {
  const quote = (reason: Remark): Quoted => {
    const at = reason.location;
    const isHere = at && resolver.resolve(at.file, site.from).path === source.path;
    return isHere ? { ...reason, code: text?.from(at.line, at.column) } : reason;
  };
  return site.reasons.length === 0 ? site : { ...site, reasons: site.reasons.map(quote) };
}

function callKey(site: Site): string | Site {
  const { location } = site.remark;
  return topicOf(site.remark) === 'inlining' ? `${location?.line}:${location?.column}` : site;
}

function loopOf(remark: Remark, loops: Loops): Loop | undefined {
  if (!remark.location || !isAboutLoop(remark)) return undefined;
  // loop-idiom points at the store. Any other position inside a body is a loop that a macro hides.
  return topicOf(remark) === 'idiom' ? loopAround(remark, loops) : loops.at(remark.location);
}

/** Sites with the same key are one finding. */
function findingKeyOf({ remark, instance }: Site, loops: Loops): string {
  const topic = topicOf(remark);
  const at = loopOf(remark, loops) ?? remark.location;
  const where = at?.line ? `${at.line}:${at.column}` : remark.function;
  if (instance && !instance.call) return `${where} ${topic} ${remark.function}`;
  if (verdictOf(remark) === 'note') return `${where} ${remark.pass} ${remark.name}`;
  if (topic === 'inlining') return `${where} ${topic} ${calleeOf(remark)}`;
  if (isAboutLoop(remark)) return `${where} ${topic}`;
  return `${where} ${remark.pass} ${remark.tag} ${remark.name}`;
}

/** The sites that decide a finding. What a later pass or the link said replaces earlier remarks. */
function finalSites(group: readonly Site[]): readonly Site[] {
  // A loop that is already vectorized is "disabled" when the vectorizer meets it again.
  const told = preferring(group, ({ remark }) => remark.name !== 'AllDisabled');
  const latest = preferring(told, ({ isLinkTime }) => isLinkTime);
  if (group[0] && topicOf(group[0].remark) === 'spills') {
    return preferring(latest, (site) => !isMinor(site));
  }
  return latest;
}

function preferring<Item>(items: readonly Item[], test: (item: Item) => boolean): readonly Item[] {
  return items.some(test) ? items.filter(test) : items;
}

const uncertainLine =
  'This source renumbers its lines with #line, so the compiler may mean another line.';

function findingOf(
  sites: readonly Site[],
  context: Context,
  { evidenceOf, factsOf, tried }: Surroundings,
): Finding {
  const { source, loops, text, resolver } = context;
  // A failed request repeats the miss that it follows.
  const decisions = preferring(sites, ({ remark }) => remark.pass !== 'transform-warning');
  const [{ remark }] = sites as [Site];
  const loop = loopOf(remark, loops);
  const outcomes = outcomesOf(decisions, loop, resolver);
  const verdict = verdictOver(outcomes);
  const reasons = reasonsOf(sites);
  const around = loop ?? loopAround(remark, loops);
  const isMiss = verdict === 'missed' || verdict === 'mixed';
  const facts = around && isMiss && !sites.every(isMinor) ? factsOf(around) : undefined;
  const advice = adviceFor(
    reasons[0]?.remark ?? remark,
    loop && (loop.call ? factsAtCall(loop, facts) : facts),
  );
  const topic = topicOf(remark);
  const callee = topic === 'inlining' ? calleeOf(remark) : undefined;
  const hotness = sites.flatMap((site) => site.hotness ?? []);
  const partly = titled(
    `${callee ? `${shorten(callee, 60)} ` : ''}partly ${participles[topic] ?? 'applied'}`,
    reasons[0] && reasonLabel(reasons[0].remark),
  );
  const told = verdict === 'mixed' ? partly : titleOver(outcomes, decisions, reasons[0]?.site);
  const names = namesOf(decisions, loop);
  const plain = {
    ...placeOf(remark.location, source.path),
    ...(loop && { line: loop.line, column: loop.column, loop }),
    topic,
    verdict,
    ...(advice?.contradicts ? titled(told.headline, advice.label) : told),
    count: outcomes.reduce((sum, { count }) => sum + count, 0),
    outcomes,
    reasons: reasons.map((reason) => statementOf(reason.remark, reason.site.from, resolver)),
    ...(advice && { advice }),
    evidence: loop && topic === 'vectorization' && verdict !== 'applied' ? evidenceOf(loop) : [],
    ...(callee !== undefined && { callee }),
    ...(hotness.length > 0 && { hotness: hotness.reduce((a, b) => Math.max(a, b)) }),
    ...(sites.some((site) => site.isLineUncertain) && { caveats: [uncertainLine] }),
    isSystem: source.isSystem,
    isInParallelRegion: names.some(({ kind }) => kind === 'parallel-region'),
    hosts: unique(
      names.map(({ kind, host, text: name }) => (kind === 'parallel-region' && host) || name),
    ),
  };
  const finding = withConditions(plain, sites, resolver);
  const isInLeafLoop = around !== undefined && tried.has(around);
  const isInChore = facts !== undefined && isChore(facts, tried.get(around) ?? [], loops);
  return { ...finding, level: levelOf(finding, { sites, isInLeafLoop, isInChore, text }) };
}

/** A call's arguments are worked out once, before its loop. */
function loopAround({ location }: Remark, loops: Loops): Loop | undefined {
  const loop = location && loops.around(location);
  return loop?.call && location && comparePositions(location, loop.headerEnd) < 0
    ? undefined
    : loop;
}

/** The source shows only the lambda, and the template may add anything to it. */
function factsAtCall(loop: Loop, facts: LoopFacts | undefined): LoopFacts | undefined {
  const hasLambda = comparePositions(loop.headerEnd, loop.end) < 0;
  return hasLambda && facts ? { ...facts, mayHideCode: true } : undefined;
}

const titleOfSite = ({ remark, reasons }: Site): OutcomeTitle =>
  titleOf(remark, reasons.toSorted(compareReasons));

function namesOf(sites: readonly Site[], loop: Loop | undefined): FunctionName[] {
  return unique(sites.flatMap((site) => site.functions)).map((symbol) => {
    const name = functionNameOf(symbol);
    if (loop?.call && loop.function !== undefined) {
      const isRegion = name.kind === 'parallel-region';
      return isRegion ? parallelRegionIn(loop.function) : { kind: 'function', text: loop.function };
    }
    // clang 14 does not say which function a parallel region came from, but the source does.
    return name.kind === 'parallel-region' && !name.host ? parallelRegionIn(loop?.function) : name;
  });
}

function outcomesOf(
  sites: readonly Site[],
  loop: Loop | undefined,
  resolver: SourceResolver,
): Outcome[] {
  const byTitle = groupBy(sites, (site) => titleOfSite(site).title);
  const outcomes = [...byTitle].map(([title, same]): Outcome => {
    const [{ remark, from }] = same as [Site];
    const width = argOf(remark, 'VectorizationFactor')?.value;
    const interleave = argOf(remark, 'InterleaveCount')?.value;
    return {
      verdict: verdictOf(remark),
      title,
      count: same.reduce((sum, { count }) => sum + count, 0),
      functions: unique(
        namesOf(same, loop)
          .slice(0, 12)
          .map(({ text }) => text),
      ),
      ...(width !== undefined && { width }),
      ...(interleave !== undefined && { interleave: Number(interleave) }),
      statement: statementOf(remark, from, resolver),
    };
  });
  return outcomes.sort((a, b) => b.count - a.count || (a.title < b.title ? -1 : 1));
}

function verdictOver(outcomes: readonly Outcome[]): Verdict {
  const [only, ...others] = unique(outcomes.map(({ verdict }) => verdict));
  return only && others.length === 0 ? only : 'mixed';
}

/** The title of the copy that gave the first reason, or else those of all outcomes. */
function titleOver(
  outcomes: readonly Outcome[],
  sites: readonly Site[],
  firstMiss: Site | undefined,
): Titled {
  const isFailure = firstMiss?.remark.pass === 'transform-warning';
  if (firstMiss && !isFailure) return listedTitle([titleOfSite(firstMiss)]);
  const titles = new Map(sites.map(titleOfSite).map((each) => [each.title, each]));
  return listedTitle(outcomes.flatMap(({ title }) => titles.get(title) ?? []));
}

/** The most telling reason first. A call causes other complaints, and a failed request names no cause. */
function compareReasons(a: Remark, b: Remark): number {
  const weight = (reason: Remark): number => {
    const cause = adviceFor(reason)?.cause;
    if (reason.pass === 'transform-warning') return 4;
    if (reason.name === 'CantVectorizeInstruction') return 3;
    if (/^(?:NoCFGForSelect|NonReductionValueUsedOutsideLoop)$/.test(reason.name)) return 2.5;
    // The bounds of an access cannot be known while the count is not.
    if (cause === 'array-bounds') return 2.2;
    return cause === 'math-call' ? 0 : cause === 'call' ? 1 : 2;
  };
  return weight(a) - weight(b);
}

function reasonsOf(sites: readonly Site[]): { remark: Remark; site: Site }[] {
  const all = sites
    .filter(({ remark }) => verdictOf(remark) === 'missed')
    .toSorted((a, b) => b.count - a.count)
    .flatMap((site) => {
      const isBare = site.remark.name === 'MissedDetails' || site.remark.name === 'Interleaved';
      const own = site.reasons.length > 0 || isBare ? site.reasons : [site.remark];
      return own.map((remark) => ({ remark, site }));
    });
  const key = ({ remark: { name, location } }: { remark: Remark }): string =>
    `${name} ${location?.file.replace(/.*[\\/]/, '')}:${location?.line}:${location?.column}`;
  // LLVM follows some reasons with "instruction cannot be vectorized", which adds nothing.
  const telling = preferring(all, ({ remark }) => remark.name !== 'CantVectorizeInstruction');
  return uniqueBy(telling, key).sort((a, b) => compareReasons(a.remark, b.remark));
}

const mostEvidence = 3;

/** The loads of each loop that a store in it may change, those that name the store first. */
function evidenceByLoop(sites: readonly Site[], context: Context): (loop: Loop) => Statement[] {
  const { loops, resolver } = context;
  const isAliasing = ({ remark }: Site): boolean =>
    remark.name === 'LoadWithLoopInvariantAddressInvalidated' ||
    (remark.name === 'LoadClobbered' && argOf(remark, 'ClobberedBy')?.value === 'store');
  let byLoop: Map<Loop | undefined, Site[]> | undefined;
  return (loop) => {
    byLoop ??= groupBy(
      sites.filter(isAliasing),
      ({ remark }) => remark.location && loops.around(remark.location),
    );
    const isClobber = ({ remark }: Site): number => Number(remark.name === 'LoadClobbered');
    const ranked = (byLoop.get(loop) ?? []).toSorted((a, b) => isClobber(b) - isClobber(a));
    return uniqueBy(ranked, ({ remark }) => `${remark.location?.line}:${remark.location?.column}`)
      .slice(0, mostEvidence)
      .map((site) => statementOf(site.remark, site.from, resolver));
  };
}
