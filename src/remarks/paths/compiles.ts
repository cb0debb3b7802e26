// A remark file does not say where its compiler ran, but the build system around it often does.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { getOrAdd } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { ancestorsOf } from '../../support/walk.js';
import { type CompileEntry, databaseName, outputOf, readDatabase } from '../database.js';
import { stemOf } from '../names.js';
import type { Disk } from './disk.js';

/** What is known of the compile that wrote a remark file. */
export interface Compile {
  /** Where the remark file was written. */
  folder: string;
  /** The compiler's working directory. */
  directory?: string | undefined;
  /** The real path of the source that was compiled. */
  source?: string | undefined;
  /** The compiler was given absolute paths, which clang shortens. */
  isShortened?: boolean;
}

export class Compiles {
  private readonly compiles = new Map<string, Compile>();
  private readonly databases = new Map<string, Map<string, CompileEntry[]> | undefined>();
  private readonly cmakeHomes = new Map<string, string | undefined>();

  constructor(
    private readonly disk: Disk,
    private readonly roots: readonly string[],
  ) {}

  of(written: string, directory: string | undefined): Compile {
    return getOrAdd(this.compiles, `${written}\0${directory}`, () => {
      const file = path.resolve(written);
      const known = this.fromDatabase(file) ?? this.fromCMake(file);
      return { ...known, folder: path.dirname(file), directory: directory ?? known?.directory };
    });
  }

  private fromDatabase(file: string): Omit<Compile, 'folder'> | undefined {
    for (const folder of [...ancestorsOf(path.dirname(file)), ...this.roots]) {
      const entries = getOrAdd(this.databases, folder, () => this.entriesByStem(folder));
      const entry = entries?.get(stemOf(file))?.findLast((entry) => this.wrote(entry, file));
      if (!entry) continue;
      const isShortened = unlessUnreadable(() => entry.arguments.includes(entry.file)) ?? false;
      return { directory: entry.directory, source: this.disk.file(entry.file), isShortened };
    }
    return undefined;
  }

  private entriesByStem(folder: string): Map<string, CompileEntry[]> | undefined {
    const file = path.join(folder, databaseName);
    if (!this.disk.file(file)) return undefined;
    const entries = new Map<string, CompileEntry[]>();
    for (const entry of unlessUnreadable(() => readDatabase(file)) ?? []) {
      getOrAdd(entries, stemOf(entry.output ?? entry.file), () => []).push(entry);
    }
    return entries;
  }

  private wrote(entry: CompileEntry, file: string): boolean {
    const { dir, name } = path.parse(unlessUnreadable(() => outputOf(entry)) ?? '');
    const folder = this.disk.folder(dir);
    const isBeside = folder !== undefined && folder === this.disk.folder(path.dirname(file));
    return isBeside && path.basename(file).startsWith(`${name}.`);
  }

  /** CMake writes `<binary dir>/CMakeFiles/<target>.dir/<source, with __ for ..>.o`. */
  private fromCMake(file: string): Omit<Compile, 'folder'> | undefined {
    const [, binary, object] = /^(.*)[\\/]CMakeFiles[\\/][^\\/]+\.dir[\\/](.*)$/.exec(file) ?? [];
    if (binary === undefined || object === undefined) return undefined;
    const top = ancestorsOf(binary).find((folder) => this.disk.fileIn(folder, 'CMakeCache.txt'));
    if (top === undefined) return undefined;
    const home = getOrAdd(this.cmakeHomes, top, () => cmakeHomeOf(top));
    const relative = object
      .replace(/(\.\w+)\1?\.opt[.-][^\\/]*$/, '$1')
      .replace(/(?<=^|[\\/])__(?=[\\/])/g, '..');
    return {
      directory: this.disk.fileIn(top, 'build.ninja') ? top : binary,
      source: home && this.disk.file(path.join(home, path.relative(top, binary), relative)),
      isShortened: true,
    };
  }
}

/** The source tree of a build tree. The two may have been moved together. */
function cmakeHomeOf(top: string): string | undefined {
  try {
    const cache = readFileSync(path.join(top, 'CMakeCache.txt'), 'utf8');
    const [home, built] = ['HOME_DIRECTORY', 'CACHEFILE_DIR'].map(
      (key) => new RegExp(`^CMAKE_${key}:INTERNAL=(.*)`, 'm').exec(cache)?.[1],
    );
    return home && built && path.resolve(top, path.relative(built, home));
  } catch {
    return undefined;
  }
}

/** A broken database only costs its hints: the other rules still apply. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
