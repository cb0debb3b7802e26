// OpenMP moves a parallel region into a function of its own, and puts barriers between loops. That
// changes what is inlined and hoisted all around them, which costs next to nothing outside inner loops.
import type { Loops } from '../../source/loops/index.js';
import type { Finding, Topic } from '../model.js';
import type { Difference } from './rules.js';

/**
 * For a build with OpenMP against one without: makes a mere change of such a loss or gain.
 * `strictTopics` are those that the user asked for by name.
 */
export function allowingForOutlining(
  findings: readonly Finding[],
  loops: Loops,
  strictTopics: readonly Topic[],
): (difference: Difference) => Difference {
  const looping = new Set(
    findings.flatMap(({ loop, hosts }) => (loop ? [loop.function, ...hosts] : [])),
  );
  const isHarmless = ({ topic, after }: Difference): boolean => {
    if (!after || (topic !== 'inlining' && topic !== 'hoisting')) return false;
    // A call more or less does not matter beside the loops that the callee runs.
    if (topic === 'inlining' && looping.has(after.callee)) return true;
    if (strictTopics.includes(topic)) return false;
    const loop = loops.around({ line: after.line ?? 0, column: after.column ?? 0 });
    return topic === 'inlining' ? !loop : !loop?.isInnermost;
  };
  return (difference) =>
    isHarmless(difference) ? { ...difference, change: 'changed' } : difference;
}
