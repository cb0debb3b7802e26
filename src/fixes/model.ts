import type { Cause } from '../findings/advice/index.js';
import type { Finding } from '../findings/model.js';
import type { ParsedLoop } from './syntax/loop.js';
import type { Toolchain } from './toolchain.js';

/** A loop that was not vectorized, or a call that was not inlined. */
export interface Miss {
  finding: Finding;
  /** All findings of its source, the minor ones too. */
  neighbours: readonly Finding[];
  toolchain: Toolchain;
  /** The source as it was compiled. Undefined for one that cannot be edited. */
  read: (path: string) => Buffer | undefined;
  /** Absent for a call, and for a loop that is in Fortran, in a macro or in a library. */
  parsed?: ParsedLoop | undefined;
}

/** One thing that must be true for a fix to be right. A run can check all but `uncheckable`. */
export type Promised =
  /** No iteration touches memory that another writes. */
  | { kind: 'independence' }
  /**
   * What is reached through one of these, and written, is reached in no other way. They are spelled
   * as the loop spells them before `[`, such as `a` or `g->cells`.
   */
  | {
      kind: 'no-overlap';
      pointers: readonly string[];
      /** How many of the loops around the missed one the promise also spans. */
      loopsAround?: number;
    }
  /** These expressions keep their values while the loop runs. */
  | { kind: 'unchanged'; values: readonly string[] }
  | { kind: 'uncheckable'; about: Uncheckable };

/** From the smallest promise to the largest. */
export const uncheckables = [
  'traps',
  'errno',
  'index-range',
  'contiguity',
  'processor',
  'rounding',
  'complex-range',
  'finite-values',
] as const;

export type Uncheckable = (typeof uncheckables)[number];

export const uncheckable = (...all: Uncheckable[]): Promised[] =>
  all.map((about) => ({ kind: 'uncheckable', about }));

/** What a fix does for one miss. */
export interface Remedy {
  /** Plain text, with `backticks` for code. So is the promise. */
  title: string;
  /** What the user would be telling the compiler, and what goes wrong if that is false. */
  promise: string;
  /** The same, for code to read. Empty if the fix is proven to keep the results. */
  promises: readonly Promised[];
  /** The new contents of each source that it edits. */
  files?: ReadonlyMap<string, Buffer>;
  /** To add to the compile. */
  flags?: string[];
  /**
   * For an edit that adds, removes or swaps loops: those of the edited text that must be vectorized
   * in the loop's place. Loops are counted in source order, and 0 has the number that the loop had.
   * So `[1]` suits an edit that puts another loop first, and `[0, 1]` one that splits it in two.
   */
  standIns?: number[];
  /** The locals that it adds, each with the code that it stands for. */
  locals?: ReadonlyMap<string, string>;
}

/** One kind of edit or flag. Each has a file in kinds/ and a line in list.ts. */
export interface Fix {
  /** As `--fix` and the JSON spell it. */
  name: string;
  /** It is tried when the compiler gives one of these reasons. */
  causes: readonly Cause[];
  /** It is also tried when this holds. */
  alsoWhen?: (miss: Miss) => boolean;
  /** It is tried for a loop that is vectorized already, which other fixes are not. */
  improvesVectorized?: boolean;
  /** It tells the compiler that no iteration depends on another. */
  assertsIndependence?: boolean;
  /** With clang, it has the loop vectorized whatever the cost model says. */
  forces?: boolean;
  /** It may pay only with a second fix, so it is built on even if the compiler's reason stays. */
  prepares?: boolean;
  /** Undefined where it does not apply. */
  make: (miss: Miss) => Remedy | undefined | Promise<Remedy | undefined>;
}

/** One or more fixes, made for one loop. Only a compile tells whether it helps. */
export interface Candidate
  extends Required<Omit<Remedy, 'standIns' | 'locals'>>, Pick<Remedy, 'locals'> {
  /** The numbers of the edited text's loops that stand for the target, if its own has changed. */
  loopNumbers?: number[] | undefined;
  /** More than one where a second obstacle stood behind the first. */
  names: string[];
  assertsIndependence: boolean;
  /** It forces what the compiler had found to be slower. */
  overrulesCost?: boolean;
  prepares?: boolean;
}

export const noPromise = 'Nothing about the results. The code may grow, or run slower.';

/** One candidate on top of another, whose text it was made from. */
export function stacked(first: Candidate, second: Candidate): Candidate {
  const promises = [first.promise, second.promise].filter((promise) => promise !== noPromise);
  return {
    names: [...first.names, ...second.names],
    title: `${first.title}, and ${second.title.charAt(0).toLowerCase()}${second.title.slice(1)}`,
    promise: promises.join(' ') || noPromise,
    promises: [...first.promises, ...second.promises.map((each) => inOriginal(each, first))],
    locals: new Map([...(first.locals ?? []), ...(second.locals ?? [])]),
    overrulesCost: first.overrulesCost === true || second.overrulesCost,
    files: new Map([...first.files, ...second.files]),
    loopNumbers: second.loopNumbers ?? first.loopNumbers,
    flags: [...new Set([...first.flags, ...second.flags])],
    assertsIndependence: first.assertsIndependence || second.assertsIndependence,
  };
}

/** Promises are checked on the unedited source, which lacks the locals that an earlier fix added. */
function inOriginal(promised: Promised, { locals }: Candidate): Promised {
  const named = (names: readonly string[]): string[] =>
    names.map((name) => locals?.get(name) ?? name);
  if (promised.kind === 'no-overlap') return { ...promised, pointers: named(promised.pointers) };
  return promised.kind === 'unchanged' ? { ...promised, values: named(promised.values) } : promised;
}
