// Clang names only the function that holds a loop. The inliner's remarks tell which calls brought
// the loop there, and where there are several, each verdict is matched with its call.
import { remarkMessage } from '../../remarks/message.js';
import type { Location, Remark } from '../../remarks/model.js';
import { comparePositions, isWithin } from '../../source/loops/model.js';
import { unique, uniqueBy } from '../../support/collections.js';
import { topicOf, verdictOf } from '../topics.js';
import type { Call, CallGraph, Routine } from './call-graph.js';
import { type Caller, type Callers, type Step, callerKey } from './callers.js';
import type { Files } from './files.js';
import type { Attribution } from './model.js';
import { vectorizerOrder } from './order.js';
import type { TemplateLoop } from './runners.js';
import { isRegion } from './symbols.js';
import type { LoopOutcome } from '../fuse.js';

/** One copy of the loop in a function. */
interface Copy {
  holder: Routine;
  /** The inlined calls that lead to it, the innermost first. */
  path: Call[];
  /** Empty where the library uses the loop for itself. */
  callers: Caller[];
}

const mostCopies = 200;

export class ClangCallers {
  constructor(
    private readonly graph: CallGraph,
    private readonly files: Files,
    private readonly callers: Callers,
  ) {}

  /**
   * `attempts` are one pass's remarks on one loop in one function, in their order. `removals` are the
   * compile's remarks on loops that were gone before the vectorizer came.
   */
  async attribute(
    runner: TemplateLoop,
    attempts: readonly LoopOutcome[],
    removals: readonly Remark[],
  ): Promise<Attribution[]> {
    const [{ outcome }] = attempts as [LoopOutcome];
    const routine = this.graph.named(outcome.function);
    const all = routine ? await this.copiesIn(routine, runner) : [];
    if (all.length === 0) return [];
    const { definition } = routine ?? {};
    const isSame = unique(all.map(({ callers }) => callers.map(callerKey).join())).length === 1;
    if (isSame)
      return attempts.map((attempt) => ({ attempt, callers: all[0]?.callers ?? [], definition }));
    if (outcome.pass === 'transform-warning' || topicOf(outcome) !== 'vectorization') {
      return attempts.map((attempt) => ({
        attempt,
        callers: [],
        among: callersOf(all),
        definition,
      }));
    }
    const isGone = (copy: Copy): boolean =>
      removals.some((each) => this.removes(each, copy, outcome));
    const copies = attempts.length < all.length ? all.filter((copy) => !isGone(copy)) : all;
    return (await this.match(attempts, copies)).map((each) => ({ ...each, definition }));
  }

  private async match(
    attempts: readonly LoopOutcome[],
    copies: readonly Copy[],
  ): Promise<Attribution[]> {
    const { ordered, isCertain } = await vectorizerOrder(copies, this.files);
    const suspects = attempts.map((attempt) => this.suspectsOf(attempt, ordered));
    const fitsOrder =
      attempts.length === ordered.length &&
      ordered.every((copy, index) => suspects[index]?.includes(copy));
    if (fitsOrder && isCertain) {
      return attempts.map((attempt, index) => ({
        attempt,
        callers: ordered[index]?.callers ?? [],
      }));
    }
    const told: Attribution[] = [];
    const open: LoopOutcome[] = [];
    const taken = new Set<Copy>();
    attempts.forEach((attempt, index) => {
      const own = suspects[index] ?? [];
      if (callersOf(own).length !== 1 || own.length === ordered.length)
        return void open.push(attempt);
      told.push({ attempt, callers: callersOf(own) });
      for (const copy of own) taken.add(copy);
    });
    const left = ordered.filter((copy) => !taken.has(copy));
    const among = callersOf(left.length > 0 ? left : ordered);
    const areAlike = (keyOf: (attempt: LoopOutcome) => string): boolean =>
      left.length > 0 && open.length >= left.length && unique(open.map(keyOf)).length === 1;
    const isEqual = areAlike(wordsOf) || (left.length === 1 && open.length === 1);
    // Where only widths or reasons differ, the verdict holds whichever call is which.
    const isAgreed = areAlike(({ outcome }) => verdictOf(outcome));
    const guessed = open.map((attempt, index): Attribution => {
      const callers = left[Math.floor((index * left.length) / open.length)]?.callers ?? [];
      if (isEqual || (isAgreed && among.length === 1)) return { attempt, callers };
      return { attempt, callers: isAgreed ? callers : [], among };
    });
    return [...told, ...guessed];
  }

  /** The copies that hold the code at which an attempt's reasons point. */
  private suspectsOf({ reasons }: LoopOutcome, copies: readonly Copy[]): Copy[] {
    let suspects = [...copies];
    for (const { location } of reasons) {
      if (!location) continue;
      const inLambda = suspects.filter((copy) => isInLambda(location, copy));
      const around = inLambda.length > 0 ? [] : this.graph.around(location);
      const inCallee = suspects.filter(({ holder }) =>
        around.some((each) => this.graph.closureOf(holder).has(each)),
      );
      suspects = [inLambda, inCallee].find((some) => some.length > 0) ?? suspects;
    }
    return suspects;
  }

  private removes(removal: Remark, copy: Copy, outcome: Remark): boolean {
    const { location, function: name } = removal;
    const isBelow = copy.path.some(({ callee }) => callee.name === name);
    if (!location || !(isBelow || name === outcome.function)) return false;
    // A loop that became a memset or memcpy is reported at its store.
    if (topicOf(removal) === 'idiom' && isInLambda(location, copy)) return true;
    return (
      isBelow && location.file === outcome.location?.file && location.line === outcome.location.line
    );
  }

  private async copiesIn(routine: Routine, runner: TemplateLoop): Promise<Copy[]> {
    const inside = this.graph.closureOf(routine);
    const copies: Copy[] = [];
    const paths: Pick<Copy, 'holder' | 'path'>[] = [];
    const climb = (holder: Routine, at: Routine, path: Call[]): void => {
      if (at === routine) return void paths.push({ holder, path });
      for (const call of at.callers) {
        const isOnTheWay = call.isInlined && inside.has(call.owner) && !path.includes(call);
        if (isOnTheWay && paths.length < mostCopies) climb(holder, call.owner, [...path, call]);
      }
    };
    const holders = unique([...runner.holders, ...this.graph.around(runner.location)]);
    for (const holder of holders) if (inside.has(holder)) climb(holder, holder, []);
    // A region that calls its body through a pointer shows no call in its loop.
    if (paths.length === 0 && isRegion(routine.name)) paths.push({ holder: routine, path: [] });
    for (const { holder, path } of paths) {
      const stepsFrom = (index: number): Step[] => {
        const site = path[index]?.site;
        return site
          ? [{ site, outer: () => stepsFrom(index + 1) }]
          : this.callsOf(routine, new Set());
      };
      const isUsers = runner.holders.includes(holder) || !this.files.isSystem(runner.location.file);
      const callers = isUsers ? await this.callers.of(runner, stepsFrom(0)) : 'foreign';
      copies.push({ holder, path, callers: callers === 'foreign' ? [] : callers });
    }
    return copies;
  }

  /** The calls that run a function's own copy of the loop. A region is run wherever its host is. */
  private callsOf(routine: Routine, seen: Set<Routine>): Step[] {
    const host = this.graph.hostOf(routine);
    if (seen.has(host)) return [];
    // A call that was inlined has a copy of its own, with its own verdict.
    const kept =
      seen.size === 0 && host === routine ? host.callers.filter((call) => !call.isInlined) : [];
    seen.add(host);
    return (kept.length > 0 ? kept : host.callers).map(({ site, owner }) => ({
      site,
      outer: () => this.callsOf(owner, seen),
    }));
  }
}

const callersOf = (copies: readonly Copy[]): Caller[] =>
  uniqueBy(
    copies.flatMap(({ callers }) => callers),
    callerKey,
  ).sort((a, b) => comparePositions(a.call, b.call));

const isInLambda = (at: Location, { callers }: Copy): boolean =>
  callers.some(
    ({ file, call, stored }) =>
      file === at.file && [call, ...stored].some((one) => isWithin(at, one)),
  );

const wordsOf = ({ outcome, reasons }: LoopOutcome): string =>
  [outcome, ...reasons].map((each) => `${each.location?.line} ${remarkMessage(each)}`).join('\n');
