// Checks the promises of all working candidates in one run, and settles which of them may go in.
import type { Context } from '../../process/context.js';
import { groupBy } from '../../support/collections.js';
import { verifyPromises } from '../verify/verify.js';
import { isOpen, placesOf, reject, type TunedCandidate } from './attempt.js';
import { hasHeld, permissionsFor } from './permissions.js';
import type { Session } from './session.js';

const isCheckable = ({ candidate }: TunedCandidate): boolean =>
  candidate.promises.some(({ kind }) => kind !== 'uncheckable');

/** A watched loop is slow, so a run may be stopped before later ones. They get a run without it. */
export async function checkPromises(
  { attempts, subject, clock, scratch }: Session,
  seconds: number,
  context: Context,
): Promise<void> {
  let open = attempts.filter(isOpen).filter(isCheckable);
  while (open.length > 0) {
    clock.tell('verifying', 'Checking promises in a run', placesOf(open));
    const subjects = [...groupBy(open, ({ original }) => original)].map(([original, own]) => ({
      original,
      reports: own.flatMap(({ report }) => report ?? []),
    }));
    await verifyPromises(subjects, { build: subject, seconds, scratch }, context);
    const unreached = open.filter(({ report }) => report?.verification?.result === 'not-reached');
    open = unreached.length < open.length ? unreached : [];
  }
}

/** No permission admits a promise that a run has seen broken. */
export function admit(attempts: readonly TunedCandidate[], allow: readonly string[]): void {
  for (const attempt of attempts.filter(isOpen)) {
    const verification = attempt.report?.verification;
    if (verification?.result === 'broken')
      reject(attempt, 'promise-broken', `Its promise is false. ${verification.text}`);
    const permissions = permissionsFor(attempt.steps, allow, hasHeld(verification));
    const isSkipped = !verification && attempt.report?.unverified === undefined;
    if (isSkipped && permissions.lacking.length > attempt.permissions.lacking.length)
      reject(attempt, 'out-of-time', 'Tuning was stopped before its promise was checked.');
    else attempt.permissions = permissions;
  }
}

/** For a candidate that lacks a permission. */
export function rejectUnallowed(attempt: TunedCandidate): void {
  const { report, permissions, candidate } = attempt;
  const needs = `It needs \`--allow ${permissions.lacking.join(' ')}\`.`;
  if (!isCheckable(attempt) || hasHeld(report?.verification))
    return reject(attempt, 'not-allowed', `${needs} ${candidate.promise}`);
  const why = report?.unverified ?? report?.verification?.text ?? 'No time was left for that.';
  reject(attempt, 'promise-unchecked', `Its promise was not checked. ${why} ${needs}`);
}
