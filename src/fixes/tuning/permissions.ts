// What `--allow` must name for a fix to go in.
import { unique } from '../../support/collections.js';
import type { Candidate, Uncheckable } from '../model.js';
import type { Verification } from '../trials/model.js';

/** One fix of a candidate. */
export type Step = Pick<Candidate, 'names' | 'promise' | 'promises'>;

/** The fix that makes this promise and no other. Its name also admits others that promise the same. */
const permissions: Record<Uncheckable, string> = {
  traps: 'no-trapping-math',
  errno: 'no-math-errno',
  'index-range': 'wide-index',
  contiguity: 'contiguous',
  processor: 'native',
  rounding: 'reassociate',
  'complex-range': 'limited-range',
  'finite-values': 'finite-math',
};

export const permissionNames = Object.values(permissions).sort();

export interface Permissions {
  /** The names in `--allow` that the steps rest on. */
  used: string[];
  /** The names that `--allow` lacks. */
  lacking: string[];
}

/** `isChecked` says that the promises which a run can check have held, or are yet to be checked. */
export function permissionsFor(
  steps: readonly Step[],
  allow: readonly string[],
  isChecked: boolean,
): Permissions {
  const needed = steps.flatMap(({ names, promises }) => {
    const abouts = unique(
      promises.flatMap((each) => (each.kind === 'uncheckable' ? each.about : [])),
    );
    const isOnTrust = !isChecked && promises.some(({ kind }) => kind !== 'uncheckable');
    if (isOnTrust || abouts.length > 1) return names;
    const isNamed = names.every((name) => allow.includes(name));
    return abouts.flatMap((about) => (isNamed ? names : permissions[about]));
  });
  const all = unique(needed).sort();
  return {
    used: all.filter((name) => allow.includes(name)),
    lacking: all.filter((name) => !allow.includes(name)),
  };
}

export const hasHeld = (verification: Verification | undefined): boolean =>
  verification?.result === 'holds';
