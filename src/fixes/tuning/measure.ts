// Judges each candidate by its loop's own time. One executable holds a candidate for each of many loops.
import type { Context } from '../../process/context.js';
import { groupBy } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
import { compareCandidates } from '../trials/rank.js';
// prettier-ignore
import { areIndependent, fitTogether, isAdmitted, isOpen, packed, placesOf, type TunedCandidate } from './attempt.js';
import { spansMeet } from './edits.js';
import { faultIn, faultInRun, rejectCulprit } from './faults.js';
import type { Executable } from './lab.js';
import type { Session } from './session.js';

const mostPerLoop = 4;
const mostRounds = 12;
/** What a slate is taken to need when the budget is shared out. */
const usualRounds = 5;

/** Each loop's most promising candidate first, then each one's second, and so on. */
export function inTurns(attempts: readonly TunedCandidate[]): TunedCandidate[] {
  const queues = [...groupBy(attempts, ({ loop }) => loop).values()]
    .map((own) =>
      own.toSorted((a, b) => (a.report && b.report ? compareCandidates(a.report, b.report) : 0)),
    )
    .sort(([a], [b]) => (b?.loop.share ?? 0) - (a?.loop.share ?? 0));
  return Array.from({ length: mostPerLoop }, (_, turn) =>
    queues.flatMap((own) => own[turn] ?? []),
  ).flat();
}

/** Gives the candidates their `change`, or a rejection, as far as the time above `reserve` lasts. */
export async function measureLoops(
  session: Session,
  reserve: number,
  context: Context,
): Promise<void> {
  const { lab, clock } = session;
  for (;;) {
    const waiting = inTurns(
      session.attempts.filter((each) => isOpen(each) && isAdmitted(each)),
    ).filter(({ change }) => !change);
    if (waiting.length === 0) return;
    const { build, profile } = lab.seconds;
    const spare = clock.left - reserve - usualRounds * profile;
    const affordable = Math.max(1, Math.floor(spare / (build + usualRounds * profile)));
    const apart = packed(waiting, areIndependent);
    // Short of time, candidates share their flags. The confirmation still judges the whole.
    const slates =
      apart.length <= affordable
        ? apart
        : packed(waiting, (a, b) => fitTogether(a, b) && !spansMeet(a.span, b.span));
    await measureSlates(slates.slice(0, affordable), session, reserve, context);
    const isDone = waiting.every((each) => each.change ?? each.rejection);
    if (!isDone && !clock.allows(build + 2 * FEWEST_SAMPLES * profile, reserve)) return;
  }
}

async function measureSlates(
  slates: readonly TunedCandidate[][],
  session: Session,
  reserve: number,
  context: Context,
): Promise<void> {
  const { lab, clock, base } = session;
  let open: { slate: TunedCandidate[]; executable: Executable }[] = [];
  for (const given of slates) {
    const slate = await soundPartOf(given, session, context);
    if (slate.length > 0) open.push({ slate, executable: await lab.build(slate, context) });
  }
  for (let round = 1; round <= mostRounds && open.length > 0; round++) {
    const cost = (open.length + 1) * lab.seconds.profile;
    if (round > FEWEST_SAMPLES && cost + reserve > clock.left) return;
    const all = open.flatMap(({ slate }) => slate);
    clock.tell(
      'measuring',
      `Profiling ${plural(all.length, 'candidate')}, round ${round}`,
      placesOf(all),
    );
    await lab.profileRound([base, ...new Set(open.map(({ executable }) => executable))], context);
    for (const { slate, executable } of open) {
      const fault = faultIn(executable, session);
      if (fault)
        await rejectCulprit(slate, fault, (some) => faultInRun(some, session, context), session);
      for (const attempt of round >= FEWEST_SAMPLES && !fault ? slate : [])
        attempt.change = await lab.changeOf(attempt.span, base, executable);
    }
    const hasWinner = ({ loop }: TunedCandidate): boolean =>
      session.attempts.some(
        (each) =>
          each.loop === loop && isOpen(each) && each.change?.isFaster && each.change.isSettled,
      );
    open = open.filter(
      ({ slate }) =>
        slate.every(isOpen) &&
        slate.some((each) => !each.change || (!each.change.isSettled && !hasWinner(each))),
    );
  }
}

/** Rejects candidates until the rest build, run and print what the original does. */
async function soundPartOf(
  given: TunedCandidate[],
  session: Session,
  context: Context,
): Promise<TunedCandidate[]> {
  const faultOf = (some: readonly TunedCandidate[]): ReturnType<typeof faultInRun> =>
    faultInRun(some, session, context);
  for (let slate = given; slate.length > 0; slate = slate.filter(isOpen)) {
    session.clock.tell(
      'measuring',
      `Building with ${plural(slate.length, 'candidate')}`,
      placesOf(slate),
    );
    const fault = await faultOf(slate);
    if (!fault) return slate;
    await rejectCulprit(slate, fault, faultOf, session);
  }
  return [];
}
