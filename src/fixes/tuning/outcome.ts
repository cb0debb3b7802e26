// Puts what a tuning found into its result.
import path from 'node:path';
import { geometricMean } from 'simple-statistics';
import { secondsText } from '../../findings/time/words.js';
import { isMiss } from '../../findings/model.js';
import { hashOfText } from '../../profile/store.js';
import { unique } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import { isInside } from '../../support/walk.js';
// prettier-ignore
import { editsOf, flagsOf, isAdmitted, reject, type TunedCandidate, type HotLoop } from './attempt.js';
import { gainOf, type Confirmation } from './confirm.js';
import type { KeptFix, LoopFix, TunedLoop, TunedProgram, UnhelpedLoop } from './model.js';
import { rejectUnallowed } from './promises.js';
import type { Session } from './session.js';

type Findings = Omit<TunedProgram, 'name' | 'build' | 'withheld' | 'stopped' | 'seconds'>;

export function nothingFound(root: string): Findings {
  const lists = { flags: [], loops: [], kept: [], rejected: [], unhelped: [] };
  return { outcome: 'unproven', speedup: 1, patch: '', root, sources: {}, ...lists };
}

/** The patch is for `folder`, or for the nearest folder above it that holds all the edited sources. */
export async function findingsOf(
  session: Session,
  loops: readonly HotLoop[],
  proven: Confirmation | undefined,
  folder: string,
): Promise<Findings> {
  const { attempts, texts, lab, base } = session;
  const kept = proven?.kept ?? [];
  const others = attempts.filter((each) => !kept.includes(each));
  for (const attempt of others) explainLoss(attempt, kept, session);
  const edits = editsOf(kept);
  const files = unique(edits.map((edit) => edit.path));
  let root = folder;
  while (!files.every((file) => isInside(file, root)) && root !== path.dirname(root))
    root = path.dirname(root);
  const timed: TunedLoop[] = [];
  for (const loop of loops) {
    const span = kept.find((each) => each.loop === loop)?.span ?? loop.span;
    const change = proven && (await lab.changeOf(span, base, proven.executable));
    // A loop that holds other hot loops is listed with its own time, which its lines do not show.
    const isOwn =
      kept.some((each) => each.loop === loop) || (change?.secondsBefore ?? 0) < 2 * loop.seconds;
    timed.push({
      ...loop.place,
      share: loop.share,
      secondsBefore: change && isOwn ? change.secondsBefore : loop.seconds,
      secondsAfter: change && isOwn ? change.secondsAfter : undefined,
    });
  }
  const isCutShort = others.some(
    (each) => each.rejection?.reason === 'out-of-time' && isAdmitted(each),
  );
  return {
    outcome: proven ? 'faster' : isCutShort ? 'unproven' : 'no-gain',
    speedup: 1,
    ...(proven && timingOf(proven, session)),
    ...texts.patchOf(edits, root),
    root,
    flags: flagsOf(kept),
    sources: Object.fromEntries(files.map((file) => [file, hashOfText(texts.of(file))])),
    loops: timed,
    kept: kept.map((attempt) => keptOf(attempt, root, session)),
    rejected: others.flatMap((each) =>
      each.rejection ? { ...fixOf(each), ...each.rejection } : [],
    ),
    unhelped: loops
      .filter((loop) => !kept.some((each) => each.loop === loop))
      .map((loop) =>
        unhelpedOf(
          loop,
          others.filter((each) => each.loop === loop),
        ),
      ),
  };
}

function timingOf(
  proven: Confirmation,
  session: Session,
): Pick<TunedProgram, 'speedup' | 'interval' | 'timing' | 'output'> {
  const { values, isWallTime, executable } = proven;
  const gain = gainOf(proven, session);
  return {
    speedup: gain.ratio,
    interval: gain.bounds(),
    timing: {
      runs: values.length,
      before: geometricMean(values.map(([before]) => before)),
      after: geometricMean(values.map(([, after]) => after)),
      unit: isWallTime ? 's' : session.subject.program.unit,
    },
    output: session.lab.outputOf(executable),
  };
}

const fixOf = ({ loop, candidate: { names, title } }: TunedCandidate): LoopFix => ({
  ...loop.place,
  names,
  title,
});

function keptOf(attempt: TunedCandidate, root: string, { texts }: Session): KeptFix {
  const { candidate, edits, report, permissions, change, after } = attempt;
  return {
    ...fixOf(attempt),
    ...texts.patchOf(edits, root),
    edits,
    paths: unique(edits.map((edit) => edit.path)),
    flags: candidate.flags,
    promise: candidate.promise,
    promises: candidate.promises,
    verification: report?.verification,
    allowed: permissions.used,
    result: report?.result ?? '',
    isVectorized: after?.topic === 'vectorization' && after.verdict === 'applied',
    secondsBefore: change?.secondsBefore ?? 0,
    secondsAfter: change?.secondsAfter ?? 0,
  };
}

/** Gives a reason to each candidate that was neither kept nor rejected on the way. */
function explainLoss(
  attempt: TunedCandidate,
  kept: readonly TunedCandidate[],
  { clock }: Session,
): void {
  const { report, change, loop } = attempt;
  const winner = kept.find((each) => each.loop === loop);
  const cut = clock.stopped === 'cancel' ? 'Tuning was cancelled' : 'The budget ran out';
  const times =
    change &&
    `The loop took ${secondsText(change.secondsAfter)} with it and ${secondsText(change.secondsBefore)} without`;
  if (!report) reject(attempt, 'out-of-time', `${cut} before it was compiled.`);
  else if (!isAdmitted(attempt)) rejectUnallowed(attempt);
  else if (change && !change.isFaster)
    reject(
      attempt,
      'not-faster',
      `${times}, which is no clear gain in ${plural(change.gain.pairs, 'pair')} of profiles.`,
    );
  else if (winner)
    reject(
      attempt,
      'outdone',
      `${times ? `${times}. ` : ''}\`${winner.candidate.names.join(' + ')}\` was kept in its place.`,
    );
  else if (change && kept.length > 0)
    reject(attempt, 'overlaps', `${times}, but it overlaps a fix that saves more.`);
  else if (!clock.stopped && !change)
    reject(attempt, 'outdone', 'More promising fixes of this loop were timed in its place.');
  else if (!clock.stopped)
    reject(attempt, 'unconfirmed', `${times}, but no timing of the whole program proved a gain.`);
  else
    reject(
      attempt,
      'out-of-time',
      `${cut} before ${change ? 'its gain was confirmed' : 'it was timed'}.`,
    );
}

/** How far a candidate came, the farthest first. */
// prettier-ignore
const farthest = ['unconfirmed', 'overlaps', 'breaks-build', 'output-differs', 'run-failed', 'out-of-time', 'not-allowed', 'promise-unchecked', 'not-faster', 'promise-broken'] as const;

function unhelpedOf(loop: HotLoop, tried: readonly TunedCandidate[]): UnhelpedLoop {
  const { place, share, original, title, obstacle, dependence } = loop;
  const [best] = farthest.flatMap((reason) =>
    tried.filter((each) => each.rejection?.reason === reason),
  );
  const untried =
    original && !isMiss(original.target)
      ? 'The compiler has optimized it already, and no fix improves on that.'
      : tried.length > 0
        ? `${tried.length > 1 ? `None of ${tried.length} candidates had` : 'Its one candidate did not have'} it vectorized.`
        : 'No fix applies to it.';
  const why = best
    ? `\`${best.candidate.names.join(' + ')}\`: ${best.rejection?.why}`
    : [obstacle ?? untried, dependence].filter(Boolean).join(' ');
  return { ...place, share, title, why };
}
