// Measures what each permission that was not given would gain, on top of what was kept.
import { mean } from 'simple-statistics';
import type { Context } from '../../process/context.js';
import { groupBy, unique } from '../../support/collections.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
// prettier-ignore
import { firstFitting, flagsOf, isAdmitted, isOpen, placesOf, type TunedCandidate } from './attempt.js';
import type { LoopChange } from './evidence.js';
import { inTurns } from './measure.js';
import type { WithheldPermission } from './model.js';
import { permissionsFor } from './permissions.js';
import type { Session } from './session.js';

const mostRounds = 6;
const leastGain = 1.02;

/**
 * The working candidates that lack a permission, by what they lack, and the most promising first.
 * Loops too small to give a gain worth telling are not worth their runs.
 */
export function withheldGroups(attempts: readonly TunedCandidate[]): TunedCandidate[][] {
  const withheld = attempts.filter((each) => isOpen(each) && !isAdmitted(each));
  const shareOf = (group: TunedCandidate[]): number =>
    group.reduce((sum, { loop }) => sum + loop.share, 0);
  return [...groupBy(withheld, ({ permissions }) => permissions.lacking.join()).values()]
    .map((group) => firstFitting(inTurns(group)))
    .filter((group) => shareOf(group) >= 1 - 1 / leastGain)
    .sort((a, b) => shareOf(b) / lackingIn(b).length - shareOf(a) / lackingIn(a).length);
}

const lackingIn = ([first]: readonly TunedCandidate[]): string[] =>
  first?.permissions.lacking ?? [];

/** Adds to `found` as it goes, so that the end of the budget loses only the last one. */
export async function measureWithheld(
  session: Session,
  kept: readonly TunedCandidate[],
  found: WithheldPermission[],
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
    const asking = faster
      .flatMap(({ steps }) => steps)
      .filter((step) =>
        [true, false].some((isChecked) =>
          permissionsFor([step], [], isChecked).lacking.some((name) => names.includes(name)),
        ),
      );
    if (gain < leastGain) continue;
    found.push({
      names,
      promise: unique(asking.map(({ promise }) => promise)).join(' '),
      flags,
      loops: placesOf(faster),
      gain,
      ...(!output.isSame && { output }),
    });
  }
}
