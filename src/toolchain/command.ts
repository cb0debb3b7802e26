import path from 'node:path';
import { join } from 'shlex';
import type { CompileEntry } from '../remarks/database.js';
import { isHeader } from '../source/languages.js';
import { realPath } from '../support/walk.js';
import { levelOf, parseCommandLine, type CommandLine } from './arguments.js';
import { familyOfProduct } from './built.js';
import type { Family } from './compilers.js';
import type { CompileDifference } from './differences.js';
import { familyBehind, impliedLevel, withConfigFiles } from './driver.js';
import { profileOf } from './profile.js';

/** Where a compile's flags came from. */
export type Origin =
  /** `root` holds the build's reports/ and bin/. */
  | { kind: 'build'; database: string; root: string; program: string; build: string }
  | { kind: 'database'; database: string }
  | { kind: 'command' }
  | { kind: 'defaults' };

/** How to compile one source, with nothing said of where the results go. */
export interface CompileCommand {
  origin: Origin;
  directory: string;
  compiler: string;
  family: Family;
  flags: string[];
  /** As the build spells it. */
  source: string;
  env: Record<string, string>;
  /** The build's object without its extension. GCC names the source's profile after it. */
  stem: string;
  differences: CompileDifference[];
}

export async function commandOf(
  { directory, file, arguments: words }: CompileEntry,
  origin: Origin,
): Promise<CompileCommand> {
  const given = parseCommandLine(words, directory, file);
  const { compiler, sources, env } = given;
  const isFile = (word: string): boolean =>
    realPath(path.resolve(directory, word)) === realPath(file);
  // A command for a header names the source that includes it.
  const source = sources.find(isFile) ?? (isHeader(file) ? sources[0] : undefined) ?? file;
  const { flags, hasLto } = await withConfigFiles(given, directory);
  const family = await familyBehind(given);
  const differences: CompileDifference[] = hasLto ? [{ kind: 'lto' }] : [];
  const level = levelOf(flags) ?? (await impliedLevel(given, directory, source));
  if (level === '-O0') {
    flags.push('-O2');
    differences.push({ kind: 'unoptimized' });
  }
  const stem = stemOf(given, source);
  const command = { origin, directory, compiler, family, flags, source, env, stem, differences };
  if (path.isAbsolute(stem) && profileOf(command) !== undefined)
    differences.push({ kind: 'profile' });
  // A database does not hold the variables that chose the compiler behind a wrapper.
  const built =
    origin.kind === 'database' && (await familyOfProduct(path.resolve(directory, `${stem}.o`)));
  if (built && built !== family) differences.push({ kind: 'other-compiler', built, compiler });
  return command;
}

function stemOf({ output, links, sources }: CommandLine, source: string): string {
  const { name } = path.parse(source);
  if (!links) return output?.replace(/\.[^./]*$/, '') ?? name;
  if (output === undefined) return name;
  return sources.length === 1 && path.basename(output) === name ? output : `${output}-${name}`;
}

/** The real path of the source that a command compiles. */
export const mainSourceOf = ({ directory, source }: CompileCommand): string =>
  realPath(path.resolve(directory, source));

/** The command as a person would type it. */
export const commandLineOf = (command: CompileCommand): string =>
  join([...assignmentsOf(command), command.compiler, ...command.flags, command.source]);

/** The words that set a command's variables, to go before its compiler. */
export const assignmentsOf = ({ env }: CompileCommand): string[] =>
  Object.entries(env).flatMap(([name, value], index) => [
    ...(index === 0 ? ['env'] : []),
    `${name}=${value}`,
  ]);

/** Completes "Compiled …". */
export function describeOrigin(command: CompileCommand, root: string): string {
  const { origin, compiler, flags } = command;
  switch (origin.kind) {
    case 'build':
      return `with the flags of ${origin.program} · ${origin.build}`;
    case 'database':
      return `with the flags in ${path.relative(root, origin.database)}`;
    case 'command':
      return 'with the given command';
    case 'defaults':
      return `with default flags (${[compiler, ...flags].join(' ')}), since no compile_commands.json or FAROS build has its own`;
  }
}
