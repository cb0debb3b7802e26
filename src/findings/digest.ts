// Folds remarks as they stream by, so that memory follows distinct places and not input size.
import { readableName } from '../remarks/demangle.js';
import { remarkMessage } from '../remarks/message.js';
import { type Problem, type Remark, argOf, keep } from '../remarks/model.js';
import { isLinkTimeName } from '../remarks/names.js';
import type { RemarkFile, Resolution, SourceResolver } from '../remarks/paths.js';
import { type ReadOptions, readRemarks } from '../remarks/read.js';
import { getOrAdd } from '../support/collections.js';
import { Fuser } from './fuse.js';
import { LoopPlacer, LoopSources } from './identity/placer.js';
import { TemplateLoops } from './templates/index.js';
import type { Instance } from './templates/model.js';
import { isBookkeeping, isVectorizer, spillsOf, topicOf } from './topics.js';

/** Equal remarks at one position. */
export interface Site {
  /** The first of them. */
  remark: Remark;
  /** For the vectorizer's outcome, the reasons that came before it. */
  reasons: readonly Remark[];
  count: number;
  /** The first few functions that they were in. */
  functions: string[];
  hotness: number | undefined;
  from: RemarkFile;
  isLinkTime: boolean;
  variant: string;
  /** `#line` gives its number to several lines of the source, or to none. */
  isLineUncertain?: boolean;
  /** Set if the loop is a template's. The remark then stands at the call, where that is known. */
  instance?: Instance;
}

/** A source file that remarks name. Remarks with no position share the one with the key ''. */
export interface Source extends Resolution {
  /** Its path, or the compiler's name for it if it was not found. */
  key: string;
  file: string;
}

export interface DigestOptions extends Pick<ReadOptions, 'betweenChunks'> {
  /** Also keep instruction counts and the like. */
  bookkeeping?: boolean;
  /** Tells the sources whose remarks are worth keeping. By default all are. */
  wants?: (source: Source) => boolean;
  /** From a source's path to the file whose text was compiled in its place. */
  overlay?: ReadonlyMap<string, string>;
}

interface SourceSites {
  source: Source;
  positions: Map<string, Site[]>;
}

const mostFunctions = 12;
/** A call in a template has a callee for each instantiation. The first few stand for the rest. */
const mostCallees = 8;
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
      const where = file ? `${location?.line}:${location?.column}` : remark.function;
      const key = `${where} ${remark.name} ${remark.pass} ${remark.tag}${isLinkTime ? '!' : ''}`;
      // A template's loop whose caller is not known is kept apart for each function.
      const apart = instance
        ? ` ${instance.among?.join()} ${instance.call ? '' : remark.function}`
        : '';
      const site = foldInto(sites, key + apart, { remark, reasons, from, isLinkTime });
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
      templates.note(remark);
      placer.note(remark);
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
    return getOrAdd(this.sources, source.key, () => ({ source, positions: new Map() }));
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
  const callee = argOf(remark, 'Callee')?.value ?? '';
  return (
    /\.(?:omp_outlined|_omp_fn|omp_par)/.test(remark.function) ||
    /^(?:__kmpc_|(?:__builtin_)?GOMP_)/.test(callee)
  );
}

type Occurrence = Pick<Site, 'remark' | 'reasons' | 'from' | 'isLinkTime'>;

function foldInto({ source, positions }: SourceSites, key: string, occurrence: Occurrence): Site {
  const { remark } = occurrence;
  let sites = positions.get(key);
  if (!sites) positions.set(key, (sites = []));
  const isFull =
    sites.length >= (source.isSystem ? 1 : mostCallees) && topicOf(remark) !== 'vectorization';
  const variant = isFull ? '' : variantOf(occurrence);
  let site = isFull ? sites.at(-1) : sites.find((known) => known.variant === variant);
  if (!site) {
    const { reasons, from, isLinkTime } = occurrence;
    // prettier-ignore
    site = { remark: keep(remark), reasons, from, isLinkTime, variant, count: 0, functions: [], hotness: undefined };
    sites.push(site);
  }
  site.count++;
  if (remark.hotness !== undefined) site.hotness = Math.max(site.hotness ?? 0, remark.hotness);
  if (site.functions.length >= mostFunctions) return site;
  const owner = remark.function;
  const isNamed = owner !== '' && owner !== '<unknown function>';
  if (isNamed && !site.functions.includes(owner)) site.functions.push(owner);
  return site;
}

/** What tells remarks of one name and position apart, for a person. Costs do not. */
function variantOf({ remark, reasons }: Occurrence): string {
  switch (topicOf(remark)) {
    case 'vectorization':
      return [remark, ...reasons].map((r) => `${r.location?.line} ${remarkMessage(r)}`).join('\n');
    case 'inlining':
      return argOf(remark, 'Callee')?.value ?? '';
    case 'spills':
      return String(spillsOf(remark) > 0);
    case 'hoisting':
      return remark.tag === 'Passed' ? remarkMessage(remark) : '';
    case 'aliasing':
    case 'slp':
      return '';
    default:
      return remark.args.length > 0 ? remarkMessage(remark) : '';
  }
}
