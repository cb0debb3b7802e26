// Tells the loops that only run someone else's code: a lambda or functor that was handed to them.
import type { Location } from '../../remarks/model.js';
import { type Extent, isWithin } from '../../source/loops/model.js';
import { getOrAdd, unique } from '../../support/collections.js';
import { type Call, type CallGraph, type Routine, callsOf } from './call-graph.js';
import type { Files } from './files.js';
import { isStandardHeader } from './headers.js';
import { functorOf, isLambda } from './symbols.js';

/** A loop in a template, whose verdicts belong to the template's callers. */
export interface TemplateLoop {
  /** Of its `for`. */
  location: Location;
  extent: Extent;
  /** The instantiations that hold it. */
  holders: Routine[];
  /** The lambdas and functors that it runs, in all of them. */
  bodies: Routine[];
  /** It is in the C++ library, where only some algorithms are loops that a person wrote. */
  isStandard: boolean;
}

/** How many calls may lie between a loop and its body. */
const deepest = 12;

export class Runners {
  private readonly bodies = new Map<Routine, Routine[]>();

  constructor(
    private readonly graph: CallGraph,
    private readonly files: Files,
    /** Whether the compiler spoke of a loop at a position, where a macro may hide it. */
    private readonly isLoopAt: (location: Location) => boolean,
  ) {}

  async at(location: Location): Promise<TemplateLoop | undefined> {
    const { file, line } = location;
    const { path = file, isSystem } = this.files.resolve(file);
    const wholeLine = { line, column: 1, end: { line: line + 1, column: 1 } };
    if (isSystem && isStandardHeader(path)) {
      const holders = this.graph.around(location);
      return { location, extent: wholeLine, holders, bodies: [], isStandard: true };
    }
    if (!this.files.calls(file)?.isInTemplate(location)) return undefined;
    const loop = (await this.files.loops(file)).at(location);
    // Where a macro hides the loop, the calls in its body have the loop's position.
    const extent = loop ?? wholeLine;
    const calls = await this.callsDirectlyIn(file, extent);
    const holders = new Set<Routine>();
    const bodies = new Set<Routine>();
    for (const call of calls) {
      for (const body of await this.bodiesThrough(call, this.isAllOf(call, calls, extent))) {
        holders.add(call.owner);
        bodies.add(body);
      }
    }
    if (bodies.size === 0) return undefined;
    const start = loop ? { file, line: loop.line, column: loop.column } : location;
    return {
      location: start,
      extent,
      holders: [...holders],
      bodies: [...bodies],
      isStandard: false,
    };
  }

  /** Whether a lambda only passes its work on to another, which came from further out. */
  async isWrapper(file: string, lambda: Extent): Promise<boolean> {
    for (const call of await this.callsDirectlyIn(file, lambda)) {
      const isOwnCall = this.files.calls(file)?.callAt(call.site).lambda !== undefined;
      if (!isOwnCall && (await this.bodiesThrough(call, false)).length > 0) return true;
    }
    return false;
  }

  /** The calls in some code, without those in its inner loops. */
  private async callsDirectlyIn(file: string, extent: Extent): Promise<Call[]> {
    const { all } = await this.files.loops(file);
    const inner = all.filter((loop) => loop !== extent && isWithin(loop, extent));
    return this.graph
      .callsIn(file)
      .filter(({ site }) => isWithin(site, extent) && !inner.some((loop) => isWithin(site, loop)));
  }

  /** As in `out[i] = op(in[i])`. Among more code, a call operator is taken for an array's subscript. */
  private isAllOf({ site }: Call, calls: readonly Call[], loop: Extent): boolean {
    const code = this.files.calls(site.file);
    const operators = calls.filter(({ callee }) => functorOf(callee.name) !== undefined);
    return (
      unique(operators.map((each) => `${each.site.line}:${each.site.column}`)).length === 1 &&
      (code?.between(loop, loop.end).split(';').length ?? 0) <= 4 &&
      code?.callAt(site).isAssignedTo === false
    );
  }

  /** The lambdas and functors from outside that a call leads to, with no other loop on the way. */
  private async bodiesThrough(call: Call, isAll: boolean, depth = 0): Promise<Routine[]> {
    const { callee, site } = call;
    const isUsers = !callee.definition || !this.files.isSystem(callee.definition.file);
    const functor = isLambda(callee.name) ? undefined : functorOf(callee.name);
    const isCallable = isUsers && (functor !== undefined || isLambda(callee.name));
    const further = depth < deepest ? await this.bodiesOf(callee, depth + 1) : [];
    if (!isCallable && further.length === 0) return [];
    if (this.files.isSystem(site.file)) return further.length > 0 ? further : [callee];
    const code = this.files.calls(site.file);
    if (!code?.isInTemplate(site)) return [];
    const text = code.callAt(site);
    // A call that is given a lambda runs the template's own code, unless that code passes work on.
    if (!isCallable) return text.lambda === undefined ? further : [];
    const declared = code.declarationOf(text.name, site);
    const isOwn = declared
      ? declared.isLambda || (functor !== undefined && mentions(declared.text, functor))
      : /^[a-z]\w*$/.test(text.name) || code.between(text, text.end).startsWith('(');
    if (isOwn || (functor !== undefined && !text.isStatement && !isAll))
      return isOwn ? further : [];
    return further.length > 0 ? further : [callee];
  }

  private async bodiesOf(routine: Routine, depth: number): Promise<Routine[]> {
    const known = this.bodies.get(routine);
    if (known) return known;
    // The entry stands while it is filled, which ends a recursion.
    const bodies = getOrAdd(this.bodies, routine, (): Routine[] => []);
    for (const call of callsOf(routine)) {
      if (this.isLoopAt(call.site)) continue;
      const found = await this.bodiesThrough(call, false, depth);
      if (found.length === 0 || (await this.files.loops(call.site.file)).around(call.site))
        continue;
      bodies.push(...found.filter((body) => !bodies.includes(body)));
    }
    return bodies;
  }
}

export const mentions = (code: string, word: string): boolean => code.split(/\W+/).includes(word);
