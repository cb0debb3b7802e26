// Builds the original and the candidates, and installs none of them.
import path from 'node:path';
import type { Build, Program } from '../../harness/config/model.js';
import { Rebuilder } from '../../harness/rebuild/rebuilder.js';
import { progress, type Context } from '../../process/context.js';
import { languageOfSource } from '../../source/languages.js';
import { Failure } from '../../support/errors.js';
import type { CompileCommand } from '../../toolchain/command.js';
import type { Tool } from '../../toolchain/record/model.js';
import type { Variation } from '../../toolchain/replay/model.js';
import type { Candidate } from '../model.js';
import type { TriedCandidate } from './candidate.js';

export interface TimedBuild {
  program: Program;
  build: Build;
  command: CompileCommand;
}

/** The original, or a candidate. */
export interface BuiltCandidate {
  label: string;
  tried?: TriedCandidate;
  /** Where it is installed and run: beside the build's own folder, so that relative paths hold. */
  folder: string;
  failure?: string;
}

/** A candidate that cannot be built gets its `failure`. If the original cannot, that is thrown. */
export async function buildCandidates(
  timed: TimedBuild,
  candidates: readonly BuiltCandidate[],
  scratch: string,
  context: Context,
): Promise<void> {
  const rebuilder = new Rebuilder(timed, path.join(scratch, 'executables'), context);
  for (const built of candidates) {
    const { label, tried, folder } = built;
    progress(context, `Building ${label}`);
    try {
      await rebuilder.build(tried ? variationOf(tried.candidate, timed.command) : {}, folder);
    } catch (error) {
      if (!(error instanceof Failure) || !tried) throw error;
      built.failure = error.message;
    }
  }
}

/** The compiler of a command, as a build's record names it. */
export function toolOf({ family, source }: CompileCommand): Tool {
  const isFortran = languageOfSource(source) === 'fortran';
  if (family === 'gcc') return isFortran ? 'gfortran' : 'gcc';
  return isFortran ? 'flang' : 'clang';
}

/** A fix's flags go to every call of the compiler that they were chosen for. */
function variationOf({ files, flags }: Candidate, command: CompileCommand): Variation {
  const own = toolOf(command);
  return {
    edits: files,
    flags: flags.length > 0 ? ({ tool }) => (tool === own ? flags : []) : undefined,
  };
}
