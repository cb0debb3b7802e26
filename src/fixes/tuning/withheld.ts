// Measures what each permission that was not given would gain, on top of what was kept.
import { mean } from 'simple-statistics';
import type { Context } from '../../process/context.js';
import { groupBy, unique, uniqueBy } from '../../support/collections.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
// prettier-ignore
import { firstFitting, flagsOf, isAdmitted, isOpen, placesOf, type TunedCandidate } from './attempt.js';
import type { LoopChange } from './evidence.js';
import { inTurns } from './measure.js';
import type { UntimedPermission, WithheldPermission } from './model.js';
import { permissionsFor } from './permissions.js';
import type { Session } from './session.js';

const mostRounds = 6;
const leastGain = 1.02;
const leastUntimedShare = 0.05;
const mostUntimed = 3;

/**
 * The working candidates that lack a permission, by what they lack, and the most promising first.
 * Loops too small to give a gain worth telling are not worth their runs.
 */
export function withheldGroups(attempts: readonly TunedCandidate[]): TunedCandidate[][] {
  const withheld = attempts.filter((each) => isOpen(each) && !isAdmitted(each));
  return [...groupBy(withheld, ({ permissions }) => permissions.lacking.join()).values()]
    .map((group) => firstFitting(inTurns(group)))
    .filter((group) => shareOf(group) >= 1 - 1 / leastGain)
    .sort((a, b) => shareOf(b) / lackingIn(b).length - shareOf(a) / lackingIn(a).length);
}

const shareOf = (group: readonly TunedCandidate[]): number =>
  group.reduce((sum, { loop }) => sum + loop.share, 0);

const lackingIn = ([first]: readonly TunedCandidate[]): string[] =>
  first?.permissions.lacking ?? [];

/** What is known so far, so that the end of the budget loses only the last permission. */
export interface Withheld {
  gains: WithheldPermission[];
  /** The names of each permission that was timed, whether or not it gained. */
  timed: Set<string>;
}

export async function measureWithheld(
  session: Session,
  kept: readonly TunedCandidate[],
  { gains, timed }: Withheld,
  context: Context,
): Promise<void> {
  const { lab, clock } = session;
  for (const group of withheldGroups(session.attempts)) {
    const names = lackingIn(group);
    if (!clock.allows(lab.seconds.build + 2 * FEWEST_SAMPLES * lab.seconds.profile)) return;
    clock.tell('measuring', `Measuring what ${names.join(' and ')} would gain`, placesOf(group));
    const before = await lab.build(kept, context);
    const after = await lab.build(firstFitting([...group, ...kept]), context);
    const changes = new Map<TunedCandidate, LoopChange>();
    for (let round = 1; round <= mostRounds && !after.failure; round++) {
      await lab.profileRound([before, after], context);
      for (const each of group) changes.set(each, await lab.changeOf(each.span, before, after));
      const isSettled = [...changes.values()].every((change) => change.isSettled);
      if (round >= FEWEST_SAMPLES && (isSettled || 4 * lab.seconds.profile > clock.left)) break;
    }
    timed.add(names.join());
    const faster = group.filter(
      (each) => changes.get(each)?.isFaster && changes.get(each)?.isSettled,
    );
    if (after.failure || faster.length === 0) continue;
    const seconds = mean(
      [...after.profiles.keys()].flatMap((round) => before.profiles.get(round)?.seconds ?? []),
    );
    // A flag cannot be had for some loops only, so those that it slows count too.
    const flags = flagsOf(faster);
    const isBound = ({ edits, candidate }: TunedCandidate): boolean =>
      edits.length === 0 && candidate.flags.every((flag) => flags.includes(flag));
    const saved = group
      .filter((each) => faster.includes(each) || isBound(each))
      .flatMap((each) => changes.get(each) ?? [])
      .reduce((sum, { secondsBefore, secondsAfter }) => sum + secondsBefore - secondsAfter, 0);
    const gain = seconds / (seconds - saved);
    const output = lab.outputOf(after);
    if (gain < leastGain) continue;
    gains.push({
      names,
      promise: promiseOf(faster, names),
      flags,
      loops: placesOf(faster),
      gain,
      ...(!output.isSame && { output }),
    });
  }
}

/** The promises of those steps that need one of the names. */
function promiseOf(attempts: readonly TunedCandidate[], names: readonly string[]): string {
  const asking = attempts
    .flatMap(({ steps }) => steps)
    .filter((step) =>
      [true, false].some((isChecked) =>
        permissionsFor([step], [], isChecked).lacking.some((name) => names.includes(name)),
      ),
    );
  return unique(asking.map(({ promise }) => promise)).join(' ');
}

/** The permissions that were not timed. Those that the compiler was seen to use come first. */
export function untimedOf(
  attempts: readonly TunedCandidate[],
  { timed }: Withheld,
): UntimedPermission[] {
  const waiting = attempts.filter((each) => !isAdmitted(each) && !each.rejection);
  return [...groupBy(waiting, ({ permissions }) => permissions.lacking.join())]
    .filter(([key]) => !timed.has(key))
    .map(([, all]): UntimedPermission => {
      const works = all.some(isOpen);
      const group = uniqueBy(works ? all.filter(isOpen) : all, ({ loop }) => loop);
      const names = lackingIn(group);
      const [promise, flags, loops] = [promiseOf(group, names), flagsOf(group), placesOf(group)];
      return { names, promise, flags, loops, share: shareOf(group), works };
    })
    .filter(({ share }) => share >= leastUntimedShare)
    .sort(
      (a, b) =>
        Number(b.works) - Number(a.works) || b.share / b.names.length - a.share / a.names.length,
    )
    .slice(0, mostUntimed);
}
