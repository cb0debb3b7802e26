// What a compiler's driver adds to a command line: a wrapper's compiler, and config files' flags.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { splitWords } from '../process/words.js';
import { languageOfSource } from '../source/languages.js';
import { getOrAdd } from '../support/collections.js';
import { UserError, messageOf } from '../support/errors.js';
import { levelOf, parseCommandLine, type CommandLine } from './arguments.js';
import { ask, familyOf, type Family } from './compilers.js';

const families = new Map<string, Promise<Family>>();
const answers = new Map<string, ReturnType<typeof ask>>();

/** A variable such as OMPI_CC chooses the compiler behind a wrapper. */
export const familyBehind = ({ compiler, env }: CommandLine): Promise<Family> =>
  getOrAdd(families, JSON.stringify([compiler, env]), () => familyOf(compiler, env));

/** What the driver says that it would run. A database's many compiles share a few answers. */
async function planOf(
  { compiler, env }: CommandLine,
  args: string[],
  cwd: string,
): Promise<string> {
  const key = JSON.stringify([compiler, env, args, args.some(isConfigFlag) && cwd]);
  const answer = getOrAdd(answers, key, () => ask(compiler, ['-###', ...args], { cwd, env }));
  return (await answer).stderr ?? '';
}

const isConfigFlag = (flag = ''): boolean => /^--?(?:config|specs)\b/.test(flag);

const configFlagsOf = (flags: readonly string[]): string[] =>
  flags.filter((flag, index) => isConfigFlag(flag) || flags[index - 1] === '--config');

/** The level of a command without `-O`. A wrapper or a default config file may give one. */
export async function impliedLevel(
  line: CommandLine,
  directory: string,
  source: string,
): Promise<string> {
  const language = languageOfSource(source) === 'fortran' ? 'f95' : 'c';
  const args = [...configFlagsOf(line.flags), '-c', '-x', language, '-'];
  const jobs = (await planOf(line, args, directory)).match(/^ .*/gm) ?? [];
  return levelOf(jobs.join(' ').split(/[\s"]+/)) ?? '-O0';
}

/** Puts the flags of clang's `--config` files in front, where they can be seen and changed. */
export async function withConfigFiles(
  line: CommandLine,
  directory: string,
): Promise<Pick<CommandLine, 'flags' | 'hasLto'>> {
  const { compiler, flags } = line;
  const names = flags.flatMap((flag, index) =>
    flag === '--config' ? (flags[index + 1] ?? []) : (/^--config=(.*)/s.exec(flag)?.[1] ?? []),
  );
  if (names.length === 0) return line;
  const plan = await planOf(line, configFlagsOf(flags), directory);
  const found = [...plan.matchAll(/^Configuration file: (.*)$/gm)].flatMap(
    ([, file]) => file ?? [],
  );
  // The compile itself will say which file is missing.
  if (found.length < names.length) return line;
  const words = found
    .slice(-names.length)
    .flatMap((file) => wordsIn(path.resolve(directory, file)));
  const own = flags.filter(
    (flag, index) => !/^--config(?:=|$)/.test(flag) && flags[index - 1] !== '--config',
  );
  const config = parseCommandLine([compiler, ...words], directory, '');
  return { flags: [...config.flags, ...own], hasLto: line.hasLto || config.hasLto };
}

/** Clang has read the file without error, so it does not include itself. */
function wordsIn(file: string): string[] {
  const folder = path.dirname(file);
  let text;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    throw new UserError(`Cannot read the compiler's config file ${file}: ${messageOf(error)}`);
  }
  return splitWords(text.replace(/^\s*#.*/gm, '').replace(/\\\r?\n/g, '')).flatMap((given) => {
    const word = given.replaceAll('<CFGDIR>', () => folder);
    const included = /^(?:@|--config=)(.*)/s.exec(word)?.[1];
    if (included !== undefined) return wordsIn(path.resolve(folder, included));
    // A `$` marks a flag for the link alone.
    return word.startsWith('$') ? [] : word;
  });
}
