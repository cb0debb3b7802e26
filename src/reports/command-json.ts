// The parts of the commands' JSON that the editor reads. Both ends import these types.
import type { VariantSteps } from '../studies/steps.js';
import type { ProgramSummary } from '../timing/summary.js';
import type { Origin } from '../toolchain/command.js';
import type { CompileDifference } from '../toolchain/differences.js';

/** `faros compile`, beside its findings or changes. */
export interface CompileJson {
  compiles: { origin: Origin; compiled: string; differences: CompileDifference[] }[];
  /** The merged remark files that `--save` wrote. */
  saved?: string[] | undefined;
}

export interface StudyJson {
  schema: 1;
  source: string;
  /** The generated config, which the timing panel can open. */
  config: string;
  programs: ProgramSummary[];
  variants: object[];
}

/** `faros study --steps`. */
export interface StepsJson {
  schema: 1;
  source: string;
  variants: VariantSteps[];
}
