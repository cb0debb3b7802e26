// GCC records the calls through which a loop was inlined. Beyond its function, as for a parallel
// region, the caller is the one whose lambda or functor that function holds.
import { type Location, type Remark, argOf } from '../../remarks/model.js';
import { isWithin } from '../../source/loops/model.js';
import { getOrAdd, groupBy, unique, uniqueBy } from '../../support/collections.js';
import { verdictOf } from '../topics.js';
import type { CallGraph } from './call-graph.js';
import { type Caller, type Callers, type Step, callerKey, hasBody } from './callers.js';
import type { Files } from './files.js';
import { type Attribution, keyOf } from './model.js';
import { type TemplateLoop, mentions } from './runners.js';
import { isLambda, isRegion, lambdasIn } from './symbols.js';
import type { LoopOutcome } from '../fuse.js';

const chainOf = ({ args }: Remark): Location[] =>
  args.flatMap(({ key, location }) => (key === 'InlinedAt' && location) || []);

export class GccCallers {
  /** For each function, and for all that are made for the same lambdas, the positions of some code that it holds. */
  private readonly contents = new Map<string, Map<string, Location>>();

  constructor(
    private readonly graph: CallGraph,
    private readonly files: Files,
    private readonly callers: Callers,
  ) {}

  /** Takes the vectorizer's and the inliner's remarks, at the positions that GCC gave them. */
  add(remark: Remark): void {
    const { function: symbol } = remark;
    if (remark.pass === 'vect') return this.note(symbol, [remark.location, ...chainOf(remark)]);
    const callee = argOf(remark, 'Callee');
    if (!callee || !isLambda(callee.value)) return;
    // Only the early inliner gives the caller's symbol, but a region has no other name.
    const holder = symbol.startsWith('_Z') ? symbol : (argOf(remark, 'Caller')?.value ?? '');
    this.note(holder, [callee.location]);
    if (!holder.startsWith('_ZZ')) this.note(lambdasIn(holder), [callee.location]);
  }

  private note(holder: string, places: readonly (Location | undefined)[]): void {
    if (holder === '') return;
    const known = getOrAdd(this.contents, holder, () => new Map<string, Location>());
    for (const place of places) if (place) known.set(keyOf(place), place);
  }

  /** `attempts` are all that one pass made at one loop. */
  async attribute(runner: TemplateLoop, attempts: readonly LoopOutcome[]): Promise<Attribution[]> {
    const found: Attribution[] = [];
    for (const attempt of attempts) {
      const one = await this.attributeOne(runner, attempt);
      if (one) found.push(one);
    }
    // Instantiations that fit the same calls, as for `Scale<float>` and `Scale<int>`, may be either's.
    const rivals = groupBy(found, ({ callers }) => callers.map(callerKey).join());
    return [...rivals.values()].flatMap((same) => {
      const among = same[0]?.callers ?? [];
      const differ = (of: (outcome: Remark) => string): boolean =>
        unique(same.map(({ attempt }) => of(attempt.outcome))).length > 1;
      const isOpen = among.length > 1 && differ((each) => each.function) && differ(verdictOf);
      return isOpen ? same.map(({ attempt }) => ({ attempt, callers: [], among })) : same;
    });
  }

  private async attributeOne(
    runner: TemplateLoop,
    attempt: LoopOutcome,
  ): Promise<Attribution | undefined> {
    const { outcome } = attempt;
    const chain = this.outwardsFrom(runner, chainOf(outcome));
    const stepsFrom = (index: number, isOpen: boolean): Step[] => {
      const site = chain[index];
      if (site) return [{ site, outer: () => stepsFrom(index + 1, isOpen) }];
      return isOpen ? this.callsOf(chain.at(-1) ?? runner.location, new Set()) : [];
    };
    const inlined = await this.callers.of(runner, stepsFrom(0, false));
    const all = await this.callers.of(runner, stepsFrom(0, true));
    if (inlined === 'foreign' || all === 'foreign') return undefined;
    const isInChain =
      inlined.length > 0 && all.every(({ call }) => call.line === inlined[0]?.call.line);
    // The library also runs functors of its own in this loop, as when it fills a new array.
    const isForLibrary = (caller: Caller): boolean =>
      !runner.isStandard && this.files.isSystem(runner.location.file) && !hasBody(caller);
    if (isInChain) return inlined.some(isForLibrary) ? undefined : { attempt, callers: inlined };
    const { function: symbol } = outcome;
    const lambdas = lambdasIn(symbol);
    const mayHoldLambda = lambdas !== '' || isRegion(symbol);
    const held = all.filter((caller) => mayHoldLambda && this.holdsLambdaOf(caller, symbol));
    if (held.length > 0) return { attempt, callers: held };
    // A class is also named as the scope of its members' lambdas.
    const isArgument = (name: string): boolean =>
      symbol.includes(`${name.length}${name}`) && !mentions(lambdas, name);
    const named = all.filter(({ functors }) => functors.some(isArgument));
    if (named.length > 0) return { attempt, callers: named };
    const alike = all.filter((caller) => this.holdsLambdaOf(caller, lambdas));
    if (alike.length === 1) return { attempt, callers: alike };
    // A call that shows its body, and is not held, belongs to another instantiation.
    const rest = all.filter((caller) => !hasBody(caller) && !isForLibrary(caller));
    if (rest.length === 1) return { attempt, callers: rest };
    return inlined.length > 0
      ? { attempt, callers: inlined }
      : { attempt, callers: [], among: rest };
  }

  /** GCC may report a loop at a statement of its body. The chain then starts inside the loop. */
  private outwardsFrom({ location, extent }: TemplateLoop, chain: Location[]): Location[] {
    const holders = this.graph.around(location);
    const [first] = chain;
    const startsOutside = holders.some(({ callers }) =>
      callers.some(({ site }) => first && keyOf(site) === keyOf(first)),
    );
    const inLoop = chain.findIndex((site) => site.file === location.file && isWithin(site, extent));
    return startsOutside ? chain : chain.slice(inLoop + 1);
  }

  private callsOf(inside: Location, seen: Set<string>): Step[] {
    const sites = this.graph
      .around(inside)
      .flatMap(({ callers }) => callers.map(({ site }) => site));
    const fresh = uniqueBy(sites, keyOf).filter((site) => !seen.has(keyOf(site)));
    for (const site of fresh) seen.add(keyOf(site));
    return fresh.map((site) => ({ site, outer: () => this.callsOf(site, seen) }));
  }

  private holdsLambdaOf({ file, call, stored }: Caller, holder: string): boolean {
    const places = [...(this.contents.get(holder)?.values() ?? [])];
    const lambdas = [...(call.lambda ? [call] : []), ...stored];
    return places.some((at) => at.file === file && lambdas.some((one) => isWithin(at, one)));
  }
}
