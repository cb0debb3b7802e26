// The parts of a compiler driver's command line.
import { isCompiled } from '../../source/languages.js';

/** An option with the word that is its value, if it has one, or an input file alone. */
export type Group = readonly [word: string, value?: string];

const takesValue =
  /^(?:-X[\w-]+|-mllvm|-mmlir|-include(?:-pch)?|-imacros|-[ABDIJLTUelouxz]|-M[FTQJ]|-i(?:system|quote|dirafter|sysroot|prefix|vfsoverlay)|--(?:param|sysroot|config|output)|-target|-arch|-rpath|-framework|-module-dir|-fintrinsic-modules-path|-dump(?:dir|base|base-ext)|-aux-info|--?serialize-diagnostics|-gen-cdb-fragment-path|-index-store-path)$/;

/** A `--` is left out, so that flags can be added at the end. */
export function groupsOf(words: readonly string[]): Group[] {
  const groups: Group[] = [];
  let isPastOptions = false;
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    if (isPastOptions) groups.push([word.replace(/^-/, './-')]);
    else if (word === '--') isPastOptions = true;
    else groups.push(takesValue.test(word) ? [word, words[++at] ?? ''] : [word]);
  }
  return groups;
}

export const wordsOf = (groups: readonly Group[]): string[] =>
  groups.flatMap(([word, value]) => (value === undefined ? [word] : [word, value]));

export const isInput = ([word]: Group): boolean => !word.startsWith('-');

/** The value of an option that may be written as `-Ifolder` or as `-I folder`. */
export function valueOf([word, value]: Group, option: string): string | undefined {
  if (word === option) return value;
  return value === undefined && word.startsWith(option) ? word.slice(option.length) : undefined;
}

export const outputIn = (group: Group): string | undefined =>
  /^-o(?:bjc|penmp)/.test(group[0]) ? undefined : valueOf(group, '-o');

/** The inputs that are compiled, and not just linked. */
export function sourcesIn(groups: readonly Group[]): Group[] {
  let language = 'none';
  return groups.filter((group) => {
    language = valueOf(group, '-x') ?? language;
    const [word] = group;
    return isInput(group) && (language !== 'none' || isCompiled(word));
  });
}

/** The arguments that compile one of a command's sources alone. */
export function compileOnly(groups: readonly Group[], source: Group): Group[] {
  const at = groups.indexOf(source);
  const isForLink = ([word]: Group): boolean =>
    /^-(?:[lL]|Wl,|Xlinker$|fuse-ld=|rdynamic$|shared$|static(?:-lib.*)?$|(?:no-)?pie$)/.test(word);
  const kept = groups.filter((group, index) =>
    isInput(group)
      ? group === source
      : !isForLink(group) && group[0] !== '-c' && (index < at || !valueOf(group, '-x')),
  );
  return [['-c'], ...kept];
}

/** Does to a command line what clang does for the edits in CCC_OVERRIDE_OPTIONS. */
export function overridden(given: readonly string[], edits: string): string[] {
  let words = [...given];
  for (const edit of edits.replace(/^#/, '').split(' ')) {
    const rest = edit.slice(1);
    const [, pattern, replacement = ''] = /^s\/([^/]*)\/(.*)\/$/.exec(edit) ?? [];
    if (edit.startsWith('^')) words.unshift(rest);
    else if (edit.startsWith('+')) words.push(rest);
    else if (edit.startsWith('x')) words = words.filter((word) => word !== rest);
    else if (edit.startsWith('X'))
      words = words.filter((word, at, all) => word !== rest && all[at - 1] !== rest);
    else if (edit.startsWith('O'))
      words = [...words.filter((word) => !/^-O[\dsz]?$/.test(word)), `-${edit}`];
    else if (pattern !== undefined)
      words = words.map((word) => replaced(word, pattern, replacement));
  }
  return words;
}

function replaced(word: string, pattern: string, replacement: string): string {
  try {
    return word.replace(new RegExp(pattern), replacement.replace(/\\(\d)/g, '$$$1'));
  } catch {
    // Clang too passes over an expression that it cannot read.
    return word;
  }
}
