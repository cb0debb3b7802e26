// A loop in a template belongs to its caller. This holds back one compile's remarks on loops that may
// be such, and gives each to the call in the user's source once all calls are known.
import { type Location, type Remark, keep } from '../../remarks/model.js';
import type { RemarkFile, SourceResolver } from '../../remarks/paths.js';
import { languageOf } from '../../source/languages.js';
import type { Loop } from '../../source/loops/model.js';
import { getOrAdd, groupBy, uniqueBy } from '../../support/collections.js';
import type { Place } from '../model.js';
import { placeOf } from '../statements.js';
import { isAboutLoop, topicOf } from '../topics.js';
import { CallGraph } from './call-graph.js';
import { type Caller, Callers, hasBody } from './callers.js';
import { ClangCallers } from './clang.js';
import { Files } from './files.js';
import { GccCallers } from './gcc.js';
import { isStandardHeader, mayRunUsersCode } from './headers.js';
import { type Attribution, type Instance, type Placed, keyOf } from './model.js';
import { withOuterLoopsNamed } from './outer.js';
import { type TemplateLoop, Runners } from './runners.js';
import type { LoopOutcome } from '../fuse.js';

/** The calls of one source that run templates' loops, each once. */
export function callsAmong(instances: readonly Instance[]): Loop[] {
  const calls = instances.flatMap(({ call }) => call ?? []);
  return [...groupBy(calls, ({ line, column }) => `${line}:${column}`).values()].map((same) => {
    const [first] = same as [Loop];
    const all = same.flatMap(({ call }) => call?.templates ?? []);
    const templates = uniqueBy(all, ({ path, line }) => `${line} ${path}`);
    return { ...first, call: { templates, bodies: first.call?.bodies ?? [] } };
  });
}

/** Beyond this, remarks stay at their loops, so that memory does not follow input size. */
const mostHeld = 50_000;

export class TemplateLoops {
  private readonly graph = new CallGraph();
  private readonly files: Files;
  private readonly runners: Runners;
  private readonly gcc: GccCallers;
  private readonly clang: ClangCallers;
  /** By the loop's position, in the compiler's order. */
  private readonly held = new Map<string, LoopOutcome[]>();
  private heldCount = 0;
  private readonly removals: Remark[] = [];

  constructor(resolver: SourceResolver, from: RemarkFile, overlay?: ReadonlyMap<string, string>) {
    this.files = new Files(resolver, from, overlay);
    this.runners = new Runners(this.graph, this.files, (at) => this.held.has(keyOf(at)));
    const callers = new Callers(this.files, this.runners);
    this.gcc = new GccCallers(this.graph, this.files, callers);
    this.clang = new ClangCallers(this.graph, this.files, callers);
  }

  /** Sees every remark as it was read. */
  note(remark: Remark): void {
    const { pass } = remark;
    const isCall = pass === 'inline' || pass === 'always-inline' || pass === 'einline';
    if (isCall) this.graph.add(remark);
    if (pass === 'vect' || (isCall && this.graph.isGcc)) this.gcc.add(remark);
  }

  /** Whether it takes the remark, to give it back from `placed`. */
  holds(outcome: Remark, reasons: readonly Remark[]): boolean {
    if (!isAboutLoop(outcome) || this.heldCount >= mostHeld) return false;
    const { location } = outcome;
    if (!location?.line || !this.mayBeRunner(location)) return false;
    const kept = keep(outcome);
    if (isRemoval(kept) && this.removals.length < mostHeld) this.removals.push(kept);
    // Clang reports a loop that became a memset at its store, which is in the body already.
    if (topicOf(kept) === 'idiom' && !this.graph.isGcc) return false;
    getOrAdd(this.held, keyOf(location), () => []).push({ outcome: kept, reasons });
    this.heldCount++;
    return true;
  }

  /** All that was held. What is about no template's loop is as it came. */
  async placed(): Promise<Placed[]> {
    if (this.heldCount === 0) return [];
    this.graph.settle();
    const moves = new Map<LoopOutcome, Placed[]>();
    for (const attempts of this.held.values()) {
      const location = attempts[0]?.outcome.location;
      const runner = location && (await this.runners.at(location));
      if (!runner) continue;
      for (const each of await this.attribute(runner, attempts)) {
        moves.set(each.attempt, this.place(each, runner));
      }
    }
    return withOuterLoopsNamed(
      [...this.held.values()].flat().flatMap((attempt) => moves.get(attempt) ?? attempt),
      this.files,
    );
  }

  private mayBeRunner({ file }: Location): boolean {
    const { path = file, isSystem } = this.files.resolve(file);
    if (isSystem && isStandardHeader(path)) return mayRunUsersCode(path);
    return this.graph.hasCallables && !['fortran', 'rust'].includes(languageOf(file) ?? '');
  }

  private async attribute(
    runner: TemplateLoop,
    attempts: readonly LoopOutcome[],
  ): Promise<Attribution[]> {
    const found: Attribution[] = [];
    const { isGcc } = this.graph;
    const byPass = groupBy(
      attempts,
      ({ outcome }) =>
        `${outcome.pass} ${outcome.name === 'FullyUnrolled'} ${isGcc ? '' : outcome.function}`,
    );
    for (const same of byPass.values()) {
      const [{ outcome }] = same as [LoopOutcome];
      if (!isWorthMoving(outcome, runner))
        found.push(...same.map((attempt) => ({ attempt, callers: [] })));
      else if (isGcc) found.push(...(await this.gcc.attribute(runner, same)));
      else found.push(...(await this.clang.attribute(runner, same, this.removals)));
    }
    return found;
  }

  private place(
    { attempt, callers, among = [], definition }: Attribution,
    runner: TemplateLoop,
  ): Placed[] {
    const { path, isSystem } = this.files.resolve(runner.location.file);
    const template = { ...placeOf(runner.location, path), isSystem };
    const doubt = among.length > 0 && { among: among.map(({ call }) => call.line) };
    // A reason at the loop's directive is about the loop.
    const own = attempt.outcome.location && keyOf(attempt.outcome.location);
    const reasons = attempt.reasons.map((reason) =>
      reason.location && keyOf(reason.location) === own
        ? { ...reason, location: runner.location }
        : reason,
    );
    const at = (location: Location, instance: Instance): Placed => ({
      outcome: { ...attempt.outcome, location },
      reasons,
      instance,
    });
    const placed = [];
    for (const caller of callers) {
      const { line, column } = caller.call;
      placed.push(
        at(
          { file: caller.file, line, column },
          {
            template,
            call: this.loopOf(caller, template),
            hasBody: !runner.isStandard || hasBody(caller),
            ...doubt,
          },
        ),
      );
    }
    if (placed.length > 0) return placed;
    if (isSystem && !doubt) return [attempt];
    if (topicOf(attempt.outcome) !== 'vectorization') {
      return [{ ...attempt, instance: { template, isLeftOver: true } }];
    }
    const isInOwnFunction = doubt && definition && !this.files.isSystem(definition.file);
    return [
      at(isInOwnFunction ? definition : runner.location, {
        template,
        hasBody: !runner.isStandard,
        ...doubt,
      }),
    ];
  }

  private loopOf({ file, call, stored }: Caller, template: Place): Loop {
    const { line, column, end, lambda } = call;
    const name = this.files.calls(file)?.functionAround(call);
    return {
      ...{ line, column, end, headerEnd: lambda ?? end },
      ...{ leadLine: line, collapses: 1, isInnermost: true },
      ...(name !== undefined && { function: name }),
      call: { templates: [template], bodies: stored },
    };
  }
}

const isRemoval = (remark: Remark): boolean =>
  remark.name === 'FullyUnrolled' || ['idiom', 'deletion'].includes(topicOf(remark));

/** A deleted loop is mostly an empty copy. Of a library's loop, only its fate is of interest. */
function isWorthMoving(remark: Remark, { isStandard }: TemplateLoop): boolean {
  const topic = topicOf(remark);
  return (
    topic === 'vectorization' ||
    remark.name === 'FullyUnrolled' ||
    (!isStandard && topic !== 'deletion' && topic !== 'spills')
  );
}
