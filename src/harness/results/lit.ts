// What `llvm-lit -o FILE` writes for LLVM's test-suite: a test is a program, and a file is a build.
import { readFile, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { getOrAdd, unique } from '../../support/collections.js';
import { UserError, whyUnreadable } from '../../support/errors.js';
import { nearestName } from '../../support/nearest.js';
import { compareText, decodeText } from '../../support/text.js';
import type { BuildFacts, ProgramTimings } from '../../timing/model.js';
import { emptyBuild } from './load.js';

const testSchema = z.object({
  name: z.string(),
  code: z.string().default('PASS'),
  elapsed: z.number().nullish(),
  metrics: z.record(z.string(), z.unknown()).default({}),
});
type Test = z.infer<typeof testSchema>;

interface LitBuild {
  name: string;
  /** Of all its runs. */
  tests: Test[];
}

/** Stands between the files of two builds, as in the test-suite's compare.py. */
const SEPARATOR = 'vs';
const DEFAULT_METRICS = ['exec_time', 'compile_time'];
const PASSED = ['PASS', 'FLAKYPASS', 'XPASS', 'FIXED'];

/**
 * Reads lit's result files, with the builds in the order given. Each file is a build. So is a
 * folder, or the files between two `vs`, and then each file is one run. The samples are `metric`:
 * by default `exec_time`, or `compile_time` if nothing was run.
 */
export async function loadLitTimings(files: string[], metric?: string): Promise<ProgramTimings[]> {
  const groups = groupFiles(files);
  const names = distinctNames(groups);
  const builds: LitBuild[] = [];
  for (const [index, group] of groups.entries()) {
    const runs = (await Promise.all(group.map(filesOf))).flat();
    builds.push({
      name: names[index] ?? '',
      tests: (await Promise.all(runs.map(readTests))).flat(),
    });
  }
  const chosen = chooseMetric(builds, metric);
  const programs = new Map<string, ProgramTimings>();
  const shortNames = shortNamesOf(builds);
  for (const [index, { name: buildName, tests }] of builds.entries()) {
    for (const test of tests) {
      const value = numberOf(test, chosen);
      const hasFailed = !PASSED.includes(test.code);
      if (hasFailed ? test.code === 'UNSUPPORTED' : value === undefined) continue;
      const program = getOrAdd(programs, test.name, (): ProgramTimings => ({
        name: shortNames.get(test.name) ?? test.name,
        unit: unitOf(chosen, test.name),
        better: chosen === 'score' ? 'higher' : 'lower',
        builds: names.map(emptyBuild),
        warnings: [],
      }));
      const build = program.builds[index];
      if (build && !hasFailed && value !== undefined) {
        build.samples.push({ value });
        build.facts = factsOf(test, chosen);
      } else
        program.warnings.push(`Left out a run of ${buildName} that lit reports as ${test.code}.`);
    }
  }
  return [...programs.values()].sort((a, b) => compareText(a.name, b.name));
}

/** The metrics that the files hold as numbers, with the default first. */
export async function litMetrics(files: string[]): Promise<string[]> {
  const runs = (await Promise.all(groupFiles(files).flat().map(filesOf))).flat();
  const known = metricsOf((await Promise.all(runs.map(readTests))).flat()).sort(compareText);
  return unique([...DEFAULT_METRICS.filter((metric) => known.includes(metric)), ...known]);
}

function groupFiles(files: string[]): string[][] {
  const groups: string[][] = [[]];
  for (const file of files) {
    if (file === SEPARATOR) groups.push([]);
    else groups.at(-1)?.push(file);
  }
  if (groups.some((group) => group.length === 0))
    throw new UserError(
      `Name lit's result files, with at least one on each side of a ${SEPARATOR}.`,
    );
  return groups.length > 1 ? groups : files.map((file) => [file]);
}

/** By file name where that tells the builds apart, else by folder, else by number. */
function distinctNames(groups: string[][]): string[] {
  const stemOf = (file: string): string => path.basename(file).replace(/\.json$/i, '');
  const common = (names: string[]): string => {
    const [first = ''] = names;
    if (unique(names).length === 1) return first;
    const stems = unique(names.map((name) => name.replace(/[-_.]?\d+$/, '')));
    return (stems.length === 1 && stems[0]) || first;
  };
  const named = (read: (file: string) => string): string[] =>
    groups.map((group) => common(group.map((file) => read(path.resolve(file)))));
  const folderOf = (file: string): string => path.basename(path.dirname(file));
  const choices = [stemOf, folderOf, (file: string) => `${folderOf(file)}/${stemOf(file)}`];
  return (
    choices.map(named).find((names) => unique(names).length === groups.length) ??
    named(stemOf).map((name, index) => `${name} (${index + 1})`)
  );
}

async function filesOf(given: string): Promise<string[]> {
  if (!(await stat(given).catch(() => undefined))?.isDirectory()) return [given];
  const names = (await readdir(given)).filter((name) => /\.json$/i.test(name)).sort(compareText);
  if (names.length === 0) throw new UserError(`${given} holds no .json file.`);
  return names.map((name) => path.join(given, name));
}

async function readTests(file: string): Promise<Test[]> {
  let json: unknown;
  try {
    // Python writes NaN and Infinity bare, which is no JSON.
    const { text } = decodeText(await readFile(file));
    json = JSON.parse(text.replace(/(?<=^\s*"[^"\n]*": )(?:NaN|-?Infinity)(?=,?\r?$)/gm, 'null'));
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${whyUnreadable(error)}.`);
  }
  const { data, error } = z.object({ tests: z.array(testSchema) }).safeParse(json);
  if (data) return data.tests;
  const key = error.issues[0]?.path.join('.') || 'tests';
  throw new UserError(`${file} is not what llvm-lit -o writes: ${key} is missing or wrong.`);
}

function numberOf({ metrics, elapsed }: Test, metric: string): number | undefined {
  const value = metric === 'elapsed' ? elapsed : metrics[metric];
  return typeof value === 'number' ? value : undefined;
}

function metricsOf(tests: Test[]): string[] {
  return unique(
    tests.flatMap((test) =>
      [...Object.keys(test.metrics), 'elapsed'].filter((key) => numberOf(test, key) !== undefined),
    ),
  );
}

function chooseMetric(builds: LitBuild[], wanted: string | undefined): string {
  const known = metricsOf(builds.flatMap((build) => build.tests));
  const wishes = wanted === undefined ? DEFAULT_METRICS : [wanted];
  const found = wishes.find((metric) => known.includes(metric));
  if (found !== undefined) return found;
  const nearest = nearestName(wishes[0] ?? '', known);
  const hint = nearest === undefined ? '' : ` Try --metric ${nearest}.`;
  throw new UserError(`No test in these files has the metric ${wishes.join(' or ')}.${hint}`);
}

/** `test-suite :: SingleSource/x.test` is `SingleSource/x`, unless another suite has that too. */
function shortNamesOf(builds: LitBuild[]): Map<string, string> {
  const names = unique(builds.flatMap(({ tests }) => tests.map(({ name }) => name)));
  const short = names.map((name) => name.replace(/^.*? :: /, '').replace(/\.test(?=$|:)/, ''));
  const isDistinct = unique(short).length === names.length;
  return new Map(names.map((name, index) => [name, (isDistinct && short[index]) || name]));
}

function unitOf(metric: string, test: string): string {
  // A microbenchmark's time is in whichever unit its source chose, and lit does not say which.
  if (metric === 'exec_time' && test.includes('.test:')) return 'time units';
  if (/_time$|^elapsed$/.test(metric)) return 's';
  return /^size\b/.test(metric) ? 'B' : metric;
}

function factsOf(test: Test, metric: string): BuildFacts {
  const { hash } = test.metrics;
  return {
    metric,
    executableHash: typeof hash === 'string' ? hash : undefined,
    executableBytes: numberOf(test, 'size'),
    textBytes: numberOf(test, 'size..text') ?? numberOf(test, 'size.__text'),
    compileSeconds: numberOf(test, 'compile_time'),
  };
}
