// What in the way that samples were taken weakens a verdict.
import { median } from 'simple-statistics';
import { unique } from '../support/collections.js';
import type { BuildTimings, Sample } from './model.js';
import { FEWEST_SAMPLES } from './statistics.js';

export type Doubt =
  | { kind: 'mixed-hosts'; hosts: string[] }
  | { kind: 'mixed-threads'; build: string; counts: number[] }
  | { kind: 'waiting'; build: string; wallSeconds: number; cpuSeconds: number }
  | { kind: 'not-interleaved'; builds: string[]; reference: string };

/** CPU time comes in steps of 10 ms, so short runs tell nothing. */
const LEAST_WALL_SECONDS = 0.2;
const MOST_WALL_PER_CPU = 2;

export function doubtsOf(builds: BuildTimings[], reference: BuildTimings | undefined): Doubt[] {
  const doubts: Doubt[] = [];
  const hosts = unique(builds.flatMap(({ samples }) => samples.flatMap(({ host }) => host ?? [])));
  if (hosts.length > 1) doubts.push({ kind: 'mixed-hosts', hosts });
  for (const build of builds) {
    const counts = threadCountsOf(build);
    if (counts.length > 1) doubts.push({ kind: 'mixed-threads', build: build.name, counts });
    doubts.push(...waitingOf(build));
  }
  if (!reference) return doubts;
  const apart = builds
    .filter((build) => build !== reference && wereTakenApart(build.samples, reference.samples))
    .map(({ name }) => name);
  if (apart.length > 0)
    doubts.push({ kind: 'not-interleaved', builds: apart, reference: reference.name });
  return doubts;
}

/** The thread counts that a build's samples were offered, if it has the OpenMP to use them. */
export function threadCountsOf({ facts, samples }: BuildTimings): number[] {
  if (facts.code?.openmp !== 'present') return [];
  return unique(samples.flatMap(({ offeredThreads }) => offeredThreads ?? []));
}

function waitingOf({ name, samples }: BuildTimings): Doubt[] {
  const timed = samples.flatMap(({ wallSeconds: wall, cpuSeconds: cpu }) =>
    wall === undefined || cpu === undefined ? [] : { wall, cpu },
  );
  if (timed.length === 0) return [];
  const wallSeconds = median(timed.map(({ wall }) => wall));
  const cpuSeconds = median(timed.map(({ cpu }) => cpu));
  const isWaiting =
    wallSeconds >= LEAST_WALL_SECONDS && wallSeconds > MOST_WALL_PER_CPU * cpuSeconds;
  return isWaiting ? [{ kind: 'waiting', build: name, wallSeconds, cpuSeconds }] : [];
}

/** Whether, in the order taken, under half of the samples stand next to one of the other build. */
function wereTakenApart(a: Sample[], b: Sample[]): boolean {
  // Imported results have no time, and their order is only that of their files.
  const sides = [a, b].map((samples, side) =>
    samples.flatMap(({ order, finishedAt }) =>
      order === undefined || finishedAt === undefined ? [] : { order, side },
    ),
  );
  if (sides.some(({ length }) => length < FEWEST_SAMPLES)) return false;
  const taken = sides.flat().sort((x, y) => x.order - y.order);
  const paired = taken.filter(({ side }, index) =>
    [taken[index - 1], taken[index + 1]].some((next) => next && next.side !== side),
  );
  return paired.length < taken.length / 2;
}

export function describeDoubt(doubt: Doubt): string {
  switch (doubt.kind) {
    case 'mixed-hosts':
      return `The samples come from different machines: ${doubt.hosts.join(', ')}.`;
    case 'mixed-threads':
      return `The samples of ${doubt.build} were taken with different thread counts: ${doubt.counts.join(', ')}. Set threads in the config.`;
    case 'waiting':
      return `A run of ${doubt.build} takes ${doubt.wallSeconds.toFixed(2)} s, but only ${doubt.cpuSeconds.toFixed(2)} s of CPU time. The machine is busy, or the program waits for input, a device or other processes, so its times say little about its code.`;
    case 'not-interleaved':
      return `The samples of ${doubt.builds.join(', ')} were not interleaved with those of ${doubt.reference}, so a change in the machine's load would look like a difference. Take more samples of all builds together.`;
  }
}
