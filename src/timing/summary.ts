import { max, mean } from 'simple-statistics';
import { groupBy } from '../support/collections.js';
import { describeDoubt, doubtsOf, threadCountsOf, type Doubt } from './doubts.js';
import type { Better, BuildFacts, BuildTimings, ProgramTimings, Sample } from './model.js';
import { samenessOf, type Sameness } from './sameness.js';
import { scalingOf, type ScalingPoint } from './scaling.js';
import { describeValues, type Description, type Interval } from './statistics.js';
import { qualified, slowdownOf, valuesOf, verdictOf, type Verdict } from './verdict.js';

export interface BuildSummary extends Description {
  name: string;
  /** How many times worse the mean is than the reference's. Absent if a mean is not positive. */
  slowdown?: number;
  /** Of the slowdown. Like the verdict, absent for the reference itself. */
  interval?: Interval;
  verdict?: Verdict;
  /** With the reference. */
  sameness?: Sameness;
  /** The OpenMP threads of its samples. Absent without OpenMP, or if they are unknown or differ. */
  threads?: number;
  /** The mean over the runs. */
  cpuSeconds?: number;
  /** The largest over the runs. */
  peakBytes?: number;
  scaling: ScalingPoint[];
  facts: BuildFacts;
  samples: Sample[];
  scalingSamples: Sample[];
}

export interface ProgramSummary {
  name: string;
  unit: string;
  better: Better;
  /** The build that the others are compared with. Absent if nothing was run. */
  reference?: string;
  /** Those with samples, best mean first. */
  builds: BuildSummary[];
  /** The names of the builds without samples. */
  notRun: string[];
  doubts: Doubt[];
  /** What was left out in reading, and the doubts, as sentences. */
  warnings: string[];
}

/** Ranks a program's builds, and compares each with the named one, or else with the best. */
export function summarize(program: ProgramTimings, referenceName?: string): ProgramSummary {
  const { name, unit, better } = program;
  const rank = ({ samples }: BuildTimings): number =>
    mean(valuesOf(samples)) * (better === 'lower' ? 1 : -1);
  const ranked = program.builds
    .filter(({ samples }) => samples.length > 0)
    .sort((a, b) => rank(a) - rank(b));
  const reference = ranked.find((build) => build.name === referenceName) ?? ranked[0];
  const doubts = doubtsOf(ranked, reference);
  return {
    name,
    unit,
    better,
    reference: reference?.name,
    builds: reference ? ranked.map((build) => summarizeBuild(build, reference, better)) : [],
    notRun: program.builds.filter((build) => !ranked.includes(build)).map((build) => build.name),
    doubts,
    warnings: [...program.warnings, ...doubts.map(describeDoubt)],
  };
}

function summarizeBuild(
  build: BuildTimings,
  reference: BuildTimings,
  better: Better,
): BuildSummary {
  const { name, facts, samples, scalingSamples } = build;
  const slowdown = slowdownOf(samples, reference.samples, better);
  const cpu = samples.flatMap(({ cpuSeconds }) => cpuSeconds ?? []);
  const memory = samples.flatMap(({ peakBytes }) => peakBytes ?? []);
  const sameness =
    build === reference
      ? undefined
      : samenessOf(
          { name: reference.name, code: reference.facts.code },
          { name, code: facts.code },
        );
  const [threads, ...otherCounts] = threadCountsOf(build);
  return {
    name,
    ...describeValues(valuesOf(samples)),
    slowdown: slowdown?.ratio,
    interval: build === reference ? undefined : slowdown?.interval,
    verdict:
      build === reference ? undefined : qualified(verdictOf(build, reference, better), sameness),
    sameness,
    threads: otherCounts.length === 0 ? threads : undefined,
    cpuSeconds: cpu.length > 0 ? mean(cpu) : undefined,
    peakBytes: memory.length > 0 ? max(memory) : undefined,
    scaling: scalingOf(build, better),
    facts,
    samples,
    scalingSamples,
  };
}

/** Such as `omp ran with 4 OpenMP threads`, once for each count. */
export function threadNotes(builds: BuildSummary[]): string[] {
  return [...groupBy(builds, ({ threads }) => threads)].flatMap(([threads, same]) => {
    if (threads === undefined) return [];
    const names = same.map(({ name }) => name).join(', ');
    return `${names} ran with ${threads} OpenMP ${threads === 1 ? 'thread' : 'threads'}`;
  });
}
