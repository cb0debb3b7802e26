import { Analysis } from '../findings/analysis.js';
import { Digest } from '../findings/digest.js';
import { type PlacedRemark, isPlaced, rawKey } from '../findings/raw-diff.js';
import { mergedBuild } from '../remarks/builds.js';
import { type Problem, keep } from '../remarks/model.js';
import type { Source, Sources } from './sources.js';

export interface Place {
  source: Source;
  line: number;
}

/** Equal remarks at one place of one source. */
export interface Entry {
  key: string;
  remark: PlacedRemark;
  source: Source;
  /** The place that each argument names, if any. */
  argPlaces: (Place | undefined)[];
  /** The functions that held a copy of the code. */
  functions: string[];
  /** Of the hottest copy. */
  hotness: number | undefined;
  build: Build;
  /** Set only in a diff. */
  added?: boolean;
}

export interface Build {
  name: string;
  entries: Entry[];
  /** The build as LLNL's FAROS sees it, for the raw diff. */
  set: Map<string, PlacedRemark>;
  /** Where each function is defined, as far as the inliner told. */
  definitions: Map<string, Place>;
  records: number;
  unplaced: number;
  problems: Problem[];
  analysis: Analysis;
}

export async function loadBuild(
  name: string,
  merged: string,
  sources: Sources,
  signal: AbortSignal | undefined,
): Promise<Build> {
  const origins = { ...mergedBuild(merged), name };
  const { files, keptSources } = origins;
  const betweenChunks = (): void => signal?.throwIfAborted();
  const digest = new Digest(sources.resolver, { betweenChunks, wants: (s) => !s.isSystem });
  const analysis = new Analysis(origins, sources.resolver);
  const collector = new Collector({ name, analysis });
  for (const part of files) {
    const found = new Map<string, Source>();
    const sourceOf = (file: string): Source => {
      const source = found.get(file) ?? sources.find(file, part, keptSources);
      if (!found.has(file)) found.set(file, source);
      return source;
    };
    await digest.read(part, (remark) => {
      collector.build.records++;
      if (isPlaced(remark)) collector.add(remark, sourceOf);
      else collector.build.unplaced++;
    });
    for (const source of found.values()) source.builds.add(name);
  }
  analysis.replace('', digest);
  return { ...collector.build, problems: analysis.problems };
}

class Collector {
  readonly build: Build;
  private readonly known = new Map<Source, Map<string, Entry>>();

  constructor(given: Pick<Build, 'name' | 'analysis'>) {
    const empty = { entries: [], set: new Map(), definitions: new Map(), records: 0, unplaced: 0 };
    this.build = { ...given, ...empty, problems: [] };
  }

  add(remark: PlacedRemark, sourceOf: (file: string) => Source): void {
    const key = rawKey(remark);
    const source = sourceOf(remark.location.file);
    let entries = this.known.get(source);
    if (!entries) this.known.set(source, (entries = new Map<string, Entry>()));
    const entry = entries.get(key);
    if (!entry) return void entries.set(key, this.newEntry(key, remark, sourceOf));
    const { function: host, hotness } = remark;
    if (!entry.functions.includes(host)) entry.functions.push(host);
    if (hotness !== undefined) entry.hotness = Math.max(hotness, entry.hotness ?? 0);
  }

  private newEntry(key: string, read: PlacedRemark, sourceOf: (file: string) => Source): Entry {
    const { build } = this;
    const remark = { ...keep(read), location: read.location };
    const argPlaces = remark.args.map(({ key: role, value, location }) => {
      const place = location && { source: sourceOf(location.file), line: location.line };
      if (place && (role === 'Caller' || role === 'Callee')) build.definitions.set(value, place);
      return place;
    });
    const source = sourceOf(remark.location.file);
    const { function: host, hotness } = remark;
    const entry = { key, remark, source, argPlaces, functions: [host], hotness, build };
    build.entries.push(entry);
    if (!build.set.has(key)) build.set.set(key, remark);
    return entry;
  }
}
