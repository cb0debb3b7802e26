// What the harness and studies share on the command line. Loaded at every start, so it stays light.
import { InvalidArgumentError, Option } from 'commander';
import type { TimingFormat } from '../../reports/timing/formats.js';
import type { LntRun } from '../../reports/timing/lnt.js';
import { repeated } from '../options.js';
import { formatOption, outputOption, type OutputOptions } from '../output.js';

export interface ResultOptions extends OutputOptions<TimingFormat>, LntRun {
  reference?: string;
}

export interface Options extends ResultOptions {
  input?: string;
  fetch?: boolean;
  build?: boolean;
  update?: boolean;
  generate?: boolean;
  run?: number;
  stats?: boolean;
  dryRun?: boolean;
  verbose?: boolean;
  programs?: string[];
  tags?: string[];
  variant?: string[];
  warmup?: number;
  timeout?: number;
  lit?: string[];
  metric?: string;
  slurm?: boolean;
  partition?: string;
  account?: string;
  time?: string;
  sbatch?: string[];
  detach?: boolean;
  cancel?: boolean;
}

const formats: TimingFormat[] = ['text', 'json', 'csv', 'markdown', 'lnt'];

export function resultOptions(): Option[] {
  return [
    new Option('--reference <build>', 'compare the other builds with this one'),
    formatOption(formats),
    outputOption(),
    new Option('--machine <name>', 'the machine in an LNT report (default: the host)'),
    new Option('--revision <revision>', "the compiler's revision in an LNT report"),
  ];
}

export function slurmOptions(): Option[] {
  const details = [
    new Option('--partition <name>', "the jobs' partition, instead of the config's"),
    new Option('--account <name>', "the jobs' account, instead of the config's"),
    new Option('--time <limit>', "each job's time limit, instead of the config's"),
    new Option('--sbatch <options>', 'further options for sbatch').argParser(repeated),
    new Option('--detach', 'submit the jobs, and do not wait for them').conflicts('stats'),
    new Option('--cancel', "cancel the programs' jobs").conflicts([
      'fetch',
      'build',
      'generate',
      'run',
      'dryRun',
    ]),
  ];
  return [
    new Option('--slurm', 'do the work in one Slurm job for each program, or follow those jobs'),
    ...details.map((option) => option.implies({ slurm: true })),
  ].map((option) => option.helpGroup('Slurm:'));
}

export function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Expected a number of seconds above 0.');
  return Number(text);
}
