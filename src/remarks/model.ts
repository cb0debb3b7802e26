/** A position as a compiler wrote it. Lines and byte columns count from 1; 0 means unknown. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export interface RemarkArg {
  key: string;
  value: string;
  location?: Location;
}

/** One record that a compiler wrote, in any format. */
export interface Remark {
  /** LLVM's tag without the `!`: `Passed`, `Missed`, `AnalysisAliasing`… Unknown tags are kept. */
  readonly tag: string;
  readonly pass: string;
  readonly name: string;
  /** The linkage name of the function that held the code at the time. */
  readonly function: string;
  readonly location: Location | undefined;
  readonly hotness: number | undefined;
  readonly args: readonly RemarkArg[];
  /** Set only in a raw diff, where it tells the side that the record came from. */
  readonly added?: boolean | undefined;
  /** A reader that decodes on demand offers this. Call `argOf`, which works for every remark. */
  argNamed?(key: string, nth: number): RemarkArg | undefined;
  /** Likewise, for `keepUndecoded`. */
  undecodedCopy?(): Remark;
}

export const remarkKinds = ['passed', 'missed', 'analysis', 'failure'] as const;
export type RemarkKind = (typeof remarkKinds)[number];

/** Something in a file that could not be read. It costs that record, or that file, alone. */
export interface Problem {
  path: string;
  line?: number;
  message: string;
  /** Nothing of the file could be read. */
  fatal?: boolean;
}

export function kindOf(tag: string): RemarkKind {
  if (tag === 'Passed') return 'passed';
  if (tag === 'Missed') return 'missed';
  return tag === 'Failure' ? 'failure' : 'analysis';
}

/** The first argument with a key, or a later one: `nth` counts from 0. */
export function argOf(
  remark: Pick<Remark, 'args' | 'argNamed'>,
  key: string,
  nth = 0,
): RemarkArg | undefined {
  if (remark.argNamed) return remark.argNamed(key, nth);
  return remark.args.find((arg) => arg.key === key && nth-- === 0);
}

/** A plain copy of a remark. Readers decode on demand, and what they hand out pins their buffer. */
export function keep(remark: Remark): Remark {
  const { tag, pass, name, location, hotness, args, added } = remark;
  const copy = { tag, pass, name, function: remark.function, location, hotness, args };
  return added === undefined ? copy : { ...copy, added };
}

/** As `keep`, for the many remarks whose arguments will most likely never be read. */
export const keepUndecoded = (remark: Remark): Remark => remark.undecodedCopy?.() ?? keep(remark);

export function describeProblem({ path, line, message }: Problem): string {
  return `${path}${line === undefined ? '' : `:${line}`}: ${message}`;
}
