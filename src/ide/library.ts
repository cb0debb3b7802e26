// The builds of a workspace, kept current file by file.
import { dirname } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { Analysis } from '../findings/analysis.js';
import { Digest, type Source } from '../findings/digest.js';
import type { Build } from '../remarks/builds.js';
import type { Problem } from '../remarks/model.js';
import { stemOf } from '../remarks/names.js';
import type { RemarkFile, SourceResolver } from '../remarks/paths.js';
import { getOrAdd, unique } from '../support/collections.js';
import { stampOf } from '../support/files.js';

export interface Entry {
  analysis: Analysis;
  /** Each file as it was before its last compile. */
  previous?: Analysis;
  /** Of the files that are read or waiting: tells when one must be read again. */
  stamps: Map<string, string>;
}

interface Job {
  entry: Entry;
  key: string;
  file: RemarkFile;
}

export interface Listener {
  /** A file was read or dropped, and the findings of these sources changed. */
  changed(sources: string[]): void;
  problems(problems: Problem[]): void;
}

const keyOf = (file: RemarkFile): string => file.origin ?? file.path;

/** Without the time of the last change of status, which each build moves by linking the file aside. */
const stampOfPart = ({ path, range }: RemarkFile): string =>
  `${stampOf(path)?.replace(/ \d+$/, '')} ${range?.start}`;

export class Library {
  readonly entries = new Map<string, Entry>();
  /** Files whose names share a stem with one of these are read first. */
  urgentStems = new Set<string>();
  /** How many files the present round of reading has had. */
  total = 0;
  private readonly jobs = new Map<string, Job>();
  private reading: Promise<void> | undefined;

  constructor(
    public resolver: SourceResolver,
    private readonly wants: (source: Source) => boolean,
    private readonly listener: Listener,
  ) {}

  get remaining(): number {
    return this.jobs.size;
  }

  /** Brings a build up to date. Only files that changed are read. */
  update(build: Build): void {
    const entry = getOrAdd(this.entries, build.id, () => ({
      analysis: new Analysis(build, this.resolver),
      stamps: new Map<string, string>(),
    }));
    entry.analysis.build = build;
    const keys = new Set(build.files.map(keyOf));
    for (const key of [...entry.stamps.keys()].filter((known) => !keys.has(known))) {
      entry.stamps.delete(key);
      this.jobs.delete(`${build.id} ${key}`);
      this.put(entry, key, undefined);
    }
    for (const file of build.files) this.enqueue(entry, file);
  }

  /** Reads a known file again, and says whether it was one. */
  touch(path: string): boolean {
    const entry = [...this.entries.values()].find(({ stamps }) => stamps.has(path));
    const isWhole = entry?.analysis.build.program === undefined;
    if (entry && isWhole) this.enqueue(entry, { path });
    return entry !== undefined && isWhole;
  }

  /** The folders of the files that speak of these sources, or did before their last compile. */
  foldersAbout(sources: readonly string[]): string[] {
    const files = [...this.entries.values()].flatMap(({ analysis, previous, stamps }) => {
      const isAbout = (key: string): boolean =>
        [analysis, previous].some((each) => {
          const digest = each?.digest(key);
          return sources.some((source) => digest?.sources.has(source));
        });
      return analysis.build.program === undefined ? [...stamps.keys()].filter(isAbout) : [];
    });
    return unique(files.map((file) => dirname(file)));
  }

  /** Resolves once nothing is waiting to be read. */
  async settled(): Promise<void> {
    while (this.reading) await this.reading;
  }

  close(): void {
    this.jobs.clear();
  }

  private enqueue(entry: Entry, file: RemarkFile): void {
    const [key, stamp] = [keyOf(file), stampOfPart(file)];
    if (entry.stamps.get(key) === stamp) return;
    entry.stamps.set(key, stamp);
    this.total = this.reading ? this.total + 1 : 1;
    this.jobs.set(`${entry.analysis.build.id} ${key}`, { entry, key, file });
    this.reading ??= this.readAll();
  }

  private async readAll(): Promise<void> {
    await breathe();
    for (let next = this.nextJob(); next; next = this.nextJob()) {
      const [id, job] = next;
      const options = { wants: this.wants, betweenChunks: () => breathe() };
      const digest = new Digest(this.resolver, options);
      await digest.read(job.file).catch((error: unknown) => {
        digest.problems.push({ path: job.file.path, message: String(error), fatal: true });
      });
      // The file may have changed or gone while it was read.
      if (this.jobs.get(id) !== job) continue;
      this.jobs.delete(id);
      this.listener.problems(digest.problems);
      this.put(job.entry, job.key, digest);
    }
    this.reading = undefined;
  }

  private nextJob(): [string, Job] | undefined {
    for (const waiting of this.jobs) {
      if (this.urgentStems.has(stemOf(waiting[1].key))) return waiting;
    }
    return this.jobs.entries().next().value;
  }

  private put(entry: Entry, key: string, digest: Digest | undefined): void {
    const { analysis } = entry;
    const old = analysis.digest(key);
    // A compiler empties its file first and fills it last. What lies between is no build.
    if (old && old.remarkCount > 0 && old.problems.length === 0 && !analysis.build.program) {
      entry.previous ??= analysis.snapshot('previous');
      entry.previous.adopt(analysis, key);
    }
    this.listener.changed(analysis.replace(key, digest));
  }
}
