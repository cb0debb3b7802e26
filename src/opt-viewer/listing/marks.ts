import { type Location, type Remark, argOf } from '../../remarks/model.js';

/** The passes that have a marker, in the markers' order: `I`, `U`, `V`. */
export const passes = ['inline', 'loop-unroll', 'loop-vectorize'] as const;
export type Pass = (typeof passes)[number];

export const Outcome = { silent: 0, considered: 1, applied: 2 } as const;

export interface Width {
  lanes: number;
  isScalable: boolean;
}

/** What the three passes said at one column of one function. */
export type Mark = Record<Pass, number> & { width: Width; interleave: number; unroll: number };

/** By column. */
export type LineMarks = Map<number, Mark>;
/** By line, then by function. */
export type FileMarks = Map<number, Map<string, LineMarks>>;

const blank = (): Mark => ({
  inline: Outcome.silent,
  'loop-unroll': Outcome.silent,
  'loop-vectorize': Outcome.silent,
  width: { lanes: 1, isScalable: false },
  interleave: 1,
  unroll: 1,
});

export const isListed = (remark: Remark): boolean => passes.includes(remark.pass as Pass);

export const compareBytes = (a: string, b: string): number =>
  Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The numbers of the last remark hold, even if it is a miss that has none. */
export function addMark(marks: FileMarks, remark: Remark, { line, column }: Location): void {
  const functions = ensure(marks, line, () => new Map<string, LineMarks>());
  const columns = ensure(functions, asLlvmReads(remark.function), (): LineMarks => new Map());
  const mark = ensure(columns, column, blank);
  const pass = remark.pass as Pass;
  mark[pass] = Math.max(mark[pass], remark.tag === 'Passed' ? Outcome.applied : Outcome.considered);
  const valueOf = (key: string): string => argOf(remark, key)?.value ?? '';
  if (pass === 'loop-unroll') mark.unroll = countIn(valueOf('UnrollCount'));
  if (pass === 'loop-vectorize') {
    const factor = valueOf('VectorizationFactor');
    const lanes = factor.replace(/^vscale x /, '');
    mark.width = { lanes: countIn(lanes), isScalable: lanes !== factor };
    mark.interleave = countIn(valueOf('InterleaveCount'));
  }
}

/** A name beyond ASCII is written in double quotes, which LLVM's reader leaves on it. */
const asLlvmReads = (name: string): string => (/^[ -~]*$/.test(name) ? name : `"${name}"`);

const countIn = (text: string): number => (/^\d{1,9}$/.test(text) ? Number(text) : 1);

function ensure<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

/** A scalable width is never known to be less than a fixed one. */
const isNarrower = (a: Width, b: Width): boolean =>
  (!a.isScalable || b.isScalable) && a.lanes < b.lanes;

/** The most of everything. */
export function merged(marks: Iterable<Mark>): Mark {
  const most = blank();
  for (const mark of marks) {
    for (const key of [...passes, 'interleave', 'unroll'] as const) {
      most[key] = Math.max(most[key], mark[key]);
    }
    if (isNarrower(most.width, mark.width)) most.width = mark.width;
  }
  return most;
}

export function compareMarks(a: Mark, b: Mark, succinct: boolean): number {
  for (const pass of passes) if (a[pass] !== b[pass]) return a[pass] - b[pass];
  if (succinct) return 0;
  const width = Number(isNarrower(b.width, a.width)) - Number(isNarrower(a.width, b.width));
  return width || a.interleave - b.interleave || a.unroll - b.unroll;
}
