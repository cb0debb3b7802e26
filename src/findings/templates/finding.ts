// What a finding gains when its loop is a template's: the link, the doubts, and advice for a caller.
import { unique } from '../../support/collections.js';
import type { Advice, Cause, Suggestion } from '../advice/index.js';
import type { Site } from '../digest.js';
import type { Finding } from '../model.js';
import { isRegion } from './symbols.js';

const memoryCauses = new Set<Cause | undefined>(['array-bounds', 'aliasing', 'trip-count']);
/** What a caller can do something about where the library wrote the whole body. */
const callersCauses = new Set<Cause | undefined>([
  'float-order',
  'math-call',
  'array-bounds',
  'aliasing',
]);

export function withTemplate(finding: Finding, sites: readonly Site[]): Finding {
  const instances = sites.flatMap(({ instance }) => instance ?? []);
  // A library may keep a serial loop beside its parallel one, for calls from within a region.
  const inRegion = sites.find(({ remark, instance }) => instance && isRegion(remark.function));
  const first = inRegion?.instance ?? instances[0];
  if (!first) return finding;
  if (instances.every(({ isLeftOver }) => isLeftOver)) return { ...finding, level: 'minor' };
  const among = unique(instances.flatMap((each) => each.among ?? [])).sort((a, b) => a - b);
  const caveat = first.call ? swapCaveat(among) : untoldCaveat(among);
  const { level, advice } = finding;
  const isQuiet =
    level === 'actionable' &&
    !(instances.some(({ hasBody }) => hasBody) || callersCauses.has(advice?.cause));
  return {
    ...finding,
    template: first.template,
    ...(caveat && { caveats: [...(finding.caveats ?? []), caveat] }),
    ...(advice && first.call && { advice: adviceAtCall(advice, finding, first.template.isSystem) }),
    ...(isQuiet && { level: 'quiet' }),
  };
}

function swapCaveat(lines: readonly number[]): string | undefined {
  if (lines.length === 0) return undefined;
  return `The calls on lines ${lines.join(', ')} have the same verdict. The compiler does not say which is which, so the details may be another's.`;
}

function untoldCaveat(lines: readonly number[]): string {
  const lead = "This is a template's loop, and the compiler does not say which call it is for";
  return lines.length > 1 ? `${lead}: one of those on lines ${lines.join(', ')}.` : `${lead}.`;
}

const copyBody: Suggestion = {
  text: 'In the template, take the body by value, and add `firstprivate` for it to the parallel directive.',
  promise:
    'The body keeps no state between its calls. Each thread gets a copy, so a change would be lost.',
};

const captureByValue: Suggestion = {
  text: "Capture the body's pointers and bounds by value, and not through `this` or a reference.",
  promise: 'The loop does not change them. It gets copies, so a change would be lost.',
};

const ownLoop: Suggestion = {
  text: 'Write the loop out, in a function that takes the arrays as `__restrict` pointer parameters.',
  promise:
    'What is written through one of them is not reached in any other way during the call. If it is, the results are silently wrong.',
};

const reassociate: Suggestion = {
  text: 'Compile the file with `-fassociative-math -fno-signed-zeros -fno-trapping-math`.',
  promise:
    'No code that gets these flags needs its floating-point operations in the order written. Results round differently, and compensated sums break.',
};

/** A caller has no loop to put a pragma on, and one in the template would speak for all callers. */
function adviceAtCall(advice: Advice, { isInParallelRegion }: Finding, isSystem: boolean): Advice {
  if (advice.cause === 'float-order') return { ...advice, suggestions: [reassociate] };
  if (!memoryCauses.has(advice.cause)) return advice;
  if (!isInParallelRegion) {
    return advice.cause === 'trip-count'
      ? advice
      : { ...advice, suggestions: [captureByValue, ownLoop] };
  }
  return {
    ...advice,
    meaning:
      'The threads share the body, so what it captured stays in memory. For all the compiler knows, a store in the loop changes those pointers, or the bound.',
    suggestions: [...(isSystem ? [] : [copyBody]), captureByValue, ownLoop],
  };
}
