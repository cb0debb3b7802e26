// Combines the winners, and times the result on runs that played no part in choosing them.
import type { Context } from '../../process/context.js';
import { groupBy } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
import { formatInterval } from '../../timing/verdict.js';
// prettier-ignore
import { firstFitting, isAdmitted, isOpen, placesOf, reject, savingOf, type TunedCandidate } from './attempt.js';
import { Gain, isConclusive, isProven, mostConfirmations, type Pair } from './evidence.js';
import { faultIn, faultInOtherBuilds, faultInRun, rejectCulprit, type Fault } from './faults.js';
import type { Executable } from './lab.js';
import type { Session } from './session.js';

/** One combination, and its timed runs so far. */
export interface Confirmation {
  /** From 1. */
  number: number;
  kept: TunedCandidate[];
  executable: Executable;
  /** The config's measure of the original and of the combination. */
  values: Pair<number>[];
  /** The measure gave a value that has no ratio, so these are wall times. */
  isWallTime: boolean;
}

export const isWinner = (attempt: TunedCandidate): boolean =>
  isOpen(attempt) && isAdmitted(attempt) && attempt.change?.isFaster === true;

export function gainOf({ values, isWallTime }: Confirmation, { subject }: Session): Gain {
  const isRate = subject.program.better === 'higher' && !isWallTime;
  return new Gain(isRate ? values.map(([before, after]) => [after, before]) : values);
}

/** One winner for each loop, the greatest saving first. Where two overlap, the lesser loop takes its next best. */
export function combined(attempts: readonly TunedCandidate[]): TunedCandidate[] {
  // A candidate that promises nothing wins over one that is hardly faster.
  const worth = (attempt: TunedCandidate): number =>
    attempt.loop.seconds *
    (1 - 1 / (attempt.change?.gain.ratio ?? 1)) *
    (attempt.candidate.promises.length === 0 ? 1.05 : 1);
  return firstFitting(attempts.filter(isWinner).sort((a, b) => worth(b) - worth(a)));
}

export class Confirmer {
  /** It holds whatever was timed when the budget or a cancel ended the work. */
  latest?: Confirmation;

  constructor(private readonly session: Session) {}

  /** The latest combination, if its runs prove a gain and show no fault. */
  get proven(): Confirmation | undefined {
    const { latest, session } = this;
    const isSound = latest?.kept.every(isOpen) && !faultIn(latest.executable, session);
    return latest && isSound && isProven(gainOf(latest, session), latest.number)
      ? latest
      : undefined;
  }

  /** Once a gain is proven, the timing leaves `spare` seconds of the budget. */
  async run(spare: number, context: Context): Promise<void> {
    const { session } = this;
    const { lab, clock, base } = session;
    const inRun = (some: readonly TunedCandidate[]): Promise<Fault | undefined> =>
      faultInRun(some, session, context);
    const inOthers = (some: readonly TunedCandidate[]): Promise<Fault | undefined> =>
      faultInOtherBuilds(some, session, context);
    for (let number = 1; number <= mostConfirmations;) {
      const kept = combined(session.attempts);
      if (kept.length === 0) return;
      clock.tell(
        'combining',
        `Compiling every build with ${plural(kept.length, 'fix', 'fixes')}`,
        placesOf(kept),
      );
      const broken = await inOthers(kept);
      const early = broken ?? (await inRun(kept));
      if (early) {
        await rejectCulprit(kept, early, broken ? inOthers : inRun, session);
        continue;
      }
      const executable = await lab.build(kept, context);
      if (executable.profiles.size === 0) await lab.profileRound([base, executable], context);
      const confirmation = { number, kept, executable, values: [], isWallTime: false };
      this.latest = confirmation;
      await this.time(confirmation, spare, context);
      const late = faultIn(executable, session);
      if (late) await rejectCulprit(kept, late, inRun, session);
      else if (this.proven || confirmation.values.length < FEWEST_SAMPLES) return;
      else if (!(await this.dropSlowing(confirmation, number < mostConfirmations, context))) return;
      number++;
    }
  }

  private async time(confirmation: Confirmation, spare: number, context: Context): Promise<void> {
    const { session } = this;
    const { lab, clock, base } = session;
    const { executable } = confirmation;
    const [measured, walls]: [Pair<number>[], Pair<number>[]] = [[], []];
    // How long the timing may last is fixed before its first run, so that luck cannot end it.
    const reserve = clock.left - spare > 20 * lab.seconds.run ? spare : 0;
    while (!isConclusive(gainOf(confirmation, session)) && !faultIn(executable, session)) {
      const count = walls.length;
      if (count >= FEWEST_SAMPLES && 2 * lab.seconds.run + reserve > clock.left) return;
      clock.tell('confirming', `Timing the result against the original, pair ${count + 1}`);
      const isTurned = count % 2 === 1;
      const first = await lab.time(isTurned ? executable : base, context);
      const second = await lab.time(isTurned ? base : executable, context);
      const [before, after] = isTurned ? [second, first] : [first, second];
      if (!before || !after) return;
      measured.push([before.value, after.value]);
      walls.push([before.wallSeconds ?? 0, after.wallSeconds ?? 0]);
      confirmation.isWallTime = !measured.flat().every((value) => value > 0);
      confirmation.values = confirmation.isWallTime ? walls : measured;
    }
  }

  /** Rejects what kept the whole from being faster. Tells whether the rest is worth another timing. */
  private async dropSlowing(
    confirmation: Confirmation,
    mayRetry: boolean,
    context: Context,
  ): Promise<boolean> {
    const { session } = this;
    const { lab, base, clock } = session;
    const { kept, executable } = confirmation;
    const gain = gainOf(confirmation, session);
    const whole = `the whole program was ${gain.ratio.toFixed(2)} times as fast (${formatInterval(gain.bounds())}) in ${plural(gain.pairs, 'pair')} of runs`;
    const seconds = base.profiles.get(0)?.seconds ?? 0;
    const saved = kept.reduce((sum, each) => sum + savingOf(each), 0);
    // A whole that falls short of its loops' gains has lost time elsewhere.
    const hasLoss = gain.bounds().high * (seconds - saved) < seconds;
    let suspects: TunedCandidate[] = [];
    if (mayRetry && hasLoss && kept.length > 1) {
      clock.tell('combining', 'Looking for the fix that costs time', placesOf(kept));
      while (executable.profiles.size < FEWEST_SAMPLES && !executable.failure)
        await lab.profileRound([base, executable], context);
      for (const attempt of kept)
        if ((await lab.changeOf(attempt.span, base, executable)).gain.ratio <= 1)
          suspects.push(attempt);
      if (suspects.length === 0) suspects = farthestReaching(kept);
    }
    const isCutShort = suspects.length === 0 && !isConclusive(gain);
    if (isCutShort) clock.stopped ??= 'budget';
    const rejected = suspects.length > 0 ? suspects : session.attempts.filter(isWinner);
    for (const attempt of rejected)
      reject(
        attempt,
        isCutShort ? 'out-of-time' : 'unconfirmed',
        `Its loop got faster, but ${kept.includes(attempt) ? 'with it' : 'with the best fixes'} ${whole}, which proves no gain.`,
      );
    return suspects.length > 0;
  }
}

/** Flags reach all code, so the fixes with the least useful ones are suspect. Without flags, the lesser half is. */
function farthestReaching(kept: readonly TunedCandidate[]): TunedCandidate[] {
  const flagged = kept.filter(({ candidate }) => candidate.flags.length > 0);
  const last = [...groupBy(flagged, ({ candidate }) => candidate.flags.join()).values()].at(-1);
  return last && last.length < kept.length ? last : kept.slice(Math.ceil(kept.length / 2));
}
