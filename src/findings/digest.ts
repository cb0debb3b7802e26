// Folds remarks as they stream by, so that memory follows distinct places and not input size.
import { readableName } from '../remarks/demangle.js';
import { type Problem, type Remark, argOf, keep } from '../remarks/model.js';
import { isLinkTimeName } from '../remarks/names.js';
import type { RemarkFile, SourceResolver } from '../remarks/paths.js';
import { type ReadOptions, readRemarks } from '../remarks/read.js';
import { getOrAdd } from '../support/collections.js';
import { Fuser } from './fuse.js';
import { LoopPlacer, LoopSources } from './identity/placer.js';
import { type Site, type Source, SourceSites } from './sites.js';
import { TemplateLoops } from './templates/index.js';
import type { Instance } from './templates/model.js';
import { isAboutInstruction, isBookkeeping, isVectorizer } from './topics.js';

export type { Site, Source };

export interface DigestOptions extends Pick<ReadOptions, 'betweenChunks'> {
  /** Also keep instruction counts and the like. */
  bookkeeping?: boolean;
  /** Tells the sources whose remarks are worth keeping. By default all are. */
  wants?: (source: Source) => boolean;
  /** From a source's path to the file whose text was compiled in its place. */
  overlay?: ReadonlyMap<string, string>;
}

const none: readonly Remark[] = [];

export class Digest {
  readonly sources = new Map<string, SourceSites>();
  readonly problems: Problem[] = [];
  /** The paths of the sources whose loops have findings at their callers. */
  readonly templates = new Set<string | undefined>();
  remarkCount = 0;
  /** Some remark is about a parallel region, or about a call of OpenMP's runtime. */
  usesOpenMP = false;
  private loopSources: LoopSources | undefined;

  constructor(
    private readonly resolver: SourceResolver,
    private readonly options: DigestOptions = {},
  ) {}

  /** `alsoVisit` sees each record, which spares its caller a second reading. */
  async read(from: RemarkFile, alsoVisit?: (remark: Remark) => void): Promise<void> {
    const isLinkTime = isLinkTimeName(from.origin ?? from.path);
    const sitesByFile = new Map<string, SourceSites | null>();
    const place = (remark: Remark, reasons: readonly Remark[], instance?: Instance): void => {
      const { location } = remark;
      const file = location && location.line > 0 ? location.file : '';
      let sites = sitesByFile.get(file);
      if (sites === undefined) sitesByFile.set(file, (sites = this.sitesOf(file, from)));
      if (sites === null) return;
      // A template's loop whose caller is not known is kept apart for each function.
      const apart = instance && `${instance.among?.join()} ${instance.call ? '' : remark.function}`;
      const site = sites.add({ remark, reasons, from, isLinkTime }, apart);
      if (instance) site.instance = instance;
      this.usesOpenMP ||= site.count === 1 && isAboutOpenMP(site.remark);
    };
    const templates = new TemplateLoops(this.resolver, from, this.options.overlay);
    const fold = (remark: Remark, reasons: readonly Remark[]): void => {
      if (!templates.holds(remark, reasons)) place(remark, reasons);
    };
    this.loopSources ??= new LoopSources(this.resolver, this.options.overlay);
    const placer = new LoopPlacer(this.loopSources, from);
    const fuser = new Fuser((outcome, reasons) => {
      if (placer.wants(outcome)) placer.hold({ outcome, reasons });
      else fold(isRustIteration(outcome) ? { ...outcome, location: undefined } : outcome, reasons);
    });
    let isDiff = false;
    const visit = (remark: Remark): void => {
      if (remark.added !== undefined) return void (isDiff = true);
      this.remarkCount++;
      alsoVisit?.(remark);
      placer.note(remark);
      // Most remarks are of this kind, and none of them can be about a loop or a call.
      if (isAboutInstruction(remark)) return place(remark, none);
      templates.note(remark);
      if (isVectorizer(remark)) fuser.add(remark);
      else if (placer.wants(remark)) placer.hold({ outcome: keep(remark), reasons: none });
      else if (this.options.bookkeeping || !isBookkeeping(remark)) fold(remark, none);
    };
    const { betweenChunks } = this.options;
    this.problems.push(
      ...(await readRemarks(from.path, visit, { range: from.range, betweenChunks })),
    );
    fuser.end();
    for (const { outcome, reasons } of await placer.placed()) {
      fold(outcome, reasons);
    }
    for (const { outcome, reasons, instance } of await templates.placed()) {
      place(outcome, reasons, instance);
      if (instance) this.templates.add(instance.template.path);
    }
    if (isDiff) {
      const message = 'This is a raw diff of two builds, not a build. Use the two builds instead.';
      this.problems.push({ path: from.path, message, fatal: true });
    }
  }

  private sitesOf(file: string, from: RemarkFile): SourceSites | null {
    const resolution = file ? this.resolver.resolve(file, from) : { isSystem: false };
    const source: Source = { ...resolution, key: resolution.path ?? file, file };
    if (this.options.wants?.(source) === false) return null;
    return getOrAdd(this.sources, source.key, () => new SourceSites(source));
  }
}

/** A `for` in the user's Rust is reported inside the library. Only its function leads back. */
function isRustIteration({ location, function: owner }: Remark): boolean {
  if (!location || !/(?:^|[\\/])library[\\/](?:core|alloc|std)[\\/].*\.rs$/.test(location.file)) {
    return false;
  }
  return !/^\W*(?:core|alloc|std)::/.test(readableName(owner));
}

function isAboutOpenMP(remark: Remark): boolean {
  return (
    /\.(?:omp_outlined|_omp_fn|omp_par)/.test(remark.function) ||
    /^(?:__kmpc_|(?:__builtin_)?GOMP_)/.test(argOf(remark, 'Callee')?.value ?? '')
  );
}
