// The sources that line tables name, and their loops.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { isAlgorithmHeader, isStandardHeader } from '../../findings/templates/headers.js';
import { isSystemPath } from '../../remarks/paths/system.js';
import { CallFinder } from '../../source/call-text.js';
import { languageOf } from '../../source/languages.js';
import { Loops } from '../../source/loops/index.js';
import type { Loop } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
import { getOrAdd, unique } from '../../support/collections.js';
import { isInside, realPath } from '../../support/walk.js';
import type { Frame } from '../../toolchain/machine-code/model.js';
import { hashOfText } from '../store.js';

export interface SourceOptions {
  /** The texts that were compiled, by real path, where they are not those on the disk. */
  texts?: ReadonlyMap<string, Buffer>;
  /** From a source's path to the file that holds its text as it was compiled. */
  keptSources?: ReadonlyMap<string, string>;
  /** Where to look for a source whose path is relative, or is not there. */
  roots?: readonly string[];
  /** Where executables were built from copies of the sources, each under its original's whole path. */
  scratch?: string;
  /** A folder as it was when the executable was built, and where it is now. */
  move?: { from: string; to: string };
}

export interface Source {
  path: string;
  isSystem: boolean;
  text: SourceText;
  loops: Loops;
  hash: string;
}

const LONGEST_LIBRARY_LOOP = 150;

export class Sources {
  /** The loops that stand at their callers, each as its line and its path. */
  readonly templateLoops = new Set<string>();
  private readonly generic = new Map<Frame, Loop | undefined>();
  private readonly isGeneric = new Map<Loop, boolean>();
  private readonly finders = new Map<Source, CallFinder>();
  private readonly byName = new Map<string, Source | undefined>();
  private readonly parsed = new Set<Source>();
  private readonly byPath = new Map<string, Promise<Source | undefined>>();

  constructor(private readonly options: SourceOptions) {}

  /** Makes the files of these positions, named as line tables name them, known to `get`. */
  async load(frames: Iterable<Frame>): Promise<void> {
    for (const { file, line } of frames) {
      if (!this.byName.has(file)) {
        const found = this.find(file);
        const source = found && getOrAdd(this.byPath, found, () => this.read(found));
        this.byName.set(file, source ? await source : undefined);
      }
      const source = this.get(file);
      if (!source || this.parsed.has(source) || (source.isSystem && !mayBeInLoop(source, line)))
        continue;
      this.parsed.add(source);
      // A library's header may have any extension, or none.
      const isUnknown = source.isSystem && languageOf(source.path) === 'other';
      source.loops = await Loops.of(isUnknown ? 'header.hpp' : source.path, source.text);
    }
  }

  get(file: string): Source | undefined {
    return this.byName.get(file);
  }

  all(): Source[] {
    return unique(this.byName.values()).filter((source) => source !== undefined);
  }

  /** Undefined for a language that has no templates. */
  callsOf(source: Source): CallFinder | undefined {
    if (['fortran', 'rust'].includes(languageOf(source.path) ?? '')) return undefined;
    return getOrAdd(this.finders, source, () => new CallFinder(source.text));
  }

  /** The innermost loop around a position, if it is a library's or a template's. */
  templateLoopAt(frame: Frame): Loop | undefined {
    return getOrAdd(this.generic, frame, () => {
      const source = this.get(frame.file);
      const loop = frame.line > 0 ? source?.loops.around(frame) : undefined;
      if (!source || !loop || source.isSystem) return loop;
      const isGeneric = (): boolean => this.callsOf(source)?.isInTemplate(loop) ?? false;
      return getOrAdd(this.isGeneric, loop, isGeneric) ? loop : undefined;
    });
  }

  private find(file: string): string | undefined {
    const { texts, keptSources, roots = [], scratch, move } = this.options;
    const parts = file.split('/').filter(Boolean);
    const tails = parts.map((_, start) => parts.slice(start).join('/'));
    const isCopy = scratch !== undefined && isInside(file, scratch);
    const candidates = [
      ...(move && move.from !== move.to && !isSystemPath(file)
        ? [path.resolve(move.to, path.relative(move.from, file))]
        : []),
      ...(isCopy ? tails.slice(1).map((tail) => `/${tail}`) : []),
      ...(path.isAbsolute(file) ? [file] : []),
      ...(isSystemPath(file) ? [] : tails).flatMap((tail) =>
        roots.map((root) => path.join(root, tail)),
      ),
    ];
    const exists = (each: string): boolean =>
      texts?.has(each) || keptSources?.has(each) || isFile(each);
    for (const candidate of candidates) if (exists(realPath(candidate))) return realPath(candidate);
    return undefined;
  }

  private async read(file: string): Promise<Source | undefined> {
    const { texts, keptSources } = this.options;
    const bytes =
      texts?.get(file) ??
      (await readFile(keptSources?.get(file) ?? file).catch(() =>
        readFile(file).catch(() => undefined),
      ));
    if (!bytes) return undefined;
    const text = new SourceText(bytes);
    return {
      path: file,
      isSystem: isSystemPath(file),
      text,
      loops: Loops.none,
      hash: hashOfText(bytes),
    };
  }
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/**
 * Most of a library's inlined code is accessors, and their headers take long to parse. What a standard
 * container does for itself is part of the user's loop around it.
 */
const mayBeInLoop = ({ path: file, text }: Source, line: number): boolean =>
  (!isStandardHeader(file) || isAlgorithmHeader(file)) &&
  text.lines
    .slice(Math.max(0, line - LONGEST_LIBRARY_LOOP), line)
    .some((each) => /\b(for|while)\s*\(|^\s*do\b/.test(each));
