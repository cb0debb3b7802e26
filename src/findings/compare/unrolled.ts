// A fully unrolled loop never meets the loop vectorizer, and its statements may or may not be packed
// later. So against a vector loop or a `memcpy` it is a mere change, unless remarks show scalar code.
import { type Location, argOf } from '../../remarks/model.js';
import type { Loops } from '../../source/loops/index.js';
import { type Loop, isWithin } from '../../source/loops/model.js';
import type { Site } from '../digest.js';
import type { Finding } from '../model.js';
import { topicOf } from '../topics.js';
import type { Difference } from './rules.js';

/** What one build has of a source. */
export interface Remarked {
  sites: readonly Site[];
  loops: Loops;
}

/** Fewer elements than this take about as long one by one as together. */
const fewestElements = 8;

/** Makes a loss or a gain of a change in which the unrolled side is known to be scalar. */
export function allowingForScalarUnrolling(
  difference: Difference,
  [older, newer]: readonly [Remarked, Remarked],
): Difference {
  const { before, after, change } = difference;
  if (change !== 'changed' || !before || !after) return difference;
  const obstacle = 'unrolled into scalar code, as its arrays may overlap';
  if (isPacked(before) && isScalar(after, newer))
    return { ...difference, topic: 'vectorization', change: 'lost', obstacle };
  if (isPacked(after) && isScalar(before, older))
    return { ...difference, topic: 'vectorization', change: 'gained', obstacle };
  return difference;
}

/** The stores of a `memset` are merged again after unrolling, with no remark, so only copies count. */
function isPacked({ verdict, outcomes }: Finding): boolean {
  const packing = /^(?:Vectorized|ProcessLoopStoreOfLoopLoad)$/;
  return verdict === 'applied' && outcomes.every(({ statement }) => packing.test(statement.name));
}

/**
 * Unrolled statements are packed without any test at run time, which a store that may change the next
 * statement's load forbids. LLVM reports each such load.
 */
function isScalar({ topic, loop }: Finding, { sites, loops }: Remarked): boolean {
  if (topic !== 'unrolling' || !loop?.isInnermost || loop.call) return false;
  const own = sites.filter(({ remark: { location } }) => location && isWithin(location, loop));
  const unrolled = sites.filter(
    ({ remark: { name, location } }) =>
      name === 'FullyUnrolled' && location && loops.at(location) === loop,
  );
  const isSerial = ({ remark, functions }: Site): boolean => {
    const elements = Number(argOf(remark, 'UnrollCount')?.value ?? 0);
    const isBlocked = (load: Site): boolean =>
      isClobberedIn(loop, load) &&
      load.count >= elements - 1 &&
      functions.every((name) => load.functions.includes(name));
    return elements >= fewestElements && own.some(isBlocked);
  };
  const hosts = new Set([...unrolled, ...own].flatMap(({ functions }) => functions));
  // A loop around it may have been vectorized with its statements, also one of a caller.
  const mayHoldIt = (at: Location | undefined): boolean => {
    const other = at && loops.at(at);
    return !other || other.function !== loop.function || isWithin(loop, other);
  };
  const isVectorizedAround = ({ remark, functions }: Site): boolean =>
    remark.name === 'Vectorized' &&
    functions.some((name) => hosts.has(name)) &&
    mayHoldIt(remark.location);
  return (
    unrolled.length > 0 &&
    unrolled.every(isSerial) &&
    !own.some(({ remark }) => topicOf(remark) === 'slp' && remark.tag === 'Passed') &&
    !sites.some(isVectorizedAround)
  );
}

function isClobberedIn(loop: Loop, { remark }: Site): boolean {
  const by = remark.name === 'LoadClobbered' ? argOf(remark, 'ClobberedBy') : undefined;
  if (by?.value !== 'store' || !by.location) return false;
  return by.location.file === remark.location?.file && isWithin(by.location, loop);
}
