// GCC's decisions in LLVM's terms, so that one interpretation serves both compilers.
import { type Mark, markOf } from '../marks.js';
import type { Remark, RemarkArg } from '../model.js';
import { factsOfLog, positionsOf } from './log.js';
import { firstReasonIn, reasonName } from './reasons.js';
import { type Fields, type GccRecord, recordOf } from './record.js';
import { Refusals } from './refusals.js';

type Meaning = Partial<Pick<Remark, 'tag' | 'pass' | 'name' | 'args'>>;

/** What one function's records have told so far. */
interface FunctionState {
  name: string;
  /** They wait for the function's end, since a later loop can add a mark to an earlier one. */
  remarks: Remark[];
  /** The loops that were tried or replaced, in order, with the arguments of their outcomes. */
  loops: { runs: number; args: RemarkArg[] }[];
  /** The arguments of the remarks on loops that became library calls. */
  libraryCalls: RemarkArg[][];
  vectorized: Set<string>;
  hasStrideCopies: boolean;
  hasSplitLoops: boolean;
}

const stateOf = (name: string): FunctionState => ({
  name,
  remarks: [],
  loops: [],
  libraryCalls: [],
  vectorized: new Set(),
  hasStrideCopies: false,
  hasSplitLoops: false,
});

export class Translator {
  /** The log of the loop that the vectorizer is at. */
  private log: Fields | undefined;
  private reason: GccRecord | undefined;
  private isVectorized = false;
  private function = stateOf('');
  private readonly refusals = new Refusals();

  constructor(private readonly visit: (remark: Remark) => void) {}

  add(fields: Fields, pass: string): void {
    const record = recordOf(fields);
    if (record.function !== this.function.name) this.endFunction(record.function);
    if (pass === 'vect' && record.kind === 'scope' && record.text.includes('analyze_loop_nest')) {
      [this.log, this.reason, this.isVectorized] = [fields, undefined, false];
    }
    if (record.kind === 'note' && this.refusals.isOverruledBy(record))
      this.emit(record, { tag: 'Passed', ...inliningOf({ ...record, kind: 'success' }) });
    // Notes and scopes are the compiler's log of its own work, not decisions.
    if (record.text === '' || !(record.kind === 'success' || record.kind === 'failure')) return;
    if (pass === 'vect') this.addVectorizer(record);
    else this.emit(record, { pass, ...this.meaningOf(record, pass) });
  }

  end(): void {
    this.endFunction('');
    for (const remark of this.refusals.standing()) this.visit(remark);
  }

  private endFunction(next: string): void {
    const { remarks, loops, hasStrideCopies } = this.function;
    this.function = stateOf(next);
    // A loop that never runs, as GCC 16 leaves in a `guided` schedule, may come between the two.
    const runsAfter = (index: number): number =>
      loops[index + 1]?.runs || (loops[index + 2]?.runs ?? 0);
    loops.forEach(({ runs, args }, index) => {
      // GCC expects the copy for a stride of 1 to run four times in five.
      const isTwin = (other: { runs: number }): boolean => Math.abs(other.runs / runs - 4) < 0.02;
      if (hasStrideCopies && loops.some(isTwin)) args.push(markOf('StrideFallback'));
      else if (runsAfter(index) > 2.5 * runs) args.push(markOf('BeforeHotterLoop'));
    });
    for (const remark of remarks) this.visit(remark);
  }

  private addVectorizer(record: GccRecord): void {
    const { text } = record;
    if (text.includes('loop vectorized')) this.addSuccess(record);
    else if (record.kind === 'success') this.emit(record, {});
    else if (text.startsWith("couldn't vectorize loop")) this.addFailure(record);
    else this.reason = record;
  }

  private addSuccess(record: GccRecord): void {
    const words = withVectorBytes(record.text);
    // The loop over the leftover elements is vectorized too, with smaller vectors.
    if (this.isVectorized) return this.emit(record, { name: 'EpilogueVectorized', args: words });
    const { isOuter, isInOrder, checksOverlap, firstPlaced, accesses } = factsOfLog(this.log);
    const marks = marksOf({
      OuterLoop: isOuter,
      InOrderReduction: isInOrder,
      OnlyIfApart: checksOverlap,
    });
    // The parts of a loop that was split share its position, and differ in their loads and stores.
    const own = this.function.hasSplitLoops ? positionsOf(accesses) : [];
    const args = [
      ...words,
      ...marks,
      ...own.map((location) => ({ key: 'Access', value: '', location })),
    ];
    this.emitLoop(placed(record, firstPlaced), { name: 'Vectorized', args });
    this.isVectorized = true;
    this.function.vectorized.add(placeOf(record));
  }

  private addFailure(unplaced: GccRecord): void {
    const { log, reason: last } = this;
    [this.log, this.reason] = [undefined, undefined];
    const facts = factsOfLog(log);
    const record = placed(unplaced, facts.firstPlaced);
    if (last?.text.startsWith('outer-loop already vectorized')) {
      const args = [...last.args, markOf('ThroughOuterLoop')];
      return this.emitLoop(record, { tag: 'Passed', name: 'Vectorized', args });
    }
    const reason = (log && firstReasonIn(log)) ?? last;
    const name = reason && reasonName(reason, facts);
    const holdsCall = this.namesLibraryCall(reason);
    const isOuter = facts.isOuter || holdsCall || name === 'NotInnerMostLoop';
    if (reason) {
      const location = reason.location ?? record.location;
      this.emit(
        { ...record, args: reason.args, location },
        { tag: 'Analysis', name: isOuter ? 'NotInnerMostLoop' : name },
      );
    }
    const marks = marksOf({
      OuterLoop: isOuter,
      MayBeOuterLoop: !isOuter && !facts.hasEarlyExit && name === 'ControlFlowInLoop',
    });
    this.emitLoop(record, { name: 'MissedDetails', args: [...record.args, ...marks] });
  }

  /** Whether a loop fails for the call that its inner loop became. Only that failure names the call. */
  private namesLibraryCall(reason: GccRecord | undefined): boolean {
    const call = /clobbers memory: __builtin_(mem(?:cpy|move|set))/.exec(reason?.text ?? '')?.[1];
    const [only, ...others] = this.function.libraryCalls;
    if (call === undefined || !only) return false;
    if (others.length === 0) only.push({ key: 'LibraryFunction', value: call });
    return true;
  }

  private meaningOf(record: GccRecord, pass: string): Meaning {
    const { kind, text } = record;
    if (pass === 'inline' || pass === 'einline') return inliningOf(record);
    if (kind !== 'success') return {};
    this.function.hasStrideCopies ||= text.includes('when certain strides are 1');
    this.function.hasSplitLoops ||= /split to (?![01] )\d+ loops/.test(text);
    // After the vectorizer, what is unrolled at a vectorized loop or nowhere is a leftover loop.
    const isLeftover = !record.location || this.function.vectorized.has(placeOf(record));
    if (text.includes('completely unrolled') && !isLeftover) {
      const when = pass === 'cunrolli' ? 'UnrolledBeforeVectorizer' : 'UnrolledAfterVectorizer';
      const args = [...record.args, markOf(when), ...callsOf(record)];
      return { pass: 'loop-unroll', name: 'FullyUnrolled', args };
    }
    if (text.includes('split to 0 loops')) {
      const args = [...record.args, ...callsOf(record)];
      this.function.libraryCalls.push(args);
      this.function.loops.push({ runs: record.runs, args });
      return { pass: 'loop-idiom', name: 'LibraryCall', args };
    }
    return {};
  }

  private emitLoop(record: GccRecord, meaning: Meaning): void {
    const args = [...(meaning.args ?? []), ...callsOf(record)];
    this.function.loops.push({ runs: record.runs, args });
    this.emit(record, { ...meaning, args });
  }

  private emit(record: GccRecord, meaning: Meaning): void {
    const { kind, writer, location, hotness, args } = record;
    const tag = kind === 'success' ? 'Passed' : 'Missed';
    const plain = { tag, pass: 'vect', name: writer, function: record.function };
    const remark = { ...plain, location, hotness, args, ...meaning };
    if (!this.refusals.holds(remark)) this.function.remarks.push(remark);
  }
}

const placeOf = ({ location }: GccRecord): string =>
  `${location?.file}:${location?.line}:${location?.column}`;

const placed = (record: GccRecord, statement: GccRecord | undefined): GccRecord =>
  record.location || !statement
    ? record
    : { ...record, location: statement.location, calls: statement.calls };

const marksOf = (holds: Partial<Record<Mark, boolean>>): RemarkArg[] =>
  (Object.keys(holds) as Mark[]).filter((mark) => holds[mark]).map(markOf);

/** A loop may be reported inside a function that it calls. These lead back to it. */
const callsOf = ({ calls }: GccRecord): RemarkArg[] =>
  calls.map((location) => ({ key: 'InlinedAt', value: '', location }));

function withVectorBytes(text: string): RemarkArg[] {
  return text
    .split(/(\d+)(?= byte vectors)/)
    .map((value, index) => ({ key: index === 1 ? 'VectorBytes' : 'String', value }));
}

/** The early inliner's refusals are not final, so they stay under its own name. */
function inliningOf({ kind, text, args }: GccRecord): Meaning {
  const roles = kind === 'success' ? ['Callee', 'Caller'] : ['Caller', 'Callee'];
  const named = args.map((arg) =>
    arg.key === 'Function' ? { ...arg, key: roles.shift() ?? arg.key } : arg,
  );
  if (roles.length > 0) return {};
  if (kind === 'success') return { pass: 'inline', name: 'Inlined', args: named };
  if (text.includes('body not available')) return { name: 'NoDefinition', args: named };
  const isCostly = /limit reached|code size would grow/.test(text);
  return { name: isCostly ? 'TooCostly' : 'NotInlinable', args: named };
}
