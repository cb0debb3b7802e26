// Tells the misses that no one would act on, from the source alone.
import { argOf } from '../remarks/model.js';
import { leadsToFailure } from '../source/loops/code.js';
import type { LoopFacts } from '../source/loops/facts.js';
import type { Loops } from '../source/loops/index.js';
import type { SourceText } from '../source/text.js';
import { groupBy } from '../support/collections.js';
import { adviceFor } from './advice/index.js';
import { highestColdThreshold } from './advice/inlining.js';
import type { Site } from './digest.js';
import type { Finding, Place } from './model.js';

/** A loop that reads, prints, parses or repeats a call, or whose work is in the loops of its callees. */
export function isChore(facts: LoopFacts, vectorizer: readonly Site[], loops: Loops): boolean {
  if (facts.chore) return true;
  if (facts.writesElements) return false;
  // A callee that was inlined and unrolled is part of this loop, and then no reason is about a call.
  const causes = vectorizer.flatMap(({ reasons }) =>
    reasons.map((reason) => adviceFor(reason)?.cause),
  );
  const keepsCall = causes.includes('call') || causes.includes('control-flow');
  return keepsCall && facts.calls.some((name) => loops.functions.has(name));
}

/** Eigen writes its own vector loops, and is often copied into a project, where it is no system header. */
export const isHandVectorized = ({ path, file = '' }: Place): boolean =>
  /(?:^|[\\/])Eigen[\\/]src[\\/]/.test(path ?? file);

/** A call that prints, that the compiler expects to be rare, or that is on the way to an exit. */
export function isColdCall(
  { callee = '', line, column = 0 }: Omit<Finding, 'level'>,
  sites: readonly Site[],
  text: SourceText | undefined,
): boolean {
  const isRare = ({ remark }: Site): boolean =>
    Number(argOf(remark, 'Threshold')?.value) <= highestColdThreshold;
  if (/^std::.*(?:stream|string|operator(?:<<|>>)|endl)/.test(callee) || sites.every(isRare))
    return true;
  return text !== undefined && line !== undefined && leadsToFailure({ line, column }, text);
}

/** One finding for each function that is refused for one reason, with the other calls as `repeats`. */
export function withRefusalsFolded(ranked: readonly Finding[]): Finding[] {
  const groups = groupBy(ranked, (finding) => {
    const { topic, verdict, level, callee, obstacle, line } = finding;
    const isRefusal =
      topic === 'inlining' && verdict === 'missed' && level !== 'minor' && line !== undefined;
    return isRefusal ? `${level} ${callee} ${obstacle}` : finding;
  });
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return first ?? [];
    const repeats = others.map(({ path, file, line, column }): Place => ({
      path,
      file,
      line,
      column,
    }));
    return {
      ...first,
      count: others.reduce((sum, { count }) => sum + count, first.count),
      repeats,
    };
  });
}
