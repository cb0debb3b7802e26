import { basename } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import type { Build } from '../remarks/builds.js';
import type { Location, Problem } from '../remarks/model.js';
import type { SourceResolver } from '../remarks/paths.js';
import { Loops } from '../source/loops/index.js';
import { SourceText } from '../source/text.js';
import { getOrAdd, unique } from '../support/collections.js';
import { modifiedAt } from '../support/files.js';
import { Digest, type DigestOptions, type Site, type Source } from './digest.js';
import { type SourceView, viewOver, withoutEmptyCopies } from './identity/empty-copies.js';
import { interpret } from './interpret.js';
import type { Finding } from './model.js';
import { compareFindings } from './rank.js';
import { renumbered } from './renumber.js';
import { callsAmong } from './templates/index.js';
import { withTimes } from './time/join.js';
import type { Times } from './time/model.js';

/** A source as it was compiled, as far as that is known. */
export interface CompiledSource {
  source: Source;
  text: SourceText | undefined;
  loops: Loops;
  /** The file has changed since the compile, and its text from then was not kept. */
  isOutdated: boolean;
}

export interface Scope {
  /** Also findings of the `minor` level. */
  minor?: boolean | undefined;
  /** Also findings in system headers. */
  system?: boolean | undefined;
}

interface Interpreted {
  compiled?: Promise<CompiledSource>;
  view?: SourceView;
  findings: Map<boolean, Promise<Finding[]>>;
}

/** Copying a tree stamps its files in any order, so a source must be newer by this much. */
const clockSlackMs = 2000;

/** What one build says: its digests, interpreted source by source as they are asked for. */
export class Analysis {
  private digests = new Map<string, Digest>();
  private interpreted = new Map<string, Interpreted>();
  private profile: Times | undefined;
  /** The sources of the profile's loops. The compiler may have said nothing of one. */
  private timedSources = new Map<string, Source>();

  constructor(
    public build: Build,
    readonly resolver: SourceResolver,
  ) {}

  /** Reads a whole build. */
  static async of(
    build: Build,
    resolver: SourceResolver,
    options?: DigestOptions,
  ): Promise<Analysis> {
    const digest = new Digest(resolver, options);
    for (const file of build.files) await digest.read(file);
    const analysis = new Analysis(build, resolver);
    analysis.replace('', digest);
    return analysis;
  }

  /** Puts in or takes out one digest, and gives the keys of the sources that this changes. */
  replace(key: string, digest: Digest | undefined): string[] {
    const before = this.digests.get(key);
    if (digest) this.digests.set(key, digest);
    else this.digests.delete(key);
    const changed = unique([...(before?.sources.keys() ?? []), ...(digest?.sources.keys() ?? [])]);
    for (const source of changed) this.interpreted.delete(source);
    return changed;
  }

  /** The times of a run of this very build, if it was profiled. */
  get times(): Times | undefined {
    return this.profile;
  }

  /** From now on the findings have these times, and are ranked by them. */
  setTimes(times: Times | undefined): void {
    this.profile = times;
    const sourceAt = (path: string): Source => ({
      key: path,
      path,
      file: basename(path),
      isSystem: false,
    });
    this.timedSources = new Map(times?.loops.map(({ path }) => [path, sourceAt(path)]));
    this.interpreted.clear();
  }

  /** The build as it is now, unaffected by later changes to this one. */
  snapshot(name: string): Analysis {
    const copy = new Analysis(
      { ...this.build, id: `${this.build.id}#${name}`, name },
      this.resolver,
    );
    copy.digests = new Map(this.digests);
    copy.interpreted = new Map(this.interpreted);
    return copy;
  }

  /** Takes over one digest of another analysis, with the source text that it was read against. */
  adopt(other: Analysis, key: string): void {
    for (const source of this.replace(key, other.digests.get(key))) {
      const compiled = other.interpreted.get(source)?.compiled;
      if (compiled) this.interpreted.set(source, { compiled, findings: new Map() });
    }
  }

  digest(key: string): Digest | undefined {
    return this.digests.get(key);
  }

  get problems(): Problem[] {
    return [...this.build.problems, ...[...this.digests.values()].flatMap((d) => d.problems)];
  }

  get remarkCount(): number {
    return [...this.digests.values()].reduce((sum, digest) => sum + digest.remarkCount, 0);
  }

  get usesOpenMP(): boolean {
    return [...this.digests.values()].some((digest) => digest.usesOpenMP);
  }

  sources(): Source[] {
    const all = new Map(this.timedSources);
    for (const digest of this.digests.values()) {
      for (const [key, { source }] of digest.sources) all.set(key, source);
    }
    return [...all.values()];
  }

  source(key: string): Source | undefined {
    for (const digest of this.digests.values()) {
      const found = digest.sources.get(key);
      if (found) return found.source;
    }
    return this.timedSources.get(key);
  }

  sitesOf(key: string): Site[] {
    const parts = [...this.digests.values()].map((digest) => digest.sources.get(key)?.all() ?? []);
    // `concat` copies whole arrays, and is many times as fast as `flat`.
    return ([] as Site[]).concat(...parts);
  }

  compiled(source: Source): Promise<CompiledSource> {
    return (this.cacheOf(source).compiled ??= this.readSource(source));
  }

  /** The text of a source as it was compiled, or else of any file as it is now. */
  async textOf(path: string): Promise<SourceText | undefined> {
    const source = this.source(path);
    return source ? (await this.compiled(source)).text : SourceText.read(path);
  }

  /** The findings of one source, ranked. */
  findingsOf(source: Source, minor = false): Promise<Finding[]> {
    return getOrAdd(this.cacheOf(source).findings, minor, () =>
      this.findingsWith(source, minor ? () => true : undefined),
    );
  }

  /** As `findingsOf`, with the minor findings of just some sites. */
  async findingsWith(source: Source, isWanted?: (site: Site) => boolean): Promise<Finding[]> {
    const context = { ...(await this.compiled(source)), resolver: this.resolver };
    const sites = renumbered(this.sitesOf(source.key), context.text, context.loops, source.key);
    const working = await withoutEmptyCopies(sites, { ...context, viewOf: this.viewOf });
    const findings = interpret(working, context, isWanted);
    return this.profile ? withTimes(findings, context, this.profile) : findings;
  }

  /** The findings at the calls that run this source's loops. Each has its `loop` in this source. */
  async findingsOfCallers(source: Source): Promise<Finding[]> {
    const runsIt = ({ instance }: Site): boolean => instance?.template.path === source.path;
    if (source.path === undefined || !this.isTemplate(source.path)) return [];
    const { loops } = await this.compiled(source);
    const found: Finding[] = [];
    for (const caller of this.sources().filter(({ key }) => this.sitesOf(key).some(runsIt))) {
      for (const finding of await this.findingsOf(caller)) {
        const { path, line = 0, column = 0 } = finding.template ?? {};
        const loop = path === source.path ? loops.at({ line, column }) : undefined;
        if (loop && (caller.key !== source.key || finding.loop !== loop))
          found.push({ ...finding, loop });
      }
    }
    return found;
  }

  private isTemplate(path: string): boolean {
    return [...this.digests.values()].some(({ templates }) => templates.has(path));
  }

  /** The findings of the whole build, ranked. Between sources, a worker can answer other requests. */
  async findings({ minor = false, system = false }: Scope = {}): Promise<Finding[]> {
    const all: Finding[][] = [];
    for (const source of this.sources()) {
      await breathe();
      if (system || !source.isSystem) all.push(await this.findingsOf(source, minor));
    }
    return all.flat().sort(compareFindings);
  }

  private readonly viewOf = ({ file }: Location, { from }: Site): SourceView | undefined => {
    const source = this.source(this.resolver.resolve(file, from).path ?? file);
    if (!source) return undefined;
    const loops = async (): Promise<Loops> => (await this.compiled(source)).loops;
    return (this.cacheOf(source).view ??= viewOver(this.sitesOf(source.key), loops));
  };

  private cacheOf({ key }: Source): Interpreted {
    return getOrAdd(this.interpreted, key, () => ({ findings: new Map() }));
  }

  private async readSource(source: Source): Promise<CompiledSource> {
    const { path } = source;
    const keptPath = path === undefined ? undefined : this.build.keptSources.get(path);
    const kept = keptPath === undefined ? undefined : SourceText.read(keptPath);
    const text = kept ?? (path === undefined ? undefined : SourceText.read(path));
    if (path === undefined || !text) return { source, text, loops: Loops.none, isOutdated: false };
    const sites = this.sitesOf(source.key);
    const written = unique(sites.map(({ from }) => from.path));
    const isOutdated =
      !kept &&
      written.length > 0 &&
      written.every((f) => modifiedAt(f) + clockSlackMs < modifiedAt(path));
    const calls = callsAmong(
      sites.map(({ instance }) => instance).filter((instance) => instance !== undefined),
    );
    return { source, text, loops: (await Loops.of(path, text)).withCalls(calls), isOutdated };
  }
}
