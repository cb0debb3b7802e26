// What the Fortran fixes that declare a loop's iterations independent have in common.
import { independentIterations } from '../hints.js';
import type { Miss, Remedy } from '../model.js';
import {
  assignmentsIn,
  fortranLoopAt,
  fortranPlaceOf,
  referencesIn,
  scalarsIn,
  type Assignment,
  type FortranLoop,
} from './loop.js';
import { namesIn } from './source.js';

export const independent: Pick<Remedy, 'promise' | 'promises'> = {
  promise: independentIterations(''),
  promises: [{ kind: 'independence' }],
};

/** The miss's loop with the roles of its scalars, unless the source shows its iterations to depend. */
export function independentLoopOf(
  miss: Miss,
): { loop: FortranLoop; scalars: Map<string, string> } | undefined {
  const loop = fortranLoopAt(fortranPlaceOf(miss));
  const assignments = loop && assignmentsIn(loop.body);
  const scalars = assignments && scalarsIn(loop, assignments);
  if (!scalars) return undefined;
  const varying = [loop.counter, ...scalars.keys()];
  const isShown = assignments.some(
    (each) => each.subscripts.length > 0 && mayMeet(each, loop, varying),
  );
  return isShown ? undefined : { loop, scalars };
}

/** Two references that differ by another variable, or in a subscript that stays, are left to the promise. */
function mayMeet(
  { name, subscripts }: Assignment,
  { body }: FortranLoop,
  varying: readonly string[],
): boolean {
  const varies = (text: string): boolean => namesIn(text).some((each) => varying.includes(each));
  const isApart = (ours: string, theirs = ''): boolean =>
    varies(ours) === varies(theirs) &&
    (varies(ours) ? namesIn(ours).join() !== namesIn(theirs).join() : ours !== theirs);
  return (
    !subscripts.some(varies) ||
    body
      .flatMap(({ text }) => referencesIn(text))
      .filter((other) => other.name === name && other.subscripts.join() !== subscripts.join())
      .some((other) => !subscripts.some((ours, index) => isApart(ours, other.subscripts[index])))
  );
}
