// Plain JSON: this is what `faros asm --format json` prints, and what the editor shows.
import type { Origin } from '../toolchain/command.js';
import type { Role } from '../toolchain/machine-code/copies.js';
import type { Architecture } from '../toolchain/machine-code/model.js';

export interface ShownInstruction {
  address: number;
  /** With labels and names in place of addresses, so that two compiles can be compared. */
  text: string;
  /** Set if a branch of the copy goes here. */
  label?: string;
  /** Other code lies between the instruction before and this one. */
  followsGap?: boolean;
  /** In the loop's source. For inlined code, the line of the call. */
  line?: number;
  /** Where inlined code was written. */
  inlinedFrom?: { file: string; line: number };
  /** Whether it works on several elements at once. */
  isVector: boolean;
  samples?: number;
}

export interface ShownCopy {
  function: string;
  symbol: string;
  /** The call in that function through which the loop was inlined. */
  inlinedAt?: { file: string; line: number };
  /**
   * `no-loop` is the code of a loop that was unrolled whole, or replaced by a call. `outside` is the
   * code of its lines in none of its copies, and is listed only if it has samples.
   */
  role: Role | 'no-loop' | 'outside';
  /** The size of its widest vector register, or 0. SVE counts as 128. */
  vectorBits: number;
  /** The functions that it calls, apart from those that take whole vectors. */
  scalarCalls: string[];
  samples?: number;
  instructions: ShownInstruction[];
}

export interface Assembly {
  path: string;
  /** Of the loop's header. With a patch, all lines are those of the patched text. */
  line: number;
  origin: Origin;
  /** The executable or library that was read. Absent if the source was compiled for this. */
  binary?: string;
  /** Completes "Compiled …". */
  compiled: string;
  architecture?: Architecture;
  /** All samples of the build's profile, if that was used. */
  profileSamples?: number;
  /** What a reader should know of this code, as sentences. */
  notes: string[];
  /** The text of each line that is named. */
  source: Record<number, string>;
  copies: ShownCopy[];
}
