import path from 'node:path';
import { getOrAdd } from '../support/collections.js';
import { compareText } from '../support/text.js';
import type { ByteRange } from './bytes.js';
import { type Compile, Compiles } from './paths/compiles.js';
import { Disk } from './paths/disk.js';
import type { Answer, Query } from './paths/query.js';
import { rules } from './paths/rules.js';
import { isWindowsPath, normalize } from './paths/segments.js';
import { isSystemPath } from './paths/system.js';

/** The records that one compile wrote: a file, or a part of a merged file. */
export interface RemarkFile {
  path: string;
  range?: ByteRange;
  /** Where the compiler wrote them, if not at `path`. */
  origin?: string;
  /** The compiler's working directory, if it was recorded. */
  directory?: string;
}

export interface PathOptions {
  /** Folders to look for sources in: the working directory, the workspace. */
  roots: readonly string[];
  /** `--source-root`. It beats a guess, but not a file that lies where the compiler ran. */
  sourceRoot?: string | undefined;
  /** From a folder or a file as the compiler wrote it to what it is here. */
  pathMap?: Readonly<Record<string, string>> | undefined;
}

export interface Resolution {
  /** Absolute, with links resolved, so that one source has one path. Absent if not found. */
  path?: string;
  /** The files that it could be, when there is no telling which. One alone is a doubtful match. */
  candidates?: string[];
  /** A header of the system or the toolchain, found or not. */
  isSystem: boolean;
}

interface Memory {
  compile: Compile;
  /** By the name that the compiler wrote. */
  known: Map<string, Resolution>;
}

/** Whether a location names no file at all: `<unknown file>`, `<built-in>`, `<stdin>`. */
function isPlaceholderFile(file: string): boolean {
  return /^(?:<[^<>]*>)?$/.test(file);
}

/**
 * Finds the source that a remark's file name means. It remembers what it saw on disk, so make a
 * new one when sources have come or gone.
 */
export class SourceResolver {
  private readonly disk = new Disk();
  private readonly compiles: Compiles;
  private readonly settings: Pick<Query, 'roots' | 'sourceRoot' | 'pathMap'>;
  private readonly byCompile = new Map<string, Memory>();
  private readonly byRemarkFile = new WeakMap<RemarkFile, Memory>();
  private readonly systemPaths = new Map<string, boolean>();

  constructor({ roots, sourceRoot, pathMap = {} }: PathOptions) {
    const real = (folder: string): string => this.disk.folder(folder) ?? path.resolve(folder);
    this.settings = {
      roots: [...new Set(roots.map(real))],
      sourceRoot: sourceRoot === undefined ? undefined : real(sourceRoot),
      pathMap: Object.entries(pathMap)
        .map(([prefix, target]) => [normalize(prefix).replace(/\/$/, ''), target] as const)
        .sort(([a], [b]) => b.length - a.length),
    };
    this.compiles = new Compiles(this.disk, this.settings.roots);
  }

  resolve(file: string, from: RemarkFile): Resolution {
    const { compile, known } = this.memoryOf(from);
    return getOrAdd(known, file, () => this.search(file, compile));
  }

  /** Compiles that ran alike share their answers. */
  private memoryOf(from: RemarkFile): Memory {
    let memory = this.byRemarkFile.get(from);
    if (!memory) {
      const compile = this.compiles.of(from.origin ?? from.path, from.directory);
      const alike = [compile.folder, compile.directory, compile.source, compile.isShortened];
      memory = getOrAdd(this.byCompile, alike.join('\0'), () => ({ compile, known: new Map() }));
      this.byRemarkFile.set(from, memory);
    }
    return memory;
  }

  private search(file: string, compile: Compile): Resolution {
    if (isPlaceholderFile(file)) return { isSystem: false };
    const answer = this.ask({
      file: file.replaceAll('\\', '/'),
      ignoresCase: isWindowsPath(file),
      compile,
      disk: this.disk,
      ...this.settings,
    });
    if (typeof answer === 'string') return { path: answer, isSystem: this.isSystem(answer) };
    const isSystem = this.isSystem(file);
    return answer ? { candidates: answer.toSorted(compareText), isSystem } : { isSystem };
  }

  private ask(query: Query): Answer {
    for (const rule of rules) {
      const answer = rule(query);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  private isSystem(file: string): boolean {
    return getOrAdd(this.systemPaths, file, () => isSystemPath(file));
  }
}
