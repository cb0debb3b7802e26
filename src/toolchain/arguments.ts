// Turns a build's command line into flags that can be compiled again without touching its files.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { split } from 'shlex';
import { isCompiled } from '../source/languages.js';
import { UserError, messageOf } from '../support/errors.js';
import { decodeText } from '../support/text.js';

export interface CommandLine {
  compiler: string;
  flags: string[];
  /** The sources, as the command spells them. */
  sources: string[];
  /** `NAME=value` words before the compiler. */
  env: Record<string, string>;
  /** What `-o` names. */
  output?: string | undefined;
  /** Whether the command goes on to link. */
  links: boolean;
  /** Whether it had `-flto`, which `flags` lacks. */
  hasLto: boolean;
}

export const remarkFlag = '-fsave-optimization-record';

const launcher = /^(?:s?ccache|distcc|icecc|buildcache|env)(?:\.exe)?$/;
const assignment = /^([A-Za-z_]\w*)=(.*)$/s;

/** Flags whose value is the next word, and could be taken for a source or for a flag. */
const takesValue =
  /^(?:-X[\w-]+|-mllvm|-include(?:-pch)?|-imacros|-[DUILx]|-i(?:system|quote|dirafter)|--param|--config)$/;

/** Their value is the linker's, and may start with `@` without being a response file of ours. */
const linkerTakesValue = /^-(?:Xlinker|rpath|install_name)$/;

const writesNextWord =
  /^(?:--output|-M[FTQJ]|--?serialize-diagnostics|-gen-cdb-fragment-path|-dump(?:dir|base|base-ext)|-index-store-path|-aux-info)$/;

const dropped = [
  // What to write, and where.
  /^(?:-[cSE]|-fsyntax-only|-emit-llvm|--precompile|--|--output=.*)$/,
  /^(?:-M{1,2}D?|-M[GPV]|-M[FTQJ].+|-Wp,-M.*|-Wa,-a.*=.*|--?save-(?:temps|stats).*)$/,
  /^-f(?:time-trace|module-output|deps-|dump-|opt-info|proc-stat-report)/,
  // We ask for all remarks, in YAML, with the sources' true names.
  /^-f(?:no-)?(?:save-)?optimization-record|^-Rpass|^-f(?:file|debug)-prefix-map=/,
  /^-f(?:diagnostics-(?:color|format|hotness-threshold)|color-diagnostics)/,
  // With these, loops are vectorized only in the link.
  /^-flto(?:=|$)|^-f(?:whole-program-vtables|virtual-function-elimination)$/,
];

const linkInput = /\.(?:o|obj|a|so[.\d]*|dylib|lib|s)$/i;

/** `file` is the source that the command is known to compile, whatever its extension. */
export function parseCommandLine(
  given: readonly string[],
  directory: string,
  file: string,
): CommandLine {
  const words = [...given];
  const env: Record<string, string> = {};
  for (let [word = ''] = words; words.length > 1; [word = ''] = words) {
    const [, name, value = ''] = assignment.exec(word) ?? [];
    if (name !== undefined) env[name] = value;
    else if (!launcher.test(path.basename(word))) break;
    words.shift();
  }
  const [name = '', ...rest] = words;
  if (/^(?:clang-)?cl(?:-\d+)?(?:\.exe)?$/i.test(path.win32.basename(name))) {
    const remedy = /clang/i.test(path.win32.basename(name))
      ? `Add /clang:${remarkFlag} to the build's flags, build, and open the remark files (faros why FOLDER).`
      : 'FAROS needs a clang, flang or GCC command.';
    throw new UserError(
      `${name} takes MSVC's options, so its compile cannot be repeated. ${remedy}`,
    );
  }
  const compiler = /[\\/]/.test(name) ? path.resolve(directory, name) : name;
  const queue = expand(rest, directory, []);
  const links = !queue.some((word) => /^-[cS]$/.test(word));
  const hasLto = /^-flto/.test(queue.findLast((word) => /^-f(?:no-)?lto(?:=|$)/.test(word)) ?? '');
  const line: CommandLine = { compiler, flags: [], sources: [], env, links, hasLto };
  const moduleFlags: string[] = [];
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    if (/^-o(?!bj|penmp)/.test(word)) line.output = word.slice(2) || queue.shift();
    else if (takesValue.test(word)) line.flags.push(word, ...queue.splice(0, 1));
    else if (writesNextWord.test(word)) queue.shift();
    // Fortran's modules are read from the folder that they are written to, after all others.
    else if (word === '-J' || word === '-module-dir') moduleFlags.push('-I', ...queue.splice(0, 1));
    else if (word.startsWith('-J')) moduleFlags.push(`-I${word.slice(2)}`);
    else if (dropped.some((pattern) => pattern.test(word))) continue;
    else if (word.startsWith('-')) line.flags.push(word);
    else if ((isCompiled(word) && !linkInput.test(word)) || path.resolve(directory, word) === file)
      line.sources.push(word);
    else if (!linkInput.test(word)) line.flags.push(word);
  }
  line.flags.push(...moduleFlags);
  return line;
}

/** Replaces each response file by its words, and leaves out what is passed to the linker. */
function expand(words: readonly string[], directory: string, within: readonly string[]): string[] {
  const queue = words.values();
  const expanded: string[][] = [];
  for (const word of queue) {
    if (linkerTakesValue.test(word)) queue.next();
    else if (!word.startsWith('@')) expanded.push([word]);
    else expanded.push(wordsIn(path.resolve(directory, word.slice(1)), directory, within));
  }
  return expanded.flat();
}

function wordsIn(file: string, directory: string, within: readonly string[]): string[] {
  if (within.includes(file)) throw new UserError(`The response file ${file} includes itself.`);
  let words;
  try {
    words = split(decodeText(readFileSync(file)).text);
  } catch (error) {
    throw new UserError(
      `Cannot read the response file ${file}, which the build may have to write first: ${messageOf(error)}`,
    );
  }
  return expand(words, directory, [...within, file]);
}

/** Intel's compilers also take `-fiopenmp` and `-qopenmp`. */
const openMPFlag = /^-[fq](?:no-)?i?openmp(?:=.*)?$/;

export function usesOpenMP(flags: readonly string[]): boolean {
  return flags.findLast((flag) => openMPFlag.test(flag))?.includes('no-') === false;
}

/** The same flags with OpenMP on or off. */
export function withOpenMP(flags: readonly string[], isOn: boolean): string[] {
  if (isOn) return usesOpenMP(flags) ? [...flags] : [...flags, '-fopenmp'];
  const isOpenMP = (flag = ''): boolean => /^-(?:fi?|q)openmp(?!-simd)/.test(flag);
  // Apple's clang gets it as `-Xclang -fopenmp`.
  return flags.filter(
    (flag, index) => !isOpenMP(flag) && !(flag.startsWith('-X') && isOpenMP(flags[index + 1])),
  );
}

/** The `-O` flag that counts. */
export const levelOf = (flags: readonly string[]): string | undefined =>
  flags.findLast((flag) => /^-O(?:\d|[szg]|fast)?$/.test(flag));

export const isOptimized = (flags: readonly string[]): boolean =>
  (levelOf(flags) ?? '-O0') !== '-O0';

/** Whether a flag makes errors of warnings. */
export const isStrict = (flag: string): boolean => /^-(?:Werror|pedantic-errors)/.test(flag);

/** The folders that are searched for headers, as the flags spell them. */
export function includeFoldersOf(flags: readonly string[]): string[] {
  return flags.flatMap((flag, index) => {
    const folder = /^-(?:I|iquote|isystem|idirafter)(.*)$/s.exec(flag)?.[1];
    return folder === undefined ? [] : folder || (flags[index + 1] ?? []);
  });
}
