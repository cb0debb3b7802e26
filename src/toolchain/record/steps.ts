// Turns the calls that the preloaded library noted into a build's steps.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { split } from 'shlex';
import { stampOf } from '../../support/files.js';
import { isCompilerProbe } from '../build/products.js';
import { latestSteps, toolSchema, type Step } from './model.js';
import {
  compileOnly,
  groupsOf,
  isInput,
  outputIn,
  overridden,
  sourcesIn,
  wordsOf,
} from './words.js';

type Call = Pick<Step, 'tool' | 'program' | 'directory' | 'arguments' | 'env'>;

/** The steps noted in `folder`, without preprocessor runs and a build system's probes. */
export function stepsIn(folder: string): Step[] {
  const calls = readdirSync(folder)
    .filter((name) => name.endsWith('.call'))
    .sort()
    .flatMap((name) => parseCall(readFileSync(path.join(folder, name), 'utf8')) ?? [])
    .filter(({ directory }) => !isCompilerProbe(directory));
  const preprocessed = new Map<string, Call>();
  const steps = calls.flatMap((call) =>
    call.tool === 'ar' ? archiveOf(call) : driverSteps(call, preprocessed),
  );
  return latestSteps(steps).map((step) => ({ ...step, stamp: stampOf(step.output) }));
}

function parseCall(text: string): Call | undefined {
  const fields = text.split('\0');
  const field = (letter: string): string =>
    fields.find((each) => each[0] === letter)?.slice(1) ?? '';
  const tool = toolSchema.safeParse(field('k')).data;
  if (!tool || !fields.includes('z')) return undefined;
  const words: string[] = [];
  const variables: Record<string, string> = {};
  for (const each of fields) {
    const value = each.slice(1);
    const equals = value.indexOf('=');
    if (each[0] === 'a') words.push(value);
    else if (each[0] === 'r') words.push(...responseWords(value, words.pop() ?? ''));
    else if (each[0] === 'e') variables[value.slice(0, equals)] = value.slice(equals + 1);
  }
  const { CCC_OVERRIDE_OPTIONS: edits = '', ...env } = variables;
  const directory = field('d');
  const program = path.resolve(directory, field('x'));
  return {
    tool,
    program,
    directory,
    env,
    arguments: tool === 'clang' ? overridden(words, edits) : words,
  };
}

function responseWords(text: string, word: string): string[] {
  try {
    return split(text);
  } catch {
    return [word];
  }
}

function archiveOf(call: Call): Step[] {
  const words = call.arguments.filter(
    (word, at, all) => !word.startsWith('--') && all[at - 1] !== '--plugin',
  );
  const [operation = '', ...rest] = words;
  const [archive, ...members] = rest.filter((word) => !word.startsWith('-'));
  if (!/[rq]/.test(operation) || archive === undefined) return [];
  const resolve = (file: string): string => path.resolve(call.directory, file);
  return [{ ...call, kind: 'archive', arguments: members.map(resolve), output: resolve(archive) }];
}

const makesNoCode =
  /^(?:-MM?|-fsyntax-only|-###|--version|--help|--?print-.*|-dump(?:machine|\w*version|specs))$/;
const recordingFlag = /^(?:--(?:start|end)-no-unused-arguments|-gen-cdb-fragment-path)$/;

function driverSteps(call: Call, preprocessed: Map<string, Call>): Step[] {
  const resolve = (file: string): string => path.resolve(call.directory, file);
  const all = groupsOf(call.arguments).filter(([word]) => !recordingFlag.test(word));
  const named = all.map(outputIn).findLast((output) => output !== undefined);
  const groups = all.filter((group) => outputIn(group) === undefined);
  const has = (flag: string): boolean => groups.some(([word]) => word === flag);
  if (has('-E')) {
    const words = wordsOf(groups.filter(([word]) => word !== '-E'));
    if (named) preprocessed.set(resolve(named), { ...call, arguments: ['-c', ...words] });
    return [];
  }
  const isProbe = named === '-' || named === '/dev/null' || has('-');
  if (isProbe || groups.some(([word]) => makesNoCode.test(word)) || !groups.some(isInput))
    return [];
  const sources = sourcesIn(groups);
  if (!has('-c') && !has('-S')) {
    if (sources.some(([source]) => !existsSync(resolve(source)))) return [];
    return [
      { ...call, kind: 'link', arguments: wordsOf(groups), output: resolve(named ?? 'a.out') },
    ];
  }
  return sources.flatMap((source): Step[] => {
    const [file] = source;
    if (!existsSync(resolve(file))) return [];
    const output = resolve(named ?? `${path.parse(file).name}.${has('-S') ? 's' : 'o'}`);
    // For Fortran, CMake's Ninja files preprocess each source first, and compile the result.
    const first = /-pp\.\w+$/.test(file) ? preprocessed.get(resolve(file)) : undefined;
    const alone = { ...call, arguments: wordsOf(compileOnly(groups, source)) };
    return [{ ...(first ?? alone), kind: 'compile', output }];
  });
}

/** Each source's compile, those that a link does on its way among them. */
export function compilesIn(step: Step): (Step & { source: string })[] {
  if (step.kind === 'archive') return [];
  const groups = groupsOf(step.arguments);
  return sourcesIn(groups).map((group) => {
    const [source] = group;
    if (step.kind === 'compile') return { ...step, source };
    const output = `${step.output}-${path.parse(source).name}.o`;
    const words = wordsOf(compileOnly(groups, group));
    return { ...step, kind: 'compile', arguments: words, output, stamp: undefined, source };
  });
}
