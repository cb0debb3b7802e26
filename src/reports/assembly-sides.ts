// Lines up two listings of one loop, so that each copy and each source line stands beside its like.
import { diffArrays } from 'diff';
import type { ShownCopy } from '../assembly/model.js';
import { groupBy } from '../support/collections.js';
import type { AssemblyRow } from './assembly.js';

type Sides = [left: AssemblyRow[], right: AssemblyRow[]];

const filler: AssemblyRow = { kind: 'note', text: '' };

/**
 * Gives both as many rows. A text diff would put a scalar loop beside the other side's remainder,
 * which it is most like, and not beside the vector copy that took its place.
 */
export function sideBySide(...listings: Sides): Sides {
  const [left, right] = [sectionsOf(listings[0]), sectionsOf(listings[1])];
  const sides: Sides = [[], []];
  const add = (...rows: Sides): void => {
    const length = Math.max(rows[0].length, rows[1].length);
    for (const side of [0, 1] as const)
      for (let index = 0; index < length; index++) sides[side].push(rows[side][index] ?? filler);
  };
  for (const key of new Set([...left.keys(), ...right.keys()])) {
    const [a, b] = [[...(left.get(key) ?? [])], [...(right.get(key) ?? [])]];
    add(takeLead(a), takeLead(b));
    let [removed, added]: Sides = [[], []];
    for (const change of diffArrays(a.map(keyOf), b.map(keyOf))) {
      if (change.removed) removed = a.splice(0, change.count).map(asDifferent);
      else if (change.added) added = b.splice(0, change.count).map(asDifferent);
      else {
        add(removed.splice(0), added.splice(0));
        add(a.splice(0, change.count), b.splice(0, change.count));
      }
    }
    add(removed, added);
  }
  return sides;
}

/** A copy's like is the one that has the same role and as many of that role before it. */
function sectionsOf(rows: AssemblyRow[]): Map<string, AssemblyRow[]> {
  const seen: (ShownCopy['role'] | undefined)[] = [];
  return new Map(
    [...groupBy(rows, ({ copy }) => copy)].map(([copy, section]) => {
      seen.push(copy?.role);
      return [`${copy?.role} ${seen.filter((role) => role === copy?.role).length}`, section];
    }),
  );
}

/** Removes the heading and the notes that come before the code. */
function takeLead(rows: AssemblyRow[]): AssemblyRow[] {
  const end = rows.findIndex(({ kind }) => kind !== 'note' && kind !== 'heading');
  return rows.splice(0, end < 0 ? rows.length : end);
}

/** Two compiles seldom choose the same registers, so instructions are matched by mnemonic. */
const keyOf = ({ mnemonic, text }: AssemblyRow): string => mnemonic ?? text;

const asDifferent = (row: AssemblyRow): AssemblyRow =>
  row.mnemonic === undefined ? row : { ...row, isDifferent: true };
