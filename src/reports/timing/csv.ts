import { stringify } from 'csv-stringify/sync';
import type { BuildSummary, ProgramSummary } from '../../timing/summary.js';
import { escapeCell } from '../../support/escape.js';

type Read = (build: BuildSummary, program: ProgramSummary) => string | number | undefined;

export type CsvColumns = Record<string, Read>;

export const timingColumns: CsvColumns = {
  program: (_, program) => program.name,
  build: (build) => build.name,
  unit: (_, program) => program.unit,
  runs: (build) => build.runs,
  mean: (build) => build.mean,
  median: (build) => build.median,
  min: (build) => build.min,
  max: (build) => build.max,
  deviation: (build) => build.deviation,
  outliers: (build) => build.outliers.length,
  reference: (_, program) => program.reference,
  slowdown: (build) => build.slowdown,
  slowdown_low: (build) => build.interval?.low,
  slowdown_high: (build) => build.interval?.high,
  verdict: (build) => build.verdict?.kind,
  cpu_seconds: (build) => build.cpuSeconds,
  peak_bytes: (build) => build.peakBytes,
  compile_seconds: (build) => build.facts.compileSeconds,
  executable_bytes: (build) => build.facts.executableBytes,
  text_bytes: (build) => build.facts.textBytes,
};

/** One row per build that has samples. */
export function timingCsv(programs: ProgramSummary[]): string {
  return csvOf(programs, timingColumns);
}

export function csvOf(programs: ProgramSummary[], columns: CsvColumns): string {
  const rows = programs.flatMap((program) =>
    program.builds.map((build) => Object.values(columns).map((read) => read(build, program))),
  );
  return stringify([Object.keys(columns), ...rows], {
    escape_formulas: true,
    cast: { string: escapeCell },
  });
}
