// "Vectorized" can hold only for some inputs, or for only a part of the loop's work. This says which.
import { type Mark, hasMark } from '../../remarks/marks.js';
import type { Remark } from '../../remarks/model.js';
import type { SourceResolver } from '../../remarks/paths.js';
import { languageOf } from '../../source/languages.js';
import { adviceFor } from '../advice/index.js';
import type { Site } from '../digest.js';
import { type Finding, titled } from '../model.js';
import { statementOf } from '../statements.js';

type Unranked = Omit<Finding, 'level'>;

const emptyCopy =
  'What the compiler vectorized is a copy of this loop without its inner loop, such as the one for when that runs no iterations.';

export function withConditions(
  finding: Unranked,
  sites: readonly Site[],
  resolver: SourceResolver,
): Unranked {
  if (finding.topic !== 'vectorization') return finding;
  const siteWith = (mark: Mark): Site | undefined =>
    sites.find(({ remark }) => hasMark(remark, mark));
  if (siteWith('EmptyCopy'))
    return { ...finding, caveats: [...(finding.caveats ?? []), emptyCopy] };
  if (finding.verdict !== 'applied') return finding;
  const inOrder = siteWith('InOrderReduction');
  if (inOrder) {
    const args = [{ key: 'String', value: 'using an in-order (fold-left) reduction.' }];
    return partly(finding, inOrder, { name: 'InOrderReduction', args }, resolver);
  }
  const strided = siteWith('StridedCopy');
  if (strided && !siteWith('OnlyIfContiguous'))
    return partly(finding, strided, { name: 'StridedCopy' }, resolver);
  const contiguous = siteWith('OnlyIfContiguous')?.remark;
  if (contiguous) {
    const isFortran = languageOf(contiguous.location?.file ?? '') === 'fortran';
    const where = isFortran ? 'the arrays are contiguous' : 'the strides are 1';
    const advice = adviceFor({ ...contiguous, name: 'VectorizedIfContiguous' });
    return {
      ...finding,
      ...titled(`${finding.title}, where ${where}`),
      advice,
      needsUnitStrides: true,
    };
  }
  // Most loops over pointers have this condition and nearly always meet it, so no title tells it.
  const apart = siteWith('OnlyIfApart')?.remark;
  return apart
    ? { ...finding, advice: adviceFor({ ...apart, name: 'VectorizedIfApart' }) }
    : finding;
}

/** The finding of a loop whose vector version still does its work one element at a time. */
function partly(
  finding: Unranked,
  { remark, from }: Site,
  why: Partial<Remark>,
  resolver: SourceResolver,
): Unranked {
  const reason: Remark = { ...remark, tag: 'Analysis', ...why };
  const advice = adviceFor(reason);
  const reasons = [statementOf(reason, from, resolver)];
  const title = titled('partly vectorized', advice?.label);
  return { ...finding, ...title, verdict: 'mixed', reasons, advice };
}
