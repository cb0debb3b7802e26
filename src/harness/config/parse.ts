import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { YAMLException } from 'js-yaml';
import type * as z from 'zod';
import { UserError, messageOf, whyUnreadable } from '../../support/errors.js';
import { decodeText, splitLines } from '../../support/text.js';
import { checkProgram, checkTyped, type Issue } from './checks.js';
import type { Config, ConfigProblem, Program } from './model.js';
import { programSchema, tagsSchema } from './schema.js';
import { isMap, readLooseYaml, type LooseYaml } from './yaml.js';

/** Reads a config file. Only a file that cannot be read at all throws; see `problems` for the rest. */
export async function loadConfig(file: string): Promise<Config> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new UserError(`Cannot read the config ${file}: ${whyUnreadable(error)}.`);
  });
  const { text, encoding } = decodeText(bytes);
  // A guessed letter in a command or a path would name another file. In a comment it does no harm.
  const isGuess = encoding === 'latin1' && /[\x80-\xff]/.test(text.replace(/^\s*#.*/gm, ''));
  if (encoding === 'utf32' || isGuess) {
    throw new UserError(`The config ${file} is not in UTF-8. Save it as UTF-8.`);
  }
  return parseConfig(encoding === 'latin1' ? text.replace(/[\x80-\x9f]/g, '?') : text, file);
}

/** Gives the programs that are right, and says what is wrong with the others. */
export function parseConfig(text: string, file: string): Config {
  const config: Config = { path: path.resolve(file), programs: [], broken: [], problems: [] };
  const pasted = pastedProblem(text);
  if (pasted) return { ...config, problems: [pasted] };
  let document: LooseYaml;
  try {
    document = readLooseYaml(text);
  } catch (error) {
    return { ...config, problems: [syntaxProblem(error)] };
  }
  const entries = Object.entries(isMap(document.value) ? document.value : {})
    .filter(([name]) => !/^\.\w[^/\\]*$/.test(name))
    .sort(([a], [b]) => document.locate([a]).line - document.locate([b]).line);
  if (entries.length === 0) {
    const message =
      'Expected programs: a name for each, with build_dir, build, copy, bin and run below it.';
    config.problems.push({ line: 1, column: 1, key: '', message, severity: 'error' });
  }
  for (const [name, typed] of entries) addProgram(config, document, name, typed);
  config.problems.sort((a, b) => a.line - b.line || a.column - b.column);
  return config;
}

/** What copying from a web page brings along. YAML's own complaints would point elsewhere. */
const PASTED: [RegExp, string][] = [
  [
    /(?<=^ *(?:- ?)?(?:[\w.+-]+ ?: *)?)\u00a0/,
    'This is a no-break space, which YAML takes for a letter. Replace each with a plain space.',
  ],
  [/^```/, 'This is the fence of a Markdown code block. Delete both fences.'],
];

function pastedProblem(text: string): ConfigProblem | undefined {
  for (const [index, line] of splitLines(text).entries()) {
    for (const [pattern, message] of PASTED) {
      const column = line.search(pattern) + 1;
      if (column > 0) return { line: index + 1, column, key: '', message, severity: 'error' };
    }
  }
  return undefined;
}

function syntaxProblem(error: unknown): ConfigProblem {
  const { mark, reason } =
    error instanceof YAMLException ? error : { mark: undefined, reason: messageOf(error) };
  const hint = /escape|hexadecimal/.test(reason)
    ? ' Put text with backslashes in single quotes.'
    : '';
  return {
    line: (mark?.line ?? 0) + 1,
    column: (mark?.column ?? 0) + 1,
    key: '',
    message: `Not valid YAML: ${reason}.${hint}`,
    severity: 'error',
  };
}

function addProgram(config: Config, document: LooseYaml, name: string, typed: unknown): void {
  const { data, error } = programSchema.safeParse(typed);
  const program = data && toProgram(data, name, config.path, document);
  const issues: Issue[] = [
    ...(error?.issues.map((issue) => schemaIssue(issue, typed)) ?? []),
    ...checkTyped(name, typed),
    ...(program ? checkProgram(program) : []),
    ...document.repeated
      .filter(([first]) => first === name)
      .map((keys): Issue => ({
        path: keys.slice(1),
        message: 'This key is given twice. Only this one counts.',
        severity: 'warning',
      })),
  ];
  for (const { path: keys, message, severity } of issues) {
    const key = [name, ...keys].filter((part) => typeof part === 'string').join('.');
    config.problems.push({
      ...document.locate([name, ...keys]),
      key,
      message,
      severity,
      program: name,
    });
  }
  if (program && issues.every(({ severity }) => severity !== 'error'))
    config.programs.push(program);
  else
    config.broken.push({
      name,
      tags: (isMap(typed) && tagsSchema.safeParse(typed.tags).data) || [],
    });
}

function schemaIssue({ path: keys, message }: z.core.$ZodIssue, typed: unknown): Issue {
  const isMissing = isMap(typed) && keys.length === 1 && !(String(keys[0]) in typed);
  const missing = isMissing ? `The key ${String(keys[0])} is missing. ` : '';
  return { path: keys, message: missing + message, severity: 'error' };
}

function toProgram(
  data: z.output<typeof programSchema>,
  name: string,
  configPath: string,
  { locate }: LooseYaml,
): Program {
  // An object lists keys such as `2` and `16` first, whatever order they were typed in.
  const builds = Object.entries(data.build ?? { default: [] })
    .map(([build, commands]) => ({ name: build, commands, ...locate([name, 'build', build]) }))
    .sort((a, b) => a.line - b.line || a.column - b.column)
    .map(({ column, ...build }) => build);
  return {
    name,
    line: locate([name]).line,
    configPath,
    fetch: data.fetch ?? [],
    tags: data.tags ?? [],
    buildDir: data.build_dir,
    ...(data.output_dir && { outputDir: data.output_dir }),
    builds,
    clean: data.clean ?? [],
    copy: data.copy,
    bin: data.bin,
    run: data.run,
    input: data.input ?? '',
    measure: data.measure || undefined,
    ...(data.ignore && { ignore: data.ignore }),
    unit: data.unit ?? 's',
    better: data.better ?? 'lower',
    warmup: data.warmup ?? 0,
    timeout: data.timeout ?? undefined,
    threads: [...new Set(data.threads)],
    slurm: { ...data.slurm, options: data.slurm?.options ?? [] },
  };
}
