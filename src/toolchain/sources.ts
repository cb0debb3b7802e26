// Compiles sources for their remarks alone.
import path from 'node:path';
import { Analysis } from '../findings/analysis.js';
import { progress, type Context } from '../process/context.js';
import type { Build } from '../remarks/builds.js';
import { SourceResolver, type RemarkFile } from '../remarks/paths.js';
import { acrossCores } from '../support/cores.js';
import { isStrict } from './arguments.js';
import { mainSourceOf, type CompileCommand } from './command.js';
import { compileForRemarks, type CompileRequest, type CompileResult } from './compile.js';
import type { Overlay } from './overlay.js';

export interface Compiled extends CompileResult {
  /** The command that gave this result. It may have one more difference than the one given. */
  command: CompileCommand;
}

/** Compiles each command under `folder`, and tells the editor of the compiler's messages. */
export async function compileSources(
  commands: readonly CompileCommand[],
  folder: string,
  context: Context,
  { isBrief }: Pick<CompileRequest, 'isBrief'> = {},
): Promise<Compiled[]> {
  for (const command of commands) context.emit({ type: 'compiling', scope: mainSourceOf(command) });
  return acrossCores(commands, async (command, index) => {
    const scope = mainSourceOf(command);
    const count = commands.length > 1 ? ` (${index + 1} of ${commands.length})` : '';
    progress(context, `Compiling ${path.basename(scope)}${count}`);
    const request = { folder: path.join(folder, String(index)), isBrief };
    const result = await compileDespiteWarnings(command, request, context.signal);
    for (const message of result.messages)
      context.emit({ type: 'compiler-message', scope, ...message });
    return result;
  });
}

/** Other flags bring other warnings, as for each `#pragma omp` once OpenMP is off. */
async function compileDespiteWarnings(
  command: CompileCommand,
  request: CompileRequest,
  signal: AbortSignal,
): Promise<Compiled> {
  const strict = { ...(await compileForRemarks(command, request, signal)), command };
  if (!strict.failed || !command.flags.some(isStrict)) return strict;
  const lenient: CompileCommand = {
    ...command,
    flags: command.flags.filter((flag) => !isStrict(flag)),
    differences: [...command.differences, { kind: 'warnings' }],
  };
  const result = await compileForRemarks(lenient, request, signal);
  return result.failed ? strict : { ...result, command: lenient };
}

/** Reads remark files that a compile has just written. `overlay` has the text that it saw. */
export function analyzeRemarks(
  name: string,
  files: RemarkFile[],
  root: string,
  overlay: Overlay = new Map(),
): Promise<Analysis> {
  const build: Build = { id: name, name, files, keptSources: overlay, problems: [] };
  return Analysis.of(build, new SourceResolver({ roots: [root] }), {
    wants: ({ isSystem }) => !isSystem,
    overlay,
  });
}
