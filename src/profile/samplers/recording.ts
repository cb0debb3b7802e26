import type { SamplerName } from '../model.js';
import type { Tally } from '../stacks/tally.js';

/** How much of a thread's stack each sample copies. Callers above that are not seen. */
export const STACK_BYTES = 4096;

/** What a sampler saw, before any source is looked at. */
export interface Recording {
  sampler: SamplerName;
  tally: Tally;
  /** The processor time that the samples stand for. */
  seconds: number;
  wallSeconds?: number;
  /** The processor time that the system counted for the run, with that in the kernel. */
  cpuSeconds?: number;
  hasStacks: boolean;
  /** Samples that the sampler could not keep up with. */
  lost: number;
}

/** A sampler that is ready for one run. */
export interface Sampler {
  /** The run is started under this program and its arguments. */
  wrapper: string[];
  read(): Promise<Recording>;
}
