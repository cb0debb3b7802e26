// The dependences of a nest: which access must stay before which.
import { groupBy } from '../../support/collections.js';
import { meet, sharedLevels, type Direction } from './affine.js';
import type { Access, Nest } from './nest.js';

/** Two accesses, at least one a write, that may reach the same place. `source` runs first. */
export interface Dependence {
  source: Access;
  sink: Access;
  /** For the loops around both, the outermost first. */
  directions: Direction[];
  certainty: 'proven' | 'unknown';
}

/** Whether it is between two iterations of the nest's outermost loop. */
export const isCarried = ({ directions }: Dependence): boolean => directions[0] === '<';

export const isOnScalar = ({ source }: Dependence): boolean => source.shape === '';

/** The ordered pairs of accesses that have one name, and of which one writes. */
export function pairsIn({ accesses }: Nest): [Access, Access][] {
  return [...groupBy(accesses, ({ name }) => name).values()].flatMap((same) =>
    same.flatMap((a) =>
      same.filter((b) => a.isWrite || b.isWrite).map((b): [Access, Access] => [a, b]),
    ),
  );
}

/** Each direction vector that is not refuted. Accesses of different names are for overlap.ts. */
export function dependencesBetween(source: Access, sink: Access, nest: Nest): Dependence[] {
  const depth = sharedLevels(source, sink).length;
  const refine = (directions: Direction[]): Dependence[] => {
    const isCarriedAlready = directions.includes('<');
    const isWhole = directions.length === depth;
    if (isWhole && !isCarriedAlready && source.order >= sink.order) return [];
    const certainty = meet(source, sink, directions, nest.values.facts);
    if (certainty === 'refuted') return [];
    if (isWhole) {
      const isSamePart = source.shape === sink.shape;
      return [{ source, sink, directions, certainty: isSamePart ? certainty : 'unknown' }];
    }
    const next: Direction[] = isCarriedAlready ? ['<', '=', '>'] : ['<', '='];
    return next.flatMap((direction) => refine([...directions, direction]));
  };
  return refine([]);
}
