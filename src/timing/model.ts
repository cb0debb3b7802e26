// Plain JSON, so that all of it can be stored, and posted to the timing panel.

/** One timed run. A results file that LLNL's FAROS wrote gives `value` alone. */
export interface Sample {
  /** What `measure` matched, or else the wall time. */
  value: number;
  /** Rises with each run of the program, across its builds. */
  order?: number;
  /** As the config's `threads` set it. */
  threads?: number;
  /** What an OpenMP runtime was told to use, by the config, the environment or its own default. */
  offeredThreads?: number;
  wallSeconds?: number;
  /** User and system time of the run and the processes it waited for. */
  cpuSeconds?: number;
  /** The largest resident set of any one process. */
  peakBytes?: number;
  /** How many processes the run left behind, which were then ended. */
  leftRunning?: number;
  /** ISO 8601. */
  finishedAt?: string;
  host?: string;
}

export interface Machine {
  host: string;
  system: string;
  processor?: string;
  cores: number;
}

/** Measured in a run by valgrind's massif, or the largest single frame that the remarks name. */
export type StackSource = 'massif' | 'frame';

export interface CodeFacts {
  /** Of all that is loaded or copied for a run. Debug information does not count. */
  hash: string;
  /** Whether the code calls an OpenMP runtime. It is `missing` if a name or flag says that it should. */
  openmp: 'present' | 'missing' | 'absent';
}

/** What is known of an executable, and of how it was run. */
export interface BuildFacts {
  /** SHA-256; in lit's results, its MD5. */
  executableHash?: string;
  /** SHA-256 over the shared libraries that `copy` names. */
  librariesHash?: string;
  /** SHA-256 over the other files that `copy` gave. */
  dataHash?: string;
  code?: CodeFacts;
  executableBytes?: number;
  textBytes?: number;
  compileSeconds?: number;
  /** Of a study's build: its peak stack, or else its largest frame. `stackSource` says which. */
  stackBytes?: number;
  stackSource?: StackSource;
  compiler?: string;
  /** The git commit of the sources, with `-dirty` if they were edited. */
  revision?: string;
  builtAt?: string;
  machine?: Machine;
  command?: string;
  /** Empty for wall time. */
  measure?: string;
  /** The thread count of `samples`; 0 if the command was left to choose. */
  threads?: number;
  /** Of lit's results: the metric that the samples are. */
  metric?: string;
}

/** The samples of one executable. */
export interface Timings {
  facts: BuildFacts;
  /** Those of the results file, which the statistics are about. */
  samples: Sample[];
  /** Those at the further thread counts of a scaling study. */
  scalingSamples: Sample[];
}

export interface EarlierTimings extends Timings {
  replacedAt: string;
}

export interface BuildTimings extends Timings {
  name: string;
  /** Oldest first. */
  history: EarlierTimings[];
}

export type Better = 'lower' | 'higher';

export interface ProgramTimings {
  name: string;
  unit: string;
  better: Better;
  builds: BuildTimings[];
  /** What was left out in reading, as sentences. */
  warnings: string[];
}
