import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type RemarkFile, SourceResolver } from '../remarks/paths.js';
import { highlightLines } from '../reports/html/highlight.js';
import { type DecodedText, decodeText, splitLines } from '../support/text.js';

const isAscii = (text: string): boolean => /^[\t -~]*$/.test(text);

/** One text of one source. Builds that compiled the same text share it. */
export class Source {
  /** Each way in which a compiler wrote its name. */
  readonly spellings = new Set<string>();
  readonly builds = new Set<string>();
  readonly lines: readonly string[];
  private highlighted: string[] | undefined;

  constructor(
    readonly file: string,
    readonly path: string | undefined,
    readonly isSystem: boolean,
    readonly content: DecodedText | undefined,
  ) {
    this.lines = content ? splitLines(content.text.replace(/\r?\n$/, '')) : [];
  }

  get htmlLines(): readonly string[] {
    return (this.highlighted ??= this.content ? highlightLines(this.lines, this.file) : []);
  }

  /** The text of a line up to a compiler's column, which counts bytes. */
  textBefore(line: number, column: number): string {
    const encoding = this.content?.encoding === 'latin1' ? 'latin1' : 'utf8';
    const bytes = column - 1 - (line === 1 ? (this.content?.markBytes ?? 0) : 0);
    const text = (this.lines[line - 1] ?? '').slice(0, Math.max(0, bytes));
    if (isAscii(text)) return text;
    return Buffer.from(text, encoding).toString(encoding, 0, Math.max(0, bytes));
  }
}

/** The sources of all the builds of a program. */
export class Sources {
  readonly resolver: SourceResolver;
  private readonly texts = new Map<string, DecodedText | undefined>();
  private readonly versions = new Map<string, Source[]>();

  constructor(roots: readonly string[]) {
    this.resolver = new SourceResolver({ roots });
  }

  find(file: string, from: RemarkFile, kept: ReadonlyMap<string, string>): Source {
    const resolution = this.resolver.resolve(file, from);
    const found = resolution.path ?? deletedSource(file, from, kept);
    const content = found ? (this.read(kept.get(found)) ?? this.read(found)) : undefined;
    const versions = this.versions.get(found ?? file) ?? [];
    this.versions.set(found ?? file, versions);
    let source = versions.find((version) => version.content?.text === content?.text);
    if (!source) versions.push((source = new Source(file, found, resolution.isSystem, content)));
    source.spellings.add(file);
    return source;
  }

  private read(file: string | undefined): DecodedText | undefined {
    if (file === undefined) return undefined;
    if (!this.texts.has(file)) {
      try {
        this.texts.set(file, decodeText(readFileSync(file)));
      } catch {
        this.texts.set(file, undefined); // Its page says so, and lists the remarks alone.
      }
    }
    return this.texts.get(file);
  }
}

/** A source that `clean` has removed since is still known by its kept text. */
function deletedSource(
  file: string,
  from: RemarkFile,
  kept: ReadonlyMap<string, string>,
): string | undefined {
  let folder = from.directory ?? path.dirname(from.origin ?? from.path);
  while (!kept.has(path.resolve(folder, file))) {
    if (path.dirname(folder) === folder) return undefined;
    folder = path.dirname(folder);
  }
  return path.resolve(folder, file);
}
