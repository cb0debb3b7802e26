// Finds the flags that a source is really compiled with.
import { readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { readDatabase, type CompileEntry } from '../../remarks/database.js';
import {
  isModuleInterface,
  languageOfSource,
  type SourceLanguage,
  isHeader,
} from '../../source/languages.js';
import { getOrAdd, uniqueBy } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { realPath } from '../../support/walk.js';
import { familyThatBuilt } from '../../toolchain/built.js';
import { assignmentsOf, commandOf, type CompileCommand } from '../../toolchain/command.js';
import { chooseCompiler, versionOf } from '../../toolchain/compilers.js';
import type { Compiler, Family } from '../../toolchain/compilers.js';
import { includersOf } from '../../toolchain/includes.js';
import { databaseAt, databasesAbove, type Database } from './databases.js';

export interface LookupOptions {
  /** A compile command, which ends the search. */
  command?: readonly string[] | undefined;
  /** The only database to look in. */
  database?: string | undefined;
  /** Look only in FAROS builds of these names. */
  program?: string | undefined;
  build?: string | undefined;
  /** For a source whose flags are nowhere recorded. */
  compiler?: string | undefined;
  /** The kind that is asked first. */
  prefer: Database['kind'];
}

/** A header's loop may be instantiated by only some of the sources that include it. */
const mostIncluders = 4;

export class CommandFinder {
  private readonly entries = new Map<string, CompileEntry[]>();
  private readonly compilers = new Map<string, Promise<Compiler>>();

  constructor(
    private readonly options: LookupOptions,
    private readonly context: Pick<Context, 'root' | 'warn'>,
  ) {}

  /** The ways in which a file is compiled, the best first. Never none. */
  async commandsFor(given: string): Promise<[CompileCommand, ...CompileCommand[]]> {
    if (!statSync(given, { throwIfNoEntry: false })?.isFile()) {
      throw new UserError(`${given}: there is no such file.`);
    }
    const file = realPath(given);
    const { command } = this.options;
    if (command?.length) {
      const entry = { directory: this.context.root, file, arguments: [...command] };
      return [await commandOf(entry, { kind: 'command' })];
    }
    const databases = this.databases([path.dirname(path.resolve(given)), this.context.root]);
    const found = databases.flatMap((origin) =>
      entriesFor(file, this.read(origin)).map((entry) => ({ entry, origin })),
    );
    const sameKind = found.filter(({ origin }) => origin.kind === found[0]?.origin.kind);
    const [first, ...others] = await Promise.all(
      sameKind.map(({ entry, origin }) => commandOf(entry, origin)),
    );
    if (first) return [first, ...others];
    if (this.isRestricted) throw this.notFound(given, databases);
    return [await this.defaultsFor(file, databases)];
  }

  /** Every compile of the nearest database. */
  async allCommands(): Promise<CompileCommand[]> {
    const [origin] = this.databases([this.context.root]);
    if (!origin) {
      throw new UserError(
        'No compile_commands.json was found. Name a file, give --database, or collect from a build: faros compile -- make -j',
      );
    }
    const entries = uniqueBy(readDatabase(origin.database), ({ file }) => file);
    const sources = entries.filter(({ file }) => languageOfSource(file));
    if (sources.length === 0) throw new UserError(`${origin.database} lists no sources.`);
    return Promise.all(sources.map((entry) => commandOf(entry, origin)));
  }

  private get isRestricted(): boolean {
    const { database, program, build } = this.options;
    return (database ?? program ?? build) !== undefined;
  }

  private databases(starts: string[]): Database[] {
    const { database, program, build, prefer } = this.options;
    if (database !== undefined) return [databaseAt(database)];
    const isWanted = (origin: Database): boolean =>
      origin.kind === 'build'
        ? (program ?? origin.program) === origin.program && (build ?? origin.build) === origin.build
        : !this.isRestricted;
    return databasesAbove(starts)
      .filter(isWanted)
      .sort((a, b) => Number(b.kind === prefer) - Number(a.kind === prefer));
  }

  private read({ database }: Database): CompileEntry[] {
    return getOrAdd(this.entries, database, () => {
      try {
        return readDatabase(database);
      } catch (error) {
        if (!(error instanceof UserError) || this.options.database !== undefined) throw error;
        this.context.warn(error.message);
        return [];
      }
    });
  }

  private notFound(file: string, [first]: Database[]): UserError {
    const { database, program, build } = this.options;
    if (database !== undefined)
      return new UserError(`${first?.database} has no compile of ${file}.`);
    const name = [program, build].filter(Boolean).join(' · ');
    return new UserError(
      `No compile of ${file} is recorded for ${name}. Build it first (faros -i CONFIG -b), or give the compile command after --.`,
    );
  }

  private async defaultsFor(given: string, databases: Database[]): Promise<CompileCommand> {
    const file = isHeader(given) ? neighbourIncluding(given) : given;
    const language = languageOfSource(file);
    if (!language) throw new UserError(`${given} is not a C, C++ or Fortran source.`);
    const { words: start, built } = await this.compilerFor(file, language, databases);
    const hasOpenMP = /^[ \t]*(?:#[ \t]*pragma[ \t]+omp|[!c*]\$omp)\b/im.test(
      readFileSync(file, 'latin1') + readFileSync(given, 'latin1'),
    );
    const flags = ['-O3', process.arch === 'x64' && '-march=native', hasOpenMP && '-fopenmp'];
    const words = [...start, ...flags.filter((flag) => flag !== false), path.basename(file)];
    const command = await commandOf(
      { directory: path.dirname(file), file, arguments: words },
      { kind: 'defaults' },
    );
    const { family, compiler } = command;
    if (isModuleInterface(file))
      command.flags.push(
        '-std=c++20',
        ...(family === 'gcc' ? ['-fmodules-ts', '-xc++'] : ['-xc++-module']),
      );
    if (built && built !== family)
      command.differences.push({ kind: 'other-compiler', built, compiler });
    return command;
  }

  /** The words that start the compiler for an unrecorded source, and the project's kind of compiler. */
  private async compilerFor(
    file: string,
    language: SourceLanguage,
    databases: Database[],
  ): Promise<{ words: string[]; built: Family | undefined }> {
    const peer = await this.peerOf(language, databases);
    const built = peer?.family ?? (await familyThatBuilt(file, this.context.root));
    const named = this.options.compiler?.replace(/^.*[\\/].*$/, (given) => path.resolve(given));
    if (named) return { words: [named], built };
    if (peer && languageOfSource(peer.source) === language)
      return { words: [...assignmentsOf(peer), peer.compiler], built };
    const chosen = getOrAdd(this.compilers, `${language} ${built}`, () =>
      chooseCompiler(language, built),
    );
    return { words: [(await chosen).command], built };
  }

  /** A recorded compile of another source, in the same language if there is one. */
  private async peerOf(
    language: SourceLanguage,
    databases: Database[],
  ): Promise<CompileCommand | undefined> {
    const all = databases.flatMap((origin) =>
      this.read(origin).map((entry) => ({ entry, origin })),
    );
    const peer = all.find(({ entry }) => languageOfSource(entry.file) === language) ?? all[0];
    try {
      const command = peer && (await commandOf(peer.entry, peer.origin));
      return command && (await versionOf(command.compiler)) !== undefined ? command : undefined;
    } catch (error) {
      // A broken entry is reported when it is the one to compile.
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }
}

function entriesFor(file: string, entries: readonly CompileEntry[]): CompileEntry[] {
  const named = entries.filter((entry) => path.basename(entry.file) === path.basename(file));
  const own = named.find((entry) => realPath(entry.file) === file);
  if (own) return [own];
  return isHeader(file) ? includersOf(file, entries, mostIncluders) : [];
}

function neighbourIncluding(header: string): string {
  const directory = path.dirname(header);
  const neighbours = readdirSync(directory)
    .filter((name) => languageOfSource(name))
    .map((name) => ({ directory, file: path.join(directory, name), arguments: ['cc'] }));
  const [includer] = includersOf(header, neighbours, 1);
  if (includer) return includer.file;
  throw new UserError(
    `${header} is a header, and no compile that includes it was found. Name a source that uses it.`,
  );
}
