// GCC tries, and fails on, every outer loop, for reasons that mislead. A nest that passes through a
// template is seen only once its loops stand at their calls.
import { type Extent, comparePositions, isWithin } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import type { Files } from './files.js';
import type { Placed } from './model.js';

const isOuter = ({ reasons }: Placed): boolean =>
  reasons.some(({ name }) => name === 'NotInnerMostLoop');

export async function withOuterLoopsNamed(all: readonly Placed[], files: Files): Promise<Placed[]> {
  const changed = new Map<Placed, Placed[]>();
  const tried = all.filter(({ outcome }) => outcome.pass === 'vect');
  for (const same of groupBy(
    tried,
    ({ outcome }) => `${outcome.function} ${outcome.location?.file}`,
  ).values()) {
    if (!same.some(({ instance }) => instance?.call)) continue;
    for (const placed of same) {
      const {
        outcome: { location, tag },
        instance,
        reasons,
      } = placed;
      if (!location || tag === 'Passed') continue;
      const own: Extent | undefined =
        instance?.call ?? (await files.loops(location.file)).at(location);
      if (!own) continue;
      const inside = same.flatMap((other) => {
        const at = other.outcome.location;
        const isInside =
          at &&
          other !== placed &&
          [own, ...(instance?.call?.call?.bodies ?? [])].some((each) => isWithin(at, each));
        return isInside && (instance ?? other.instance)
          ? { other, isSame: comparePositions(at, location) === 0 }
          : [];
      });
      // A macro gives all loops of a nest one position, and so one call.
      if (isOuter(placed) && inside.some(({ other, isSame }) => isSame && !isOuter(other)))
        changed.set(placed, []);
      else if (inside.some(({ isSame }) => !isSame)) {
        changed.set(placed, [
          { ...placed, reasons: reasons.map((each) => ({ ...each, name: 'NotInnerMostLoop' })) },
        ]);
      }
    }
  }
  return all.flatMap((placed) => changed.get(placed) ?? placed);
}
