import { open } from 'node:fs/promises';
import os from 'node:os';
import { runShell, type ShellResult } from '../../process/shell.js';
import { Failure } from '../../support/errors.js';
import { tailOf } from '../../support/files.js';
import { shorten, indent } from '../../support/text.js';
import type { Sample } from '../../timing/model.js';
import { toSeconds } from '../../timing/units.js';
import { parseNumber } from '../results/values.js';
import { searchOutput } from './measure.js';
import { withPeakMemory } from './memory.js';
import { offeredThreads } from './threads.js';

/** How to take a sample. */
export interface RunSpec {
  /** Names what is run in messages. */
  label: string;
  command: string;
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** A Python regular expression. Absent for wall time. */
  measure?: string;
  timeoutSeconds?: number;
  /** Becomes OMP_NUM_THREADS, also where the command sets that itself. */
  threads?: number;
  /** A program and its arguments to run the command under, such as a sampler. */
  wrapper?: string[];
}

export interface OutputFiles {
  stdout: string;
  stderr: string;
}

/** Runs a program once, with its output going straight to files. A bad run throws a Failure. */
export async function runSample(
  spec: RunSpec,
  files: OutputFiles,
  signal?: AbortSignal,
): Promise<Sample> {
  const { failure, ...usage } = await withPeakMemory((wrapper) =>
    runToFiles(spec, files, [...wrapper, ...(spec.wrapper ?? [])], signal),
  );
  if (failure) throw new Failure(`The run of ${spec.label} ${failure}.${await outputEnds(files)}`);
  const value =
    spec.measure === undefined
      ? usage.wallSeconds
      : await measured(spec.measure, spec.label, files);
  return {
    value,
    threads: spec.threads,
    offeredThreads: spec.threads ?? offeredThreads(spec.command, { ...process.env, ...spec.env }),
    ...usage,
    finishedAt: new Date().toISOString(),
    host: hostName(),
  };
}

/** In a Slurm job, the node's name as Slurm knows it. */
export const hostName = (): string => process.env.SLURMD_NODENAME || os.hostname();

export function commandOf({ command, threads }: RunSpec): string {
  if (threads === undefined) return command;
  return command.replace(/\bOMP_NUM_THREADS=(["']?)\d+\1/g, `OMP_NUM_THREADS=${threads}`);
}

async function runToFiles(
  spec: RunSpec,
  files: OutputFiles,
  wrapper: string[],
  signal?: AbortSignal,
): Promise<ShellResult> {
  const { cwd, threads, timeoutSeconds } = spec;
  const env = threads === undefined ? spec.env : { ...spec.env, OMP_NUM_THREADS: String(threads) };
  const stdout = await open(files.stdout, 'w');
  try {
    const stderr = await open(files.stderr, 'w');
    const output: [number, number] = [stdout.fd, stderr.fd];
    return await runShell(commandOf(spec), {
      cwd,
      env,
      timeoutSeconds,
      signal,
      wrapper,
      output,
    }).finally(() => stderr.close());
  } finally {
    await stdout.close();
  }
}

async function measured(measure: string, label: string, files: OutputFiles): Promise<number> {
  const match = await searchOutput(measure, [files.stdout, files.stderr]);
  const value = match ? valueIn(match) : 'matches nothing';
  if (typeof value === 'number') return value;
  throw new Failure(
    `The measure '${measure}' ${value} in the output of ${label}.${await outputEnds(files)}`,
  );
}

/** The sample, or else what is wrong with the match. */
function valueIn(match: RegExpExecArray): number | string {
  const [, first = '', second = ''] = match;
  const unit = match.groups?.unit;
  // The unit may stand before the number, as in `time (ms): 12`.
  const text = first === unit ? second : first;
  const value = parseNumber(text.trim());
  if (value === undefined) return `finds "${shorten(text, 60)}", which is no number,`;
  if (unit === undefined) return value;
  return toSeconds(value, unit) ?? `finds the unit "${shorten(unit, 60)}", not ns, us, ms or s,`;
}

async function outputEnds({ stdout, stderr }: OutputFiles): Promise<string> {
  let ends = '';
  for (const file of [stdout, stderr]) {
    const tail = await tailOf(file);
    if (tail !== '') ends += `\n  The end of ${file}:\n${indent(tail)}`;
  }
  return ends || ' It printed nothing.';
}
