// Builds the original and the candidates, and installs none of them.
import path from 'node:path';
import type { Fix } from '../../findings/fixes/model.js';
import { Failure } from '../../support/errors.js';
import type { CompileCommand } from '../compile/command.js';
import { languageOfSource } from '../compile/compilers.js';
import type { Build, Program } from '../config/model.js';
import { progress, type Context } from '../context.js';
import type { Tool } from '../record/model.js';
import type { Change } from '../replay/model.js';
import { Rebuilder } from '../replay/rebuilder.js';
import type { Attempt } from './attempt.js';

export interface Subject {
  program: Program;
  build: Build;
  command: CompileCommand;
}

/** The original, or a candidate. */
export interface Contender {
  label: string;
  attempt?: Attempt;
  /** Where it is installed and run: beside the build's own folder, so that relative paths hold. */
  folder: string;
  failure?: string;
}

/** A candidate that cannot be built gets its `failure`. If the original cannot, that is thrown. */
export async function buildContenders(
  subject: Subject,
  contenders: readonly Contender[],
  scratch: string,
  context: Context,
): Promise<void> {
  const rebuilder = new Rebuilder(subject, path.join(scratch, 'executables'), context);
  for (const contender of contenders) {
    const { label, attempt, folder } = contender;
    progress(context, `Building ${label}`);
    try {
      await rebuilder.build(attempt ? changeOf(attempt.fix, subject.command) : {}, folder);
    } catch (error) {
      if (!(error instanceof Failure) || !attempt) throw error;
      contender.failure = error.message;
    }
  }
}

/** A fix's flags go to every call of the compiler that they were chosen for. */
function changeOf({ files, flags }: Fix, { family, source }: CompileCommand): Change {
  const [forC, forFortran]: Tool[] = family === 'gcc' ? ['gcc', 'gfortran'] : ['clang', 'flang'];
  const own = languageOfSource(source) === 'fortran' ? forFortran : forC;
  return {
    edits: files,
    flags: flags.length > 0 ? ({ tool }) => (tool === own ? flags : []) : undefined,
  };
}
