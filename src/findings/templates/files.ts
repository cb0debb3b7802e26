// The sources that one compile's remarks name, read as far as a question needs.
import { statSync } from 'node:fs';
import type { RemarkFile, Resolution, SourceResolver } from '../../remarks/paths.js';
import { originsOf } from '../../remarks/origins.js';
import { CallFinder } from '../../source/call-text.js';
import { Loops } from '../../source/loops/index.js';
import { SourceText } from '../../source/text.js';
import { getOrAdd } from '../../support/collections.js';

interface Parsed {
  text: SourceText;
  calls?: CallFinder;
  loops?: Promise<Loops>;
}

/** Every compile of a project includes the same headers, so they are kept, by path and age. */
const recent = new Map<string, Parsed | undefined>();
const mostRecent = 150;

export class Files {
  private readonly resolutions = new Map<string, Resolution>();
  private readonly parsed = new Map<string, Parsed | undefined>();
  private kept: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly resolver: SourceResolver,
    private readonly from: RemarkFile,
    private readonly overlay: ReadonlyMap<string, string> | undefined,
  ) {}

  resolve(file: string): Resolution {
    return getOrAdd(this.resolutions, file, () => this.resolver.resolve(file, this.from));
  }

  isSystem(file: string): boolean {
    return this.resolve(file).isSystem;
  }

  calls(file: string): CallFinder | undefined {
    const parsed = this.read(file);
    return parsed && (parsed.calls ??= new CallFinder(parsed.text));
  }

  async loops(file: string): Promise<Loops> {
    const parsed = this.read(file);
    // A library's header may have any extension, or none.
    return parsed ? (parsed.loops ??= Loops.of('header.hpp', parsed.text)) : Loops.none;
  }

  private read(file: string): Parsed | undefined {
    return getOrAdd(this.parsed, file, () => {
      const { path } = this.resolve(file);
      if (path === undefined) return undefined;
      this.kept ??= originsOf(this.from.path).keptSources;
      const compiled = this.overlay?.get(path) ?? this.kept.get(path) ?? path;
      const stats = statSync(compiled, { throwIfNoEntry: false });
      if (recent.size > mostRecent) recent.clear();
      return getOrAdd(recent, `${stats?.mtimeMs} ${stats?.size} ${compiled}`, () => {
        const text = SourceText.read(compiled);
        return text && { text };
      });
    });
  }
}
