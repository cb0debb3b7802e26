// Who calls whom in one compile, and where, as the inliner's remarks tell it.
import { type Location, type Remark, type RemarkArg, argOf } from '../../remarks/model.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { isRegion, isLambda, looksCallable } from './symbols.js';

/** With clang, one instantiation. GCC's names do not tell them apart, so there it stands for all. */
export interface Routine {
  name: string;
  definition: Location | undefined;
  /** By line and column. Absent for a function that calls nothing, which saves much memory. */
  calls: Map<Key, Call[]> | undefined;
  callers: Call[];
  /** For a parallel region of clang 14, the function that it was taken out of. */
  host?: Routine;
}

export interface Call {
  site: Location;
  /** The function whose source has the call. */
  owner: Routine;
  callee: Routine;
  isInlined: boolean;
}

type Key = number | string;

const keyOf = ({ line, column }: Pick<Location, 'line' | 'column'>): Key =>
  column >= 0 && column < 1024 ? line * 1024 + column : `${line}:${column}`;

export function callsOf({ calls }: Routine): Call[] {
  const all: Call[] = [];
  for (const same of calls?.values() ?? []) for (const call of same) all.push(call);
  return all;
}

export class CallGraph {
  /** Some function that is called may be a lambda or a functor. */
  hasCallables = false;
  isGcc = false;
  private readonly routines = new Map<string, Routine>();
  /** Calls whose remarks name a function that they were inlined into, which may not be their owner. */
  private readonly unowned = new Map<string, Call>();
  private readonly hostless = new Map<string, Set<Routine>>();
  private readonly closures = new Map<Routine, Set<Routine>>();
  private definitions = new Map<string | undefined, Routine[]>();
  private sites = new Map<string, Call[]>();

  add(remark: Remark): void {
    const site = remark.location;
    const callee = argOf(remark, 'Callee');
    const caller = argOf(remark, 'Caller');
    if (!site || !callee || !caller) return;
    // Clang gives a definition no column.
    const isGcc = (caller.location ?? callee.location)?.column !== 0;
    this.hasCallables ||= looksCallable(callee.value);
    if (!isGcc) this.noteRegion(remark, callee.value, caller.location);
    if (remark.name === 'NoDefinition' && !looksCallable(callee.value)) return;
    if (isGcc ? !callee.location || !caller.location : !mayBeCpp(callee.value)) return;
    this.isGcc ||= isGcc;
    const from = this.routineOf(caller, isGcc);
    const to = this.routineOf(callee, isGcc);
    const isInlined = remark.tag === 'Passed';
    if (isInlined)
      link({ site, owner: isGcc ? from : ownerOf(remark, from), callee: to, isInlined });
    if (isGcc || !isInlined) {
      getOrAdd(
        this.unowned,
        `${site.file}:${keyOf(site)} ${isGcc ? to.definition?.line : ''} ${to.name}`,
        () => ({ site, owner: from, callee: to, isInlined }),
      );
    }
  }

  /** Ends the reading. The questions below are asked after it. */
  settle(): void {
    const all = [...this.routines.values()];
    const named = all.filter(
      ({ name }) => !isRegion(name) && !isLambda(name) && !name.includes('<lambda>'),
    );
    this.definitions = groupBy(named, ({ definition }) => definition?.file);
    for (const call of this.unowned.values()) {
      for (const owner of this.ownersOf(call)) link({ ...call, owner });
    }
    this.sites = groupBy(all.flatMap(callsOf), ({ site }) => site.file);
  }

  named(symbol: string): Routine | undefined {
    return this.routines.get(symbol);
  }

  callsIn(file: string): readonly Call[] {
    return this.sites.get(file) ?? [];
  }

  /** The instantiations of the function that is defined last before a position. */
  around({ file, line }: Location): Routine[] {
    const lineOf = ({ definition }: Routine): number => definition?.line ?? 0;
    const before = (this.definitions.get(file) ?? []).filter((each) => lineOf(each) <= line);
    const last = before.reduce((most, each) => Math.max(most, lineOf(each)), 0);
    return before.filter((each) => lineOf(each) === last);
  }

  /** A function and all that is inlined in it. */
  closureOf(routine: Routine): ReadonlySet<Routine> {
    return getOrAdd(this.closures, routine, () => {
      const closure = new Set([routine]);
      for (const each of closure) {
        for (const { callee, isInlined } of callsOf(each)) if (isInlined) closure.add(callee);
      }
      return closure;
    });
  }

  /** The function that a parallel region was taken out of, or else the function itself. */
  hostOf(routine: Routine): Routine {
    return routine.host ?? this.named(routine.name.replace(/\.omp_outlined.*/, '')) ?? routine;
  }

  private routineOf({ value, location }: RemarkArg, isGcc: boolean): Routine {
    const key = isGcc && location ? `${location.file}:${keyOf(location)} ${value}` : value;
    return this.routine(value, location, key);
  }

  private routine(name: string, definition: Location | undefined, key = name): Routine {
    let routine = this.routines.get(key);
    if (!routine)
      this.routines.set(key, (routine = { name, definition, calls: undefined, callers: [] }));
    routine.definition ??= definition;
    return routine;
  }

  /** Clang 14 numbers its regions. The inliner comes to a region just before the function that starts it. */
  private noteRegion(remark: Remark, callee: string, definition: Location | undefined): void {
    const { function: name, location } = remark;
    if (callee === '__kmpc_fork_call') {
      const regions = this.hostless.get(`${location?.file}:${location?.line}`);
      for (const region of regions ?? []) region.host ??= this.routine(name, definition);
      regions?.clear();
    }
    if (isRegion(name)) this.routine(name, definition);
    if (name.startsWith('.omp_outlined.')) {
      const regions = getOrAdd(
        this.hostless,
        `${definition?.file}:${definition?.line}`,
        () => new Set<Routine>(),
      );
      regions.add(this.routine(name, definition));
    }
  }

  private ownersOf({ site, owner, callee }: Call): Routine[] {
    const around = this.around(site);
    if (this.isGcc) return around;
    const isOwn = isLambda(owner.name) || isRegion(owner.name) || around.includes(owner);
    if (isOwn && owner.definition?.file === site.file) return [owner];
    const inlined = around.filter((each) => this.closureOf(owner).has(each));
    // Of several instantiations, the one for the same lambda as the callee.
    const lambdaOf = ({ name }: Routine): string | undefined => /\$_\d+/.exec(name)?.[0];
    const alike = inlined.filter((each) => lambdaOf(each) === lambdaOf(callee));
    return alike.length > 0 ? alike : inlined;
  }
}

const mayBeCpp = (symbol: string): boolean => /^_{1,2}Z|omp_outlined/.test(symbol);

function link(call: Call): void {
  const { owner, callee } = call;
  const key = keyOf(call.site);
  const here = (owner.calls ??= new Map<Key, Call[]>()).get(key);
  if (here?.some((known) => known.callee === callee)) return;
  // V8 gives an empty array room for 17 items at its first `push`, and most of these hold one.
  if (here) here.push(call);
  else owner.calls.set(key, [call]);
  if (callee.callers.length > 0) callee.callers.push(call);
  else callee.callers = [call];
}

/**
 * Clang may inline a call after its function was inlined. The remark then ends with the way from the
 * call outwards, as `inner:3:5 @ outer:1:3`, whose lines count from each function's first.
 */
function ownerOf(remark: Remark, caller: Routine): Routine {
  if (!argOf(remark, 'Line', 1)) return caller;
  const { args } = remark;
  const frames = args.flatMap(({ key, value }, index) =>
    key === 'Line'
      ? {
          name: args[index - 2]?.value ?? '',
          offset: Number(value),
          column: Number(args[index + 2]?.value),
        }
      : [],
  );
  let owner = caller;
  for (let frame; (frame = frames.pop()) && frames.length > 0;) {
    const line = (owner.definition?.line ?? 0) + frame.offset;
    const calls = owner.calls?.get(keyOf({ line, column: frame.column })) ?? [];
    // A macro puts several calls at one position.
    const inner = /^\w*/.exec(frames.at(-1)?.name ?? '')?.[0] ?? '';
    const next = calls.find(({ callee }) => callee.name.includes(inner)) ?? calls[0];
    if (!next) return caller;
    owner = next.callee;
  }
  return owner;
}
