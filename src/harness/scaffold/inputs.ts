// The arguments and files that a program is run with.
import { existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { languageOfSource } from '../../source/languages.js';
import { unique, uniqueBy } from '../../support/collections.js';
import { isInside, walk } from '../../support/walk.js';
import type { Input } from './plan.js';
import { readSources, type Sources } from './sources.js';

const mostExamples = 4;

export const readsArguments = (sources: Sources): boolean =>
  [...sources.values()].some((text) =>
    /\bmain\s*\(\s*(?:const\s+)?int\b|\b(?:get_command_argument|getarg)\b/i.test(text),
  );

/** One line of a program's usage text. */
export interface UsageLine {
  /** With its placeholder: `-n <size>`. */
  option: string;
  meaning: string;
}

const mostUsageLines = 40;

/** The options that the sources' strings describe, as in `"  -n <size>   the grid's size\n"`. */
export function usageOf(sources: Sources): UsageLine[] {
  const option = String.raw`--?[a-z][\w-]*(?:, ?--?[a-z][\w-]*)?(?:[ =](?:<[^<>]+>|[\w.|]+))?`;
  const described = new RegExp(String.raw`^ *(${option})(?: *: +| {2,})(?:[-:] +)?(\S.*)`, 'i');
  const lines = [...sources.values()]
    .flatMap((text) => [...text.matchAll(/"((?:\\.|[^"\\\n]){0,2000})"|'([^'\n]{0,200})'/g)])
    .flatMap(([, double, single = '']) => (double ?? single).replaceAll('\\t', '  ').split('\\n'))
    .flatMap((line) => {
      const [, option, meaning = ''] = described.exec(line) ?? [];
      return option === undefined ? [] : { option, meaning: meaning.trim() };
    });
  return uniqueBy(lines, (line) => line.option).slice(0, mostUsageLines);
}

/** A path from `folder`, if it is one of the project's files. */
const isFileIn = (folder: string, name: string): boolean =>
  /^[\w.+/-]{1,200}$/.test(name) &&
  !path.isAbsolute(name) &&
  statSync(path.resolve(folder, name), { throwIfNoEntry: false })?.isFile() === true;

/**
 * The arguments with which the READMEs and scripts of the folders start the executable. They will
 * reach a shell, so only plain words count, and none that leads out of the project.
 */
export async function exampleArguments(
  top: string,
  folder: string,
  bin: string,
): Promise<string[]> {
  const files: string[] = [];
  for (const each of unique([folder, top])) {
    const names = (await readdir(each)).filter((name) => /^readme|\.sh$/i.test(name));
    files.push(...names.sort().map((name) => path.join(each, name)));
  }
  const isPlain = (word: string, index: number, words: string[]): boolean =>
    /^[\w.,=+:-]+$/.test(word) && !word.includes('..')
      ? /^[-\d]/.test(word) || words[index - 1]?.startsWith('-') === true || isFileIn(folder, word)
      : isFileIn(folder, word) && isInside(path.resolve(folder, word), top);
  const examples = [...(await readSources(files)).values()]
    .flatMap((text) => text.split(/[\n`]/))
    .flatMap((line) => {
      const words = line
        .replace(/\s[#>|&].*/, '')
        .trim()
        .split(/\s+/);
      const at = words.findIndex((word) => path.basename(word) === bin);
      const args = words.slice(at + 1);
      const isRun = at === 0 || (words[at]?.includes('/') && words[at - 1] !== '-o');
      const asksForHelp = args.some((word) => /^--?(?:h|help|version)$/.test(word));
      return isRun && args.length > 0 && args.every(isPlain) && !asksForHelp
        ? [args.join(' ')]
        : [];
    });
  return unique(examples).slice(0, mostExamples);
}

/** Input files among the project's tests and examples, known by a usual extension or one that the sources spell. */
export async function exampleFiles(folder: string, sources: Sources): Promise<string[]> {
  const spelled = [...sources.values()].flatMap((text) => [
    ...text.matchAll(/["'](\.[a-z]{2,6})["']/g),
  ]);
  const extensions = new Set([
    '.in',
    '.inp',
    '.input',
    '.deck',
    ...spelled.map(([, each]) => each),
  ]);
  const files: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (!entry.isDirectory() || !/^(?:test|example|input|sample)/i.test(entry.name)) continue;
    const found = await walk(
      path.join(folder, entry.name),
      (name) => extensions.has(path.extname(name)) && !languageOfSource(name),
    );
    files.push(...found.map((file) => path.relative(folder, file)));
  }
  const isSmall = (name: string): number => Number(/small|tiny/i.test(name));
  return files
    .filter((name) => !name.startsWith('..') && isFileIn(folder, name))
    .sort((a, b) => isSmall(b) - isSmall(a))
    .slice(0, 2);
}

/** The files that the arguments name or the sources open. A copied file arrives under its name alone. */
export function inputOf(args: string, folder: string, sources: Sources): Input {
  const named: string[] = [];
  const moved = args.replace(/[^\s=]+/g, (word) => {
    if (!isFileIn(folder, word)) return word;
    named.push(path.normalize(word));
    return path.basename(word);
  });
  const opened = [...sources.values()]
    .flatMap((text) => text.match(/^.*(?:open|ifstream)\b.*$/gim) ?? [])
    .filter((line) => !/["']\s*(?:[wa]b?|write|replace|new)["']|ofstream/i.test(line))
    .flatMap((line) =>
      [...line.matchAll(/["']([\w.+/-]+)["']/g)].map(([, name = '']) => path.normalize(name)),
    )
    .filter((name) => !name.startsWith('..') && !languageOfSource(name) && isFileIn(folder, name))
    // Only a folder keeps its path.
    .map((name) => (name.includes('/') ? path.dirname(name) : name));
  const above = [...sources.values()]
    .flatMap((text) => [
      ...text.matchAll(/^(?!\s*#\s*include).*["']\.\.\/(\w[\w+/-]*(?:\.\w+)?)["']/gm),
    ])
    .map(([, name = '']) =>
      isFileIn(folder, name) && name.includes('/') ? path.dirname(name) : name,
    )
    .filter((name) => named.length + opened.length === 0 && existsSync(path.join(folder, name)));
  return {
    args: moved,
    files: unique([...named, ...opened, ...above]),
    runsBelow: above.length > 0,
  };
}
