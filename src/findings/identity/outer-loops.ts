// "Contains another loop" says nothing of the work in a nest. Its inner loops' verdicts do.
import type { Difference } from '../compare/rules.js';
import type { Finding } from '../model.js';

const isOuterMiss = ({ verdict, reasons: [reason] }: Finding): boolean =>
  verdict === 'missed' && reason?.name === 'NotInnerMostLoop';

function innerFindings({ loop }: Finding, all: readonly Finding[]): Finding[] {
  return all.filter(
    ({ loop: other, line = 0, topic }) =>
      loop &&
      other !== loop &&
      loop.line <= line &&
      line <= loop.end.line &&
      (topic === 'vectorization' || topic === 'idiom'),
  );
}

const successesAmong = (findings: readonly Finding[]): number =>
  findings.filter(({ verdict }) => verdict !== 'missed').length;

/**
 * Whether a difference on an outer loop is no story of its own. It is one only if one build
 * vectorized the loop with its inner loops unrolled, and the other does not make up for that in them.
 */
export function isToldByInnerLoops(
  { before, after, change, topic }: Difference,
  olds: readonly Finding[],
  news: readonly Finding[],
): boolean {
  if (!before || !after || topic === 'spills' || !(isOuterMiss(before) || isOuterMiss(after)))
    return false;
  const [inOld, inNew] = [innerFindings(before, olds), innerFindings(after, news)];
  const [good, inGood, inBad] = change === 'lost' ? [before, inOld, inNew] : [after, inNew, inOld];
  return (
    change === 'changed' ||
    good.topic !== 'vectorization' ||
    (inGood.length > 0 && good.verdict !== 'mixed') ||
    successesAmong(inBad) > successesAmong(inGood)
  );
}
