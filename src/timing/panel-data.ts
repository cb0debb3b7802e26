// What the timing panel shows: all programs at a glance, and one of them in full.
import { geometricMean, mean } from 'simple-statistics';
import { groupBy, unique } from '../support/collections.js';
import { plural } from '../support/text.js';
import type { Better, BuildFacts, BuildTimings, ProgramTimings } from './model.js';
import { summarize, type BuildSummary, type ProgramSummary } from './summary.js';
import {
  valuesOf,
  type Verdict,
  type VerdictKind,
  verdictSince,
  type Direction,
} from './verdict.js';

/** A build against its program's reference, or the only build that has samples. */
export interface Comparison extends Pick<
  BuildSummary,
  'mean' | 'slowdown' | 'interval' | 'verdict'
> {
  program: string;
  build: string;
  unit: string;
  reference?: { name: string; mean: number };
}

export interface Overview {
  headline: string;
  /** The phrases of the headline that count clear differences. */
  differences: { text: string; direction: Direction }[];
  notes: string[];
  rows: Comparison[];
  /** The programs without samples. */
  notRun: string[];
  /** The builds that every program with samples has. */
  references: string[];
  reference?: string;
}

export interface EarlierResult {
  build: string;
  replacedAt: string;
  facts: BuildFacts;
  runs: number;
  mean: number;
  /** Of the build as it is now against this. Absent if the two were not run alike. */
  verdict?: Verdict;
  isRunAlike: boolean;
}

export interface Detail extends ProgramSummary {
  /** All builds in the config's order, which does not change as samples arrive. */
  buildNames: string[];
  /** The build that the headline and the changed loops are about. */
  compared?: string;
  /** Newest first. */
  earlier: EarlierResult[];
}

export interface Board {
  overview: Overview;
  /** Of the program that was asked for, or of the only one. */
  detail?: Detail;
  programCount: number;
  /** What could not be read, as sentences. */
  problems: string[];
  /** Of lit's results: what they measured, and which of that the samples are. */
  metrics?: { all: string[]; chosen: string | undefined };
}

/** The default is the first build and not the best, so that sides never swap during a run. */
export function summarizeAgainst(program: ProgramTimings, wanted?: string): ProgramSummary {
  const names = program.builds.filter(({ samples }) => samples.length > 0).map(({ name }) => name);
  return summarize(program, names.find((name) => name === wanted) ?? names[0]);
}

export function overviewOf(programs: ProgramTimings[], wanted?: string): Overview {
  const summaries = programs.map((program) => summarizeAgainst(program, wanted));
  const rows = summaries.flatMap(comparisonsOf);
  const [first = [], ...others] = programs
    .filter(({ builds }) => builds.some(({ samples }) => samples.length > 0))
    .map(({ builds }) => builds.map(({ name }) => name));
  const references = first.filter((name) => others.every((names) => names.includes(name)));
  return {
    ...wordsOf(rows),
    differences: differencesIn(rows),
    rows,
    notRun: summaries.filter(({ builds }) => builds.length === 0).map(({ name }) => name),
    references,
    reference: references.find((name) => name === wanted) ?? references[0],
  };
}

function comparisonsOf({ name: program, unit, builds, reference }: ProgramSummary): Comparison[] {
  const base = builds.find(({ name }) => name === reference);
  if (!base) return [];
  if (builds.length === 1) return [{ program, unit, build: base.name, mean: base.mean }];
  return builds
    .filter((build) => build !== base)
    .map(({ name: build, mean, slowdown, interval, verdict }) => ({
      ...{ program, unit, build, mean, slowdown, interval, verdict },
      reference: { name: base.name, mean: base.mean },
    }));
}

const counted: Record<VerdictKind, string> = {
  slower: 'slower',
  faster: 'faster',
  'no-clear-difference': 'with no clear difference',
  'too-few-samples': 'with too few samples to tell',
  'no-ratio': 'with no ratio',
  'same-code': 'with the same code',
  'no-openmp': 'with no OpenMP',
};

function byPair(rows: Comparison[]): Map<string, Comparison[]> {
  const compared = rows.filter(({ reference }) => reference);
  return groupBy(compared, ({ build, reference }) => `${build} against ${reference?.name}`);
}

function countsOf(rows: Comparison[], kinds: VerdictKind[]): string {
  const counts = kinds.flatMap((kind) => {
    const { length } = rows.filter(({ verdict }) => verdict?.kind === kind);
    return length > 0 ? plural(length, counted[kind], counted[kind]) : [];
  });
  return counts.join(', ');
}

function differencesIn(rows: Comparison[]): Overview['differences'] {
  return (['slower', 'faster'] as const)
    .map((direction) => ({ text: countsOf(rows, [direction]), direction }))
    .filter(({ text }) => text !== '');
}

/** The clear differences lead, if there are any. */
function wordsOf(rows: Comparison[]): Pick<Overview, 'headline' | 'notes'> {
  const clear = countsOf(rows, ['slower', 'faster']);
  const unclear = countsOf(rows, [
    'same-code',
    'no-openmp',
    'no-clear-difference',
    'too-few-samples',
    'no-ratio',
  ]);
  if (!clear && !unclear)
    return { headline: `${plural(rows.length, 'program')}, with one build each`, notes: [] };
  const [pair, ...others] = byPair(rows).keys();
  const [reference, ...otherReferences] = unique(rows.flatMap((row) => row.reference?.name ?? []));
  const against = otherReferences.length === 0 ? reference : "each program's reference";
  return {
    headline: `${others.length === 0 ? pair : `Against ${against}`}: ${clear || unclear}`,
    notes: [...(clear && unclear ? [`${unclear}.`] : []), ...geometricMeans(rows)],
  };
}

function geometricMeans(rows: Comparison[]): string[] {
  const means = [...byPair(rows)].flatMap(([pair, same], _, all) => {
    const ratios = same.flatMap(({ slowdown }) => slowdown ?? []);
    if (ratios.length < 2) return [];
    const figure = `${geometricMean(ratios).toFixed(3)} over ${plural(ratios.length, 'program')}`;
    return all.length === 1 ? figure : `${pair} ${figure}`;
  });
  return means.length > 0 ? [`Geometric mean of the slowdowns: ${means.join('; ')}.`] : [];
}

export function detailOf(program: ProgramTimings, reference?: string, compared?: string): Detail {
  const summary = summarizeAgainst(program, reference);
  const buildNames = program.builds.map(({ name }) => name);
  const others = unique([...summary.builds.map(({ name }) => name), ...buildNames]).filter(
    (name) => name !== (summary.reference ?? buildNames[0]),
  );
  return {
    ...summary,
    warnings: unique([...summary.warnings, ...twinsOf(summary)]),
    buildNames,
    compared: others.find((name) => name === compared) ?? others[0],
    earlier: program.builds
      .flatMap((build) => earlierResultsOf(build, program.better))
      .sort((a, b) => Date.parse(b.replacedAt) - Date.parse(a.replacedAt)),
  };
}

function twinsOf({ builds }: ProgramSummary): string[] {
  const known = builds.filter(({ facts }) => facts.executableHash !== undefined);
  return (
    [...groupBy(known, ({ facts }) => `${facts.executableHash} ${facts.librariesHash}`).values()]
      // The verdict says it of a pair that has the reference.
      .filter((same) => same.length > 1 && !same.some(({ sameness }) => sameness?.isSameCode))
      .map((same) =>
        same
          .map(({ name }) => name)
          .sort()
          .join(' and '),
      )
      .map((names) => `${names} are the same executable: any difference between them is noise.`)
  );
}

function earlierResultsOf(build: BuildTimings, better: Better): EarlierResult[] {
  return build.history
    .filter(({ samples }) => samples.length > 0)
    .map(({ facts, samples, replacedAt }) => {
      const isRunAlike = (['command', 'measure', 'threads'] as const).every(
        (key) => !(key in facts && key in build.facts) || facts[key] === build.facts[key],
      );
      const isComparable = isRunAlike && build.samples.length > 0;
      return {
        ...{ build: build.name, replacedAt, facts, isRunAlike },
        runs: samples.length,
        mean: mean(valuesOf(samples)),
        verdict: isComparable ? verdictSince(build.samples, samples, better) : undefined,
      };
    });
}
