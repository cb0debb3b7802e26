// Holds back the remarks of GCC and flang on loops until their compile has been read, and then puts
// each on the loop that it is about.
import { hasMark } from '../../remarks/marks.js';
import type { Location, Remark } from '../../remarks/model.js';
import { originsOf } from '../../remarks/origins.js';
import type { RemarkFile, SourceResolver } from '../../remarks/paths.js';
import { languageOf } from '../../source/languages.js';
import { Loops } from '../../source/loops/index.js';
import { SourceText } from '../../source/text.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { mayRunUsersCode } from '../templates/headers.js';
import { isAboutLoop } from '../topics.js';
import { placeFlangAttempts } from './flang.js';
import { type Frame, type Traced, placeGccAttempts } from './gcc.js';
import { LoopSource } from './sources.js';
import type { LoopOutcome } from '../fuse.js';

const isFromGcc = (remark: Remark): boolean =>
  remark.pass === 'vect' ||
  remark.name === 'LibraryCall' ||
  (remark.name === 'FullyUnrolled' &&
    (hasMark(remark, 'UnrolledBeforeVectorizer') || hasMark(remark, 'UnrolledAfterVectorizer')));

/** The sources of a build, each read once. */
export class LoopSources {
  private readonly sources = new Map<string, Promise<LoopSource | undefined>>();
  private readonly keptSources = new Map<string, ReadonlyMap<string, string>>();

  constructor(
    readonly resolver: SourceResolver,
    private readonly overlay?: ReadonlyMap<string, string>,
  ) {}

  async of(file: string, from: RemarkFile): Promise<LoopSource | undefined> {
    const { path } = this.resolver.resolve(file, from);
    if (path === undefined) return undefined;
    const kept = getOrAdd(this.keptSources, from.path, () => originsOf(from.path).keptSources);
    return getOrAdd(this.sources, path, async () => {
      const text = SourceText.read(this.overlay?.get(path) ?? kept.get(path) ?? path);
      // After `#line`, the compiler's positions are not those of this text.
      if (!text || text.lines.some((line) => /^\s*#\s*(?:line\s+)?\d/.test(line))) return undefined;
      return new LoopSource(path, text, await Loops.of(path, text));
    });
  }
}

/** For one remark file. */
export class LoopPlacer {
  private readonly ofGcc: LoopOutcome[] = [];
  private readonly ofFlang: LoopOutcome[] = [];
  private readonly isFortran = new Map<string, boolean>();
  /** For each Fortran function, the first file that its remarks name and their lines in it. */
  private readonly seen = new Map<string, { file: string; lines: Set<number> }>();

  constructor(
    private readonly sources: LoopSources,
    private readonly from: RemarkFile,
  ) {}

  /** Every remark of a function helps to tell where its loops without a position are. */
  note(remark: Remark): void {
    const { location } = remark;
    if (!location?.line || !this.isInFortran(location)) return;
    const { file, line } = location;
    const seen = getOrAdd(this.seen, remark.function, () => ({ file, lines: new Set<number>() }));
    if (seen.file === file) seen.lines.add(line);
  }

  /** Whether a remark must wait for `placed`. */
  wants(remark: Remark): boolean {
    if (isFromGcc(remark)) return true;
    if (!isAboutLoop(remark)) return false;
    return !remark.location?.line || this.isInFortran(remark.location);
  }

  hold(attempt: LoopOutcome): void {
    (isFromGcc(attempt.outcome) ? this.ofGcc : this.ofFlang).push(attempt);
  }

  async placed(): Promise<LoopOutcome[]> {
    const placed: LoopOutcome[][] = [];
    for (const same of groupBy(this.ofGcc, ({ outcome }) => outcome.function).values()) {
      const traced: Traced[] = [];
      for (const attempt of same)
        traced.push({ ...attempt, frames: await this.framesOf(attempt.outcome) });
      placed.push(placeGccAttempts(traced));
    }
    const fileOf = ({ location, function: owner }: Remark): string | undefined =>
      location?.line ? location.file : this.seen.get(owner)?.file;
    const byFunction = groupBy(
      this.ofFlang,
      ({ outcome }) => `${outcome.function} ${fileOf(outcome)}`,
    );
    for (const same of byFunction.values()) {
      const [{ outcome }] = same as [LoopOutcome];
      const file = fileOf(outcome);
      const source = file === undefined ? undefined : await this.sources.of(file, this.from);
      const lines = [...(this.seen.get(outcome.function)?.lines ?? [])];
      placed.push(file && source ? placeFlangAttempts(same, { file, source, lines }) : same);
    }
    return placed.flat();
  }

  private isInFortran({ file }: Location): boolean {
    let isFortran = this.isFortran.get(file);
    if (isFortran === undefined)
      this.isFortran.set(file, (isFortran = languageOf(file) === 'fortran'));
    return isFortran;
  }

  /** A system header is read only if the position may belong to a loop of the user's, or run their code. */
  private async framesOf({ location, args }: Remark): Promise<Frame[]> {
    if (!location) return [];
    const calls = args.flatMap((arg) => (arg.key === 'InlinedAt' && arg.location) || []);
    const frames: Frame[] = [];
    let isInLoop = false;
    for (const each of [location, ...calls].reverse()) {
      const { path = each.file, isSystem } = this.sources.resolver.resolve(each.file, this.from);
      if (!isInLoop && isSystem && !mayRunUsersCode(path)) continue;
      const source = await this.sources.of(each.file, this.from);
      // What stands in a source that cannot be read may be a loop of its own.
      if (!source && each === location) return [];
      if (!source) continue;
      isInLoop ||= source.loops.around(each) !== undefined;
      frames.unshift({ location: each, source });
    }
    return frames;
  }
}
