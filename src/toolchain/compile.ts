import { existsSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import path from 'node:path';
import type { CompilerMessage } from '../process/events.js';
import { isRemarkFileName } from '../remarks/names.js';
import type { RemarkFile } from '../remarks/paths.js';
import { languageOfSource } from '../source/languages.js';
import { UserError } from '../support/errors.js';
import { splitLines } from '../support/text.js';
import { remarkFlag } from './arguments.js';
import type { CompileCommand } from './command.js';
import { CompilerMessageParser } from './messages.js';
import { compileMirrored, needsMirror, type Job } from './mirrored.js';
import { overlayFlags, type Overlay } from './overlay.js';
import { withoutPrecompiledHeaders } from './precompiled.js';
import { startCompiler, type Ended } from './start.js';

export interface CompileRequest {
  /** Gets all that the compiler writes. It need not exist. */
  folder: string;
  overlay?: Overlay;
  /** Added to the command's own. */
  flags?: readonly string[];
  /** Where Fortran's module files are written, and looked for first. By default, `folder`. */
  modules?: string;
  /** Asks clang only about loops and calls, which is a small part of what it has to say. */
  isBrief?: boolean;
}

export interface CompileResult extends Ended {
  messages: CompilerMessage[];
  remarkFiles: RemarkFile[];
  /** The object file, in the request's folder. */
  object: string;
}

/** The vectorizer leaves its name out when a pragma asked for it. */
const briefFlag = '-foptimization-record-passes=^$|^loop-|inline|transform-warning';

/** Compiles one source for its remarks and its object, and writes nothing in the user's folders. */
export async function compileForRemarks(
  command: CompileCommand,
  request: CompileRequest,
  signal: AbortSignal,
): Promise<CompileResult> {
  const { folder, modules, overlay = new Map<string, string>() } = request;
  const { directory } = command;
  if (!existsSync(directory)) {
    throw new UserError(
      `The compile runs in ${directory}, which is gone. Configure the build again.`,
    );
  }
  for (const each of [folder, modules ?? folder]) await mkdir(each, { recursive: true });
  const object = path.join(folder, `${path.parse(command.source).name}.o`);
  const flags = [...withoutPrecompiledHeaders(command), ...(request.flags ?? []), remarkFlag];
  const job = { command, flags, folder, modules, overlay, object };
  const { failed, output } = needsMirror(job)
    ? await compileMirrored(job, signal)
    : await startCompiler(command, await argumentsOf(job, request), signal);
  const messages: CompilerMessage[] = [];
  const parser = new CompilerMessageParser(directory, (message) => messages.push(message));
  for (const line of splitLines(output)) parser.read(line);
  parser.finish();
  const names = failed ? [] : (await readdir(folder)).filter(isRemarkFileName);
  const remarkFiles = names.map((name) => ({ path: path.join(folder, name), directory }));
  return { failed, output, messages, remarkFiles, object };
}

async function argumentsOf(job: Job, { isBrief }: CompileRequest): Promise<string[]> {
  const { command, flags, folder, overlay, object } = job;
  const common = [...flags, '-c', '-o', object];
  if (languageOfSource(command.source) === 'fortran')
    return [...common, '-J', folder, command.source];
  if (command.family === 'gcc') return [...common, command.source];
  const overlaid = await overlayFlags(overlay, command, folder);
  const brief = isBrief ? [briefFlag] : [];
  return [...common, ...brief, '-Qunused-arguments', ...overlaid, command.source];
}
