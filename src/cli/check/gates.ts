// What a build must satisfy. Each gate gives its own account, passed or not.
import type { Analysis } from '../../findings/analysis.js';
import type { Change } from '../../findings/compare.js';
import type { Source } from '../../findings/digest.js';
import { expectationsIn, unmetExpectations } from '../../findings/expectations.js';
import { type Filter, findingMatcher, sourceMatcher } from '../../findings/filter.js';
import { type Place, isMiss } from '../../findings/model.js';
import { noRemarksAdvice } from '../../remarks/builds.js';
import { describeProblem } from '../../remarks/model.js';
import { stemOf } from '../../remarks/names.js';
import { isUnit, unitExtensions } from '../../source/languages.js';
import { plural } from '../../support/text.js';

export interface Limit {
  topic: NonNullable<Filter['topic']>[number];
  most: number;
}

export interface Gate {
  gate: 'remarks' | 'limit' | 'baseline' | 'expectations';
  passed: boolean;
  summary: string;
  /** What made it fail. */
  causes: (Place & { message: string })[];
}

function causeAt({ path, file, line, column }: Place, message: string): Gate['causes'][number] {
  return { path, file, line, column, message };
}

/** Without this one, the others would pass on a build that says nothing. */
export async function remarksGate(analysis: Analysis, filter: Filter): Promise<Gate> {
  const failed = (summary: string): Gate => ({
    gate: 'remarks',
    passed: false,
    summary,
    causes: [],
  });
  const [problem] = analysis.problems;
  if (problem) return failed(`Not all remarks could be read. ${describeProblem(problem)}`);
  if (analysis.remarkCount === 0) return failed(`No remarks were found. ${noRemarksAdvice}`);
  const { file, exclude, minHotness, system } = filter;
  const all = await analysis.findings({ minor: true, system });
  const decisions = all.filter(({ level }) => level !== 'hot');
  if (!decisions.some(findingMatcher({}))) {
    return failed('No remark tells of an optimization. Compile with -O2 or higher.');
  }
  if (!decisions.some(findingMatcher({ file, exclude, minHotness, function: filter.function }))) {
    return failed('The filters leave nothing to check.');
  }
  return {
    gate: 'remarks',
    passed: true,
    summary: plural(analysis.remarkCount, 'remark'),
    causes: [],
  };
}

export async function limitGate(analysis: Analysis, limit: Limit, filter: Filter): Promise<Gate> {
  const missed = (await analysis.findings({ minor: true, system: filter.system }))
    .filter(isMiss)
    .filter(findingMatcher({ topic: [limit.topic] }))
    .filter(findingMatcher(filter));
  const passed = missed.length <= limit.most;
  const summary = `${limit.topic}: ${missed.length} missed, ${limit.most} allowed`;
  const causes = passed ? [] : missed.map((finding) => causeAt(finding, finding.title));
  return { gate: 'limit', passed, summary, causes };
}

export function baselineGate(changes: readonly Change[]): Gate {
  const causes = changes.filter((c) => c.change === 'lost').map((c) => causeAt(c, c.title));
  const summary = `${plural(causes.length, 'regression')} against the baseline`;
  return { gate: 'baseline', passed: causes.length === 0, summary, causes };
}

/** Undefined if no source has an expectation. */
export async function expectationsGate(
  analysis: Analysis,
  filter: Filter,
): Promise<Gate | undefined> {
  const causes: Gate['causes'] = [];
  let total = 0;
  for (const source of [...analysis.sources(), ...silentSources(analysis)].filter(
    sourceMatcher(filter),
  )) {
    const { text, loops } = await analysis.compiled(source);
    if (!text || source.isSystem) continue;
    total += expectationsIn(text).length;
    const ofCallers = await analysis.findingsOfCallers(source);
    const unmet = unmetExpectations(text, loops, [
      ...(await analysis.findingsOf(source)),
      ...ofCallers,
    ]);
    causes.push(...unmet.map(({ line, message }) => causeAt({ ...source, line }, message)));
  }
  if (total === 0) return undefined;
  const summary = `${total - causes.length} of ${plural(total, 'expectation')} met`;
  return { gate: 'expectations', passed: causes.length === 0, summary, causes };
}

/** A source that was compiled and that no finding names is known by its remark file's name. */
function silentSources(analysis: Analysis): Source[] {
  const named = new Set(
    analysis
      .sources()
      .filter((source) => isUnit(source.file))
      .map(({ file }) => stemOf(file)),
  );
  return analysis.build.files.flatMap((from) => {
    const stem = stemOf(from.origin ?? from.path);
    if (named.has(stem)) return [];
    for (const extension of unitExtensions) {
      const found = analysis.resolver.resolve(stem + extension, from);
      if (found.path === undefined || analysis.source(found.path)) continue;
      named.add(stem);
      return [{ ...found, key: found.path, file: stem + extension }];
    }
    return [];
  });
}
