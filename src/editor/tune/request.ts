// What the Tune command and the task action `tune` ask of `faros tune`.
import path from 'node:path';
import type { Invocation } from '../runner.js';
import { setting } from '../settings.js';

export interface TuneOptions {
  /** Fixes whose promise the user makes, though no run can check it. */
  allow?: string[];
  tolerance?: number;
  /** In seconds. */
  budget?: number;
}

export interface TuneRequest extends TuneOptions {
  /** Absolute. */
  config: string;
  program?: string;
  build?: string;
  slurm?: boolean;
}

/** Its standard output is a `Tuning` as JSON, after a cancel too. */
export function tuneInvocation(request: TuneRequest): Invocation {
  const { allow = [], tolerance, budget = setting('tuneBudget'), slurm } = request;
  return invocationOf(request, [
    ...optionsOf({ tolerance, budget, format: 'json' }),
    ...allow.map((name) => `--allow=${name}`),
    ...(slurm ? ['--slurm'] : []),
  ]);
}

/** Prints the stored result, and runs nothing. */
export const lastInvocation = (request: TuneRequest): Invocation =>
  invocationOf(request, ['--last']);

function invocationOf({ config, program, build }: TuneRequest, more: string[]): Invocation {
  const subject = optionsOf({ input: path.basename(config), programs: program, variant: build });
  return { args: ['tune', ...subject, ...more], cwd: path.dirname(config) };
}

const optionsOf = (values: Record<string, string | number | undefined>): string[] =>
  Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : `--${key}=${value}`,
  );
