// What the timing panel and the config editor ask of the worker.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { describeOutdated, outdatedBuilds } from '../harness/build/outdated.js';
import { provenancePathOf } from '../remarks/origins.js';
import { describeConfigProblem, type Config } from '../harness/config/model.js';
import { loadConfig, parseConfig } from '../harness/config/parse.js';
import { buildPaths, detailsPath, programPaths } from '../harness/paths.js';
import { litMetrics, loadLitTimings } from '../harness/results/lit.js';
import { loadTimings } from '../harness/results/load.js';
import { timingFormats } from '../reports/timing/formats.js';
import { messageOf } from '../support/errors.js';
import { stampOf } from '../support/files.js';
import type { ProgramTimings } from '../timing/model.js';
import { detailOf, overviewOf, summarizeAgainst, type Board } from '../timing/panel-data.js';

/** A config, with the harness's folders beside it, or lit's result files. Paths are absolute. */
export type TimingSource = { config: string } | { lit: string[] };

/** What the user looks at. A name that does not exist falls back on the default. */
export interface TimingPlace {
  source: TimingSource;
  program?: string;
  reference?: string;
  compared?: string;
  /** Of lit's results. */
  metric?: string;
}

export interface RemarkFile {
  path: string;
  /** Changes with the file. */
  stamp: string;
}

interface Loaded {
  programs: ProgramTimings[];
  problems: { program?: string; text: string }[];
  /** With those that a mistake in the config makes unusable. */
  programCount: number;
  metrics?: Board['metrics'];
}

export const timings = {
  parseConfig,

  /** Changes whenever a file behind the place does. Cheap enough to ask every second. */
  async timingStamp(place: TimingPlace): Promise<string> {
    const { source } = place;
    if ('lit' in source) return stampsOf(await withContents(source.lit));
    const { programs = [] } = (await configAt(source.config).catch(() => undefined)) ?? {};
    const root = path.dirname(source.config);
    const results = programs.flatMap((program) => resultFiles(programPaths(root, program).results));
    const remarks = programs
      .filter(({ name }) => name === place.program || programs.length === 1)
      .flatMap((each) => each.builds.map(({ name }) => buildPaths(root, each, name).remarks));
    return stampsOf([source.config, ...results, ...remarks, ...remarks.map(provenancePathOf)]);
  },

  async timingBoard(place: TimingPlace): Promise<Board> {
    const loaded = await load(place);
    const { programs, problems, programCount } = loaded;
    const program = programAt(place, loaded);
    const readable = programs.filter(({ builds }) => builds.length > 0);
    return {
      overview: overviewOf(program ? [] : readable, place.reference),
      detail: program && detailOf(program, place.reference, place.compared),
      metrics: loaded.metrics,
      programCount: programs.length > 0 ? programCount : 0,
      problems: [
        ...problems
          .filter((problem) => !program || problem.program === program.name)
          .map(({ text }) => text),
        ...(await outdatedNotes(place.source, program)),
      ],
    };
  },

  /** What `faros -s` prints for the programs in view. */
  async timingExport(place: TimingPlace, format: 'csv' | 'json'): Promise<string> {
    const loaded = await load(place);
    const program = programAt(place, loaded);
    const chosen = program ? [program] : loaded.programs;
    return timingFormats[format](chosen.map((each) => summarizeAgainst(each, place.reference)));
  },

  async remarkFileOf(config: string, name: string, build: string): Promise<RemarkFile | undefined> {
    const program = (await configAt(config)).programs.find((each) => each.name === name);
    const file = program && buildPaths(path.dirname(config), program, build).remarks;
    return file && existsSync(file) ? { path: file, stamp: stampsOf([file]) } : undefined;
  },
};

async function outdatedNotes(
  source: TimingSource,
  shown: ProgramTimings | undefined,
): Promise<string[]> {
  if ('lit' in source || !shown?.builds.some(({ samples }) => samples.length > 0)) return [];
  const root = path.dirname(source.config);
  const program = (await configAt(source.config)).programs.find(({ name }) => name === shown.name);
  const sentences = program ? describeOutdated(await outdatedBuilds(root, program), program) : [];
  return sentences.map((sentence) => `${sentence} Run builds the new code and times it.`);
}

function programAt(
  place: TimingPlace,
  { programs, programCount }: Loaded,
): ProgramTimings | undefined {
  return programs.find(({ name }) => name === place.program || programCount === 1);
}

async function load({ source, metric }: TimingPlace): Promise<Loaded> {
  try {
    if ('config' in source) return await loadPrograms(await configAt(source.config));
    const stamp = stampsOf(await withContents(source.lit));
    const all = await metricsMemory('', stamp, () => litMetrics(source.lit));
    const chosen = all.find((each) => each === metric) ?? all[0];
    const programs = await litMemory('', `${stamp} ${chosen}`, () =>
      loadLitTimings(source.lit, chosen),
    );
    return { programs, problems: [], programCount: programs.length, metrics: { all, chosen } };
  } catch (error) {
    return { programs: [], problems: [{ text: messageOf(error) }], programCount: 0 };
  }
}

async function loadPrograms(config: Config): Promise<Loaded> {
  const root = path.dirname(config.path);
  const problems: Loaded['problems'] = config.problems
    .filter(({ severity }) => severity === 'error')
    .map((problem) => ({ text: describeConfigProblem(path.basename(config.path), problem) }));
  const programs: ProgramTimings[] = [];
  for (const program of config.programs) {
    const { name, unit, better } = program;
    const { results } = programPaths(root, program);
    const stamp = stampsOf([config.path, ...resultFiles(results)]);
    try {
      programs.push(await resultsMemory(name, stamp, () => loadTimings(root, program)));
    } catch (error) {
      problems.push({ program: name, text: messageOf(error) });
      programs.push({ name, unit, better, builds: [], warnings: [] });
    }
  }
  return { programs, problems, programCount: programs.length + config.broken.length };
}

const resultFiles = (results: string): string[] => [results, detailsPath(results)];

async function configAt(file: string): Promise<Config> {
  return configMemory('', stampsOf([file]), () => loadConfig(file));
}

async function withContents(paths: string[]): Promise<string[]> {
  const inside = async (folder: string): Promise<string[]> =>
    (await readdir(folder).catch(() => [])).map((name) => path.join(folder, name));
  return [...paths, ...(await Promise.all(paths.map(inside))).flat()];
}

const stampsOf = (files: string[]): string =>
  files.map((file) => `${file} ${stampOf(file)}`).join('\n');

/** Reading all results again for each sample would take time from the program that is being timed. */
function memory<Value>(): (key: string, stamp: string, read: () => Value) => Value {
  const known = new Map<string, { stamp: string; value: Value }>();
  return (key, stamp, read) => {
    const last = known.get(key);
    const entry = last?.stamp === stamp ? last : { stamp, value: read() };
    known.set(key, entry);
    return entry.value;
  };
}

const configMemory = memory<Promise<Config>>();
const resultsMemory = memory<Promise<ProgramTimings>>();
const metricsMemory = memory<Promise<string[]>>();
const litMemory = memory<Promise<ProgramTimings[]>>();
