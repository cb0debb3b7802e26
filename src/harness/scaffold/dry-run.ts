// A Makefile says itself, in a dry run, which compilers it uses and what it links.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { split } from 'shlex';
import { languageOfSource } from '../../source/languages.js';
import { unique } from '../../support/collections.js';
import type { Settings } from './plan.js';
import type { Project } from './project.js';
import { askTool } from './tools.js';

export interface Step {
  folder: string;
  /** The compiler first, without a launcher such as ccache. */
  words: string[];
}

export interface DryRun {
  /** The compiles and links. */
  steps: Step[];
  /** The words of all steps. */
  flags: string[];
  /** Absolute. */
  sources: string[];
  /** What is linked, relative to the project, in order. */
  executables: string[];
  /** Unexpanded, without those of the environment that the makefiles leave alone. */
  variables: Map<string, string>;
  rules: Set<string>;
  /** The text of the makefiles, without comments. */
  text: string;
  error?: string;
}

export const withoutLauncher = (words: string[]): string[] =>
  /^(?:s?ccache|distcc|time)$/.test(path.basename(words[0] ?? '')) ? words.slice(1) : words;

export async function dryRun(
  project: Project,
  settings: Settings,
  goal: string[],
): Promise<DryRun> {
  const assignments = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
  // Even in a dry run, -B would make the Makefile itself again.
  const kept = ['Makefile', 'makefile', 'GNUmakefile'].flatMap((name) => ['-o', name]);
  const args = ['-nBpkw', ...kept, ...assignments, ...goal];
  const { stdout, stderr } = await askTool('make', args, project);
  const database = /^# Make data base.*?^# Finished Make data base.*?$/gms;
  const databases = stdout.match(database) ?? [];
  const steps = stepsOf(stdout.replace(database, ''), project.folder);
  const links = steps.filter(
    ({ words }) => !words.some((word) => /^-(?:[cSEr]|shared|MM?)$/.test(word)),
  );
  const outputs = links.map(({ folder, words }) =>
    path.resolve(folder, (words.includes('-o') && words[words.indexOf('-o') + 1]) || 'a.out'),
  );
  const assigned = /^# (?:makefile|default|command line|environment).*\n([\w.]+) :?= ?(.*)$/gm;
  const top = databases.at(-1) ?? '';
  return {
    steps,
    flags: unique(steps.flatMap(({ words }) => words)),
    sources: steps.flatMap(({ folder, words }) =>
      words.filter(languageOfSource).map((word) => path.resolve(folder, word)),
    ),
    executables: unique(outputs.map((file) => path.relative(project.folder, file))),
    variables: new Map(
      [...databases.join('\n').matchAll(assigned)].map(([, name = '', value = '']) => [
        name,
        value,
      ]),
    ),
    rules: new Set(
      [...top.matchAll(/(?<!# Not a target:\n)^([^\s#:=]+)::?(?: |$)/gm)].map(
        ([, name = '']) => name,
      ),
    ),
    text: await makefilesOf(databases, project.folder),
    error: /\*\*\* (.*)/.exec(stderr)?.[1],
  };
}

function stepsOf(output: string, top: string): Step[] {
  const entered = [top];
  return output
    .replaceAll('\\\n', ' ')
    .split('\n')
    .flatMap((line) => {
      const [, move, into = top] =
        /^(?:# )?\w*make\S*: (Entering|Leaving) directory [`'](.*)'$/.exec(line) ?? [];
      if (move === 'Entering') entered.push(into);
      if (move === 'Leaving') entered.pop();
      let folder = entered.at(-1) ?? top;
      return line.split(/&&|;/).flatMap((command) => {
        const words = withoutLauncher(wordsOf(command.replace(/^\s*\(|\)\s*$/g, '')));
        if (words[0] === 'cd') folder = path.resolve(folder, words[1] ?? '.');
        const isOther = /^(?:#|echo|printf|make|sh|bash|ar|install|test|\[|if|find)$/.test(
          path.basename(words[0] ?? ''),
        );
        return !isOther && (words.includes('-o') || words.includes('-c'))
          ? [{ folder, words }]
          : [];
      });
    });
}

function wordsOf(line: string): string[] {
  try {
    return split(line);
  } catch {
    return [];
  }
}

async function makefilesOf(databases: string[], top: string): Promise<string> {
  const files = databases.flatMap((database) => {
    const valueOf = (name: string): string | undefined =>
      new RegExp(`^${name} := +(.*)$`, 'm').exec(database)?.[1];
    const names = (valueOf('MAKEFILE_LIST') ?? '')
      .split(' ')
      .filter((name) => !name.endsWith('.d'));
    return names.map((name) => path.resolve(valueOf('CURDIR') ?? top, name));
  });
  const texts = await Promise.all(
    unique(files).map((file) => readFile(file, 'latin1').catch(() => '')),
  );
  return texts.join('\n').replace(/#.*/g, '');
}
