// One candidate for one hot loop, on its way through a tuning.
import type { Finding } from '../../findings/model.js';
import { unique } from '../../support/collections.js';
import type { Candidate } from '../model.js';
import type { CandidateResult } from '../trials/model.js';
import type { Original } from '../trials/original.js';
import { distinct, overlap, spansMeet, type Span } from './edits.js';
import type { LoopChange } from './evidence.js';
import type { LineEdit, LoopPlace, RejectionReason } from './model.js';
import type { Permissions, Step } from './permissions.js';

export interface HotLoop {
  place: LoopPlace;
  /** With its directives. */
  span: Span;
  /** The part of the program's time that fixing it could touch. */
  share: number;
  seconds: number;
  /** Much of its time is in functions that it calls. */
  isCalling: boolean;
  /** Absent if the compiler says nothing about it, or it cannot be edited. */
  original?: Original;
  /** The compiler's verdict, in a few words. */
  title: string;
  /** A sentence on why nothing, or not everything, is tried. */
  obstacle?: string | undefined;
  /** Why no fix may say that its iterations are independent. */
  dependence?: string | undefined;
}

export interface TunedCandidate {
  loop: HotLoop;
  original: Original;
  candidate: Candidate;
  steps: readonly Step[];
  edits: LineEdit[];
  /** The lines whose time it is judged by: the loop, or the nest that it rearranges. */
  span: Span;
  permissions: Permissions;
  /** Once it is compiled. */
  report?: CandidateResult;
  after?: Finding;
  /** Once it is measured. */
  change?: LoopChange;
  rejection?: { reason: RejectionReason; why: string };
}

export function reject(attempt: TunedCandidate, reason: RejectionReason, why: string): void {
  attempt.rejection ??= { reason, why };
}

/** It does what it was made for, and nothing speaks against it so far. */
export const isOpen = ({ report, rejection }: TunedCandidate): boolean =>
  report?.outcome === 'works' && !rejection;

export const isAdmitted = ({ permissions }: TunedCandidate): boolean =>
  permissions.lacking.length === 0;

export const savingOf = ({ change }: TunedCandidate): number =>
  change ? change.secondsBefore - change.secondsAfter : 0;

export const editsOf = (attempts: readonly TunedCandidate[]): LineEdit[] =>
  distinct(attempts.flatMap(({ edits }) => edits));

export const flagsOf = (attempts: readonly TunedCandidate[]): string[] =>
  unique(attempts.flatMap(({ candidate }) => candidate.flags));

export const placesOf = (attempts: readonly TunedCandidate[]): LoopPlace[] =>
  unique(attempts.map(({ loop }) => loop.place));

/** Whether both can be in one text. A nest that one rearranges is not the nest that the other was made for. */
export function fitTogether(a: TunedCandidate, b: TunedCandidate): boolean {
  const isRearranged = [a, b].some(({ candidate }) => candidate.loopNumbers);
  const areBothEdits = a.edits.length > 0 && b.edits.length > 0;
  const meet = spansMeet(a.span, b.span) && (isRearranged || areBothEdits);
  return a.loop !== b.loop && !meet && !overlap(a.edits, b.edits);
}

/** Whether neither can take credit for the other's work, so that one compile or run judges both. */
export function areIndependent(a: TunedCandidate, b: TunedCandidate): boolean {
  const [here, there] = [a.loop.place, b.loop.place];
  const shareFunction = here.path === there.path && here.function === there.function;
  return (
    fitTogether(a, b) &&
    !spansMeet(a.span, b.span) &&
    a.candidate.flags.toSorted().join() === b.candidate.flags.toSorted().join() &&
    !(shareFunction && [a, b].some(reachesOut))
  );
}

/** It changes a declaration or a directive outside its loop, which other loops may depend on. */
const reachesOut = ({ edits, span }: TunedCandidate): boolean =>
  edits.some(
    ({ path, line, count }) =>
      count > 0 && !spansMeet(span, { path, from: line, to: line + count - 1 }),
  );

/** Puts each attempt into the first group in which it suits all others. */
export function packed(
  attempts: readonly TunedCandidate[],
  suits: (a: TunedCandidate, b: TunedCandidate) => boolean,
): TunedCandidate[][] {
  const groups: TunedCandidate[][] = [];
  for (const attempt of attempts) {
    const group = groups.find((others) => others.every((other) => suits(attempt, other)));
    if (group) group.push(attempt);
    else groups.push([attempt]);
  }
  return groups;
}

/** Takes the attempts in order, and leaves out each that does not fit those before it. */
export const firstFitting = (attempts: readonly TunedCandidate[]): TunedCandidate[] =>
  packed(attempts, fitTogether)[0] ?? [];
