import type { Better } from '../../timing/model.js';

export interface Build {
  name: string;
  /** Run in order, each in a shell of its own. */
  commands: string[];
  /** In the config, from 1. */
  line: number;
}

export interface Program {
  name: string;
  /** In the config, from 1. */
  line: number;
  /** Absolute. */
  configPath: string;
  /** Empty for one's own project, whose `buildDir` is relative to the config. */
  fetch: string[];
  tags: string[];
  buildDir: string;
  /** The folder beside the config that holds repos/, bin/, reports/ and results/, if one is named. */
  outputDir?: string;
  builds: Build[];
  clean: string[];
  copy: string[];
  bin: string;
  run: string;
  input: string;
  /** A Python regular expression. Absent for wall time. */
  measure?: string;
  /** Python regular expressions for the lines of output that are no results. */
  ignore?: string[];
  unit: string;
  better: Better;
  warmup: number;
  /** Seconds per run. */
  timeout?: number;
  threads: number[];
  slurm: SlurmSettings;
}

export interface SlurmSettings {
  partition?: string;
  account?: string;
  /** In any form that sbatch takes. */
  time?: string;
  /** Further arguments for sbatch. */
  options: string[];
}

export interface ConfigProblem {
  /** Line and column count from 1; the column in UTF-16 units, as editors do. */
  line: number;
  column: number;
  /** Such as `stencil.build.omp`. Empty for the file as a whole. */
  key: string;
  message: string;
  severity: 'error' | 'warning';
  /** The program that it concerns, if one. */
  program?: string;
}

export interface Config {
  /** Absolute. */
  path: string;
  /** Those without errors, in the file's order. */
  programs: Program[];
  /** The programs that errors make unusable. */
  broken: { name: string; tags: string[] }[];
  problems: ConfigProblem[];
}

export function describeConfigProblem(file: string, problem: ConfigProblem): string {
  const { line, column, key, message } = problem;
  return `${file}:${line}:${column}: ${key === '' ? '' : `${key}: `}${message}`;
}
