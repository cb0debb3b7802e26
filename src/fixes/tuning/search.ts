// Finds the candidates that the compiler accepts. One compile judges those of several loops.
import { rm } from 'node:fs/promises';
import path from 'node:path';
import type { Finding } from '../../findings/model.js';
import type { Context } from '../../process/context.js';
import { isSystemPath } from '../../remarks/paths/system.js';
import { Loops } from '../../source/loops/index.js';
import { comparePositions, isWithin } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
import { groupBy, uniqueBy } from '../../support/collections.js';
import { acrossCores } from '../../support/cores.js';
import { compileForRemarks } from '../../toolchain/compile.js';
import { writeOverlay } from '../../toolchain/overlay.js';
import { analyzeRemarks } from '../../toolchain/sources.js';
import { stacked, type Candidate } from '../model.js';
import { proposeCandidates, reportedDependence } from '../propose.js';
import { toolchainOf } from '../toolchain.js';
import { errorOf, staysMissed } from '../trials/candidate.js';
import type { CandidateResult } from '../trials/model.js';
import type { Original } from '../trials/original.js';
import { counterpartOf, keepsObstacle, seenIn, type Seen } from '../trials/target.js';
// prettier-ignore
import { areIndependent, editsOf, isAdmitted, isOpen, packed, placesOf, reject, type TunedCandidate, type HotLoop } from './attempt.js';
import type { Clock } from './clock.js';
import { applied, editsBetween, overlap, type Span, type Texts } from './edits.js';
import type { LineEdit } from './model.js';
import { permissionsFor } from './permissions.js';

const mostStacked = 3;
const mostPerRound = 10;

/** What a compile showed of one of its candidates. */
interface Sight {
  finding: Finding;
  seen: Seen;
  /** The texts of that compile, with the other loops' edits. */
  files: ReadonlyMap<string, Buffer>;
  /** How many loops those edits put before this one. */
  shift: number;
}

export class Search {
  /** Grows as the search goes on, so that it is of use if the search is cut short. */
  readonly attempts: TunedCandidate[] = [];
  private readonly sights = new Map<TunedCandidate, Sight>();
  private readonly parents = new Map<TunedCandidate, TunedCandidate>();
  private compiles = 0;
  /** The candidates whose compile has begun. */
  private started = 0;

  constructor(
    private readonly given: {
      texts: Texts;
      allow: readonly string[];
      clock: Clock;
      scratch: string;
    },
  ) {}

  /** Makes each loop's first candidates, and compiles none. */
  async propose(loops: readonly HotLoop[]): Promise<void> {
    for (const loop of loops) this.attempts.push(...(await this.firstFor(loop)));
  }

  /** Candidates that lack a permission wait until all that may go in have been built on. */
  async run(context: Context): Promise<void> {
    for (;;) {
      const waiting = this.attempts.filter(({ report, rejection }) => !report && !rejection);
      const round = waiting.some(isAdmitted) ? waiting.filter(isAdmitted) : waiting;
      if (round.length === 0) return;
      const batches = packed(
        round,
        (a, b) => a.original.command === b.original.command && areIndependent(a, b),
      );
      await acrossCores(batches, (batch) => this.compile(batch, context));
      for (const [loop, own] of groupBy(round, (attempt) => attempt.loop)) {
        this.heedDependence(loop, own);
        this.attempts.push(...(await this.nextFor(loop, own)));
      }
      this.sights.clear();
    }
  }

  private async firstFor(loop: HotLoop): Promise<TunedCandidate[]> {
    const { original } = loop;
    if (!original) return [];
    const { candidates, dependence } = await proposeCandidates({
      finding: original.target,
      neighbours: original.seen.findings,
      toolchain: toolchainOf(original.command),
      read: (file) => (isSystemPath(file) ? undefined : this.given.texts.of(file)),
    });
    loop.dependence = dependence;
    return candidates.map((candidate) => this.attemptOf(loop, original, candidate));
  }

  private attemptOf(
    loop: HotLoop,
    original: Original,
    step: Candidate,
    parent?: TunedCandidate,
  ): TunedCandidate {
    const candidate = parent ? stacked(parent.candidate, step) : step;
    const steps = [...(parent?.steps ?? []), step];
    const edits = this.given.texts.editsTo(candidate.files);
    const attempt = {
      ...{ loop, original, candidate, steps, edits },
      span: candidate.loopNumbers ? nestOf(loop, original, edits) : loop.span,
      permissions: permissionsFor(steps, this.given.allow, true),
    };
    if (parent) this.parents.set(attempt, parent);
    return attempt;
  }

  /** A fix that clears the first obstacle lets the compiler get to a dependence behind it. */
  private heedDependence(loop: HotLoop, round: readonly TunedCandidate[]): void {
    for (const { original, candidate, after } of round) {
      if (after && !candidate.loopNumbers && reportedDependence(original.target) === undefined)
        loop.dependence ??= reportedDependence(after);
    }
    if (loop.dependence === undefined) return;
    for (const attempt of this.attempts) {
      if (attempt.loop === loop && attempt.candidate.assertsIndependence)
        reject(attempt, 'promise-broken', `The iterations are not independent. ${loop.dependence}`);
    }
  }

  /** Builds on the fixes that cleared their obstacle, until one works that may go in. */
  private async nextFor(
    loop: HotLoop,
    round: readonly TunedCandidate[],
  ): Promise<TunedCandidate[]> {
    const known = this.attempts.filter((each) => each.loop === loop);
    if (known.some((each) => isOpen(each) && isAdmitted(each)) && !loop.isCalling) return [];
    const next: TunedCandidate[] = [];
    for (const attempt of round) {
      const { original, candidate } = attempt;
      const sight = this.sights.get(attempt);
      if (!sight || attempt.report?.outcome === 'works' || attempt.steps.length >= mostStacked)
        continue;
      const earlier = this.parents.get(attempt)?.after ?? original.target;
      if (keepsObstacle(earlier, sight.finding) && !candidate.prepares) continue;
      const { candidates } = await proposeCandidates({
        finding: sight.finding,
        neighbours: sight.seen.findings,
        toolchain: toolchainOf(original.command, candidate.flags),
        read: (file) =>
          isSystemPath(file) ? undefined : (sight.files.get(file) ?? this.given.texts.of(file)),
      });
      for (const step of candidates) {
        const isRepeat = step.names.some((name) => candidate.names.includes(name));
        const mayAssert = !candidate.assertsIndependence && loop.dependence === undefined;
        const own = isRepeat ? undefined : this.withoutOthers(step, attempt, sight);
        if (own && (mayAssert || !step.assertsIndependence))
          next.push(this.attemptOf(loop, original, own, attempt));
      }
    }
    return uniqueBy([...known, ...next], ({ candidate }) => candidate.names.toSorted().join())
      .filter((each) => !known.includes(each))
      .sort((a, b) => a.permissions.lacking.length - b.permissions.lacking.length)
      .slice(0, mostPerRound);
  }

  /** A step that was made from a shared text, less the other loops' edits. */
  private withoutOthers(
    step: Candidate,
    { candidate }: TunedCandidate,
    sight: Sight,
  ): Candidate | undefined {
    const files = new Map<string, Buffer>();
    for (const [file, text] of step.files) {
      const unedited = this.given.texts.of(file);
      const shared = sight.files.get(file) ?? unedited;
      const undoing = editsBetween(file, shared, candidate.files.get(file) ?? unedited);
      const own = editsBetween(file, shared, text);
      if (overlap(undoing, own)) return undefined;
      files.set(file, applied(shared, [...undoing, ...own]));
    }
    return { ...step, files, loopNumbers: step.loopNumbers?.map((each) => each - sight.shift) };
  }

  private async compile(batch: readonly TunedCandidate[], context: Context): Promise<void> {
    const { texts, clock, scratch } = this.given;
    const [first] = batch;
    if (!first) return;
    const [from, to] = [this.started + 1, (this.started += batch.length)];
    const which = from === to ? `candidate ${to}` : `candidates ${from} to ${to}`;
    clock.tell('compiling', `Compiling ${which}`, placesOf(batch));
    const folder = path.join(scratch, `batch-${this.compiles++}`);
    const files = texts.with(editsOf(batch));
    const overlay = await writeOverlay(files, folder);
    const { command } = first.original;
    const request = { folder, overlay, flags: first.candidate.flags, isBrief: true };
    const compiled = await compileForRemarks(command, request, context.signal);
    if (compiled.failed && batch.length > 1) {
      const half = Math.ceil(batch.length / 2);
      for (const part of [batch.slice(0, half), batch.slice(half)])
        await this.compile(part, context);
    } else if (compiled.failed) {
      first.report = reportOf(first, 'does-not-compile', errorOf(compiled));
      reject(first, 'does-not-compile', `It does not compile: ${first.report.result}`);
    } else {
      const analysis = await analyzeRemarks('after', compiled.remarkFiles, context.root, overlay);
      for (const [file, own] of groupBy(batch, ({ original }) => original.file)) {
        const seen = await seenIn(analysis, file);
        let shift = 0;
        for (const attempt of own.toSorted((a, b) =>
          comparePositions(a.loop.place, b.loop.place),
        )) {
          this.judge(attempt, { seen, files, shift });
          shift += await this.loopsAddedBy(attempt);
        }
      }
    }
    await rm(folder, { recursive: true, force: true });
  }

  private async loopsAddedBy({ original: { file }, candidate }: TunedCandidate): Promise<number> {
    const edited = candidate.files.get(file);
    if (!edited || !candidate.loopNumbers) return 0;
    const countIn = async (text: Buffer): Promise<number> =>
      (await Loops.of(file, new SourceText(text))).all.length;
    return (await countIn(edited)) - (await countIn(this.given.texts.of(file)));
  }

  private judge(attempt: TunedCandidate, view: Omit<Sight, 'finding'>): void {
    const { target, seen: before } = attempt.original;
    const own = attempt.candidate.loopNumbers ?? [
      before.loops.findIndex((each) => each === target.loop),
    ];
    const numbers = own.map((number) => number + view.shift);
    const finding = counterpartOf(target, before, view.seen, numbers);
    attempt.after = finding;
    if (finding) this.sights.set(attempt, { ...view, finding });
    if (finding && !staysMissed(target, finding)) {
      const width = finding.outcomes.find(({ verdict }) => verdict === 'applied')?.width;
      attempt.report = {
        ...reportOf(attempt, 'works', finding.title),
        verdict: finding.verdict,
        width,
      };
      return;
    }
    const result = finding?.title ?? 'the compiler says nothing about it';
    attempt.report = reportOf(attempt, 'no-effect', result);
    reject(attempt, 'no-effect', `It compiles, but: ${result}.`);
  }
}

function reportOf(
  { candidate }: TunedCandidate,
  outcome: CandidateResult['outcome'],
  result: string,
): CandidateResult {
  const { names, title, flags, promise, promises, overrulesCost } = candidate;
  const untold = { patch: '', paths: [], worse: [], better: [] };
  return { names, title, flags, promise, promises, overrulesCost, outcome, result, ...untold };
}

/** The outermost loop around this one whose header the edits change, or else the loop itself. */
function nestOf({ place, span }: HotLoop, { seen }: Original, edits: readonly LineEdit[]): Span {
  const outer = seen.loops.find(
    (loop) =>
      isWithin(place, loop) &&
      edits.some(
        ({ path: file, line, count }) =>
          file === place.path && line <= loop.line && loop.line < line + count,
      ),
  );
  return outer ? { path: place.path, from: outer.leadLine, to: outer.end.line } : span;
}
