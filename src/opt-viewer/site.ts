// One `html-…` folder: which pages it has, and what they are called.
import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Comparison } from '../findings/compare.js';
import { compareText } from '../support/text.js';
import type { Build, Entry, Place } from './build.js';
import type { Source } from './sources.js';

export interface Report {
  program: string;
  /** `seq`, or `seq → omp`. */
  title: string;
  /** The one build, or the two of a diff. */
  builds: readonly Build[];
  entries: readonly Entry[];
  /** In a diff, what really differs. */
  comparison?: Comparison;
  /** Rows of links to the program's other reports. */
  navigation: readonly (readonly ReportLink[])[];
}

export interface ReportLink {
  label: string;
  folder: string;
  isCurrent: boolean;
}

export interface SourcePage {
  source: Source;
  /** Tells the source from every other of the report. */
  label: string;
  fileName: string;
  href: string;
  /** LLNL's FAROS has a page for each spelling of a source's name. Here they lead to the one page. */
  aliases: string[];
  entries: Entry[];
}

export class Website {
  readonly pages: readonly SourcePage[];
  /** 0 if the remarks have no hotness. */
  readonly mostHotness: number;
  private readonly bySource = new Map<Source, SourcePage>();
  private readonly taken = new Set(['index.html']);

  constructor(readonly report: Report) {
    const groups = entriesBySource(report.entries);
    const sources = [...groups.keys()].sort(
      (a, b) =>
        Number(a.isSystem) - Number(b.isSystem) ||
        compareText(a.file, b.file) ||
        compareText(a.path ?? '', b.path ?? ''),
    );
    const labels = labelsOf(sources);
    this.pages = sources.map((source, index) => {
      const fileName = this.claim(source.file);
      const href = encodeURIComponent(fileName);
      const entries = groups.get(source) ?? [];
      return { source, label: labels[index] ?? '', fileName, href, aliases: [], entries };
    });
    for (const page of this.pages) {
      this.bySource.set(page.source, page);
      for (const spelling of page.source.spellings) {
        if (!this.taken.has(pageName(spelling).toLowerCase())) {
          page.aliases.push(this.claim(spelling));
        }
      }
    }
    this.mostHotness = report.entries.reduce((most, e) => Math.max(most, e.hotness ?? 0), 0);
  }

  /** Absent where the report has no page for the place. */
  hrefOf({ source, line }: Place): string | undefined {
    const page = this.bySource.get(source);
    return page && `${page.href}#L${line}`;
  }

  /** Names differ by more than case, for the file systems that ignore it. */
  private claim(file: string): string {
    let name = pageName(file);
    for (let n = 2; this.taken.has(name.toLowerCase()); n++) name = pageName(`${file}-${n}`);
    this.taken.add(name.toLowerCase());
    return name;
  }
}

/** The name that LLNL's FAROS gives a source's page, made fit for any file system. */
function pageName(file: string): string {
  const flat = file.toWellFormed().replace(/[/#\\:*?"<>|\p{Cc}]/gu, '_');
  if (Buffer.byteLength(flat) <= 240) return `${flat}.html`;
  const hash = createHash('sha256').update(file).digest('hex').slice(0, 12);
  return `${hash}_${flat.slice(-60).toWellFormed()}.html`;
}

/** A source of the project that remarks only point to gets a page too, for their links. */
function entriesBySource(entries: readonly Entry[]): Map<Source, Entry[]> {
  const groups = new Map<Source, Entry[]>();
  const groupOf = (source: Source): Entry[] => {
    const group = groups.get(source) ?? [];
    groups.set(source, group);
    return group;
  };
  for (const entry of entries) {
    groupOf(entry.source).push(entry);
    for (const place of entry.argPlaces) {
      if (place?.source.content && !place.source.isSystem) groupOf(place.source);
    }
  }
  for (const group of groups.values()) {
    group.sort(
      ({ remark: { location: a } }, { remark: { location: b } }) =>
        Number(a.line === 0) - Number(b.line === 0) || a.line - b.line || a.column - b.column,
    );
  }
  return groups;
}

/** The shortest end of each path that no other has, and the build where only the text differs. */
function labelsOf(sources: readonly Source[]): string[] {
  const paths = sources.map((source) => path.normalize(source.path ?? source.file));
  const endOf = (whole: string, parts: number): string =>
    whole.split(/[\\/]/).slice(-parts).join('/');
  const names = paths.map((whole) => endOf(whole, 1));
  return sources.map((source, index) => {
    const own = paths[index] ?? '';
    const namesakes = paths.filter((_, other) => other !== index && names[other] === names[index]);
    const rivals = namesakes.filter((other) => other !== own);
    let parts = 1;
    const isShared = (rival: string): boolean => endOf(rival, parts) === endOf(own, parts);
    while (parts < own.length && rivals.some(isShared)) parts++;
    const version = namesakes.includes(own) ? ` (as in ${[...source.builds].join(', ')})` : '';
    return endOf(own, parts) + version;
  });
}
