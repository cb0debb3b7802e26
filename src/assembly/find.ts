// Gets one loop's machine code: from the build's own files where they can tell, or else by a compile.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Config } from '../harness/config/model.js';
import { CommandFinder, type LookupOptions } from '../harness/lookup/commands.js';
import { progress, type Context } from '../process/context.js';
import { Loops } from '../source/loops/index.js';
import type { Position } from '../source/loops/model.js';
import { SourceText } from '../source/text.js';
import { Failure, UserError } from '../support/errors.js';
import { withScratch } from '../support/scratch.js';
import { indent } from '../support/text.js';
import { realPath } from '../support/walk.js';
import { isStrict } from '../toolchain/arguments.js';
import { describeOrigin, type CompileCommand } from '../toolchain/command.js';
import { compileForRemarks } from '../toolchain/compile.js';
import { describeDifference } from '../toolchain/differences.js';
import { disassemble } from '../toolchain/machine-code/disassemble.js';
import { UnreadableCode } from '../toolchain/machine-code/image.js';
import { addressesOfLines } from '../toolchain/machine-code/line-table.js';
import type { MachineFunction } from '../toolchain/machine-code/model.js';
import { writeOverlay } from '../toolchain/overlay.js';
import { borrowedSamples, builtFrom, orNone, samplesOf, type Built } from './built.js';
import type { Assembly, ShownCopy } from './model.js';
import { showCopies } from './show.js';
import { fileTest, patchedTexts, subjectAfter, subjectAt, type ShownLoop } from './subject.js';

export interface AssemblyRequest extends Omit<LookupOptions, 'prefer'>, Position {
  file: string;
  config?: Config | undefined;
  /** Compile the source even where the build's executable could be read. */
  compiles?: boolean | undefined;
  /** A unified diff to apply to copies of the sources. */
  patch?: string | undefined;
  flags?: readonly string[] | undefined;
}

interface Job {
  subject: ShownLoop;
  edits: ReadonlyMap<string, Buffer>;
  flags: readonly string[];
  scratch: string;
}

interface Found {
  functions: MachineFunction[];
  copies: ShownCopy[];
  binary?: string;
  notes: string[];
}

export async function findAssembly(request: AssemblyRequest, context: Context): Promise<Assembly> {
  const { patch, flags = [] } = request;
  const finder = new CommandFinder({ ...request, prefer: 'build' }, context);
  const [first, ...others] = await finder.commandsFor(request.file);
  const file = realPath(request.file);
  const edits = patch === undefined ? new Map<string, Buffer>() : patchedTexts(patch, context.root);
  const edited = edits.get(file);
  const original = await subjectAt(file, new SourceText(readFileSync(file)), request);
  const subject = edited ? await subjectAfter(original, new SourceText(edited)) : original;
  const compiles = request.compiles === true || edits.size > 0 || flags.length > 0;
  const attempt = (command: CompileCommand): Promise<Assembly> =>
    withScratch(async (scratch) => {
      const job = { subject, edits, flags, scratch };
      const built = compiles
        ? { binaries: [], notes: [] }
        : await builtFrom(command.origin, request.config);
      const found =
        (await readBuild(built, job, context)) ?? (await compile(command, built, job, context));
      return assemblyOf(found, built, command, subject, context.root);
    });
  // Only some builds may have the loop, and only some of the sources that include a header.
  let assembly = await attempt(first);
  for (const command of others) {
    if (assembly.copies.length > 0) break;
    const next = await attempt(command);
    if (next.copies.length > 0) assembly = next;
  }
  if (assembly.copies.length === 0 && subject.isStatement) throw await noLoopAt(subject);
  return assembly;
}

async function readBuild(
  { binaries, profile }: Built,
  { subject, scratch }: Job,
  context: Context,
): Promise<Found | undefined> {
  const { file, wanted } = subject;
  const lines = { file, first: wanted[0].leadLine, last: wanted[0].end.line };
  for (const binary of binaries) {
    progress(context, `Reading ${path.basename(binary)}`);
    const addresses = await addressesOfLines(binary, lines);
    const functions = await orNone(disassemble(binary, { addresses }, context.signal));
    const samples = profile && samplesOf(profile, binary, functions);
    const copies = showCopies(functions, subject, fileTest(file, functions, scratch), samples);
    if (copies.length > 0) return { functions, copies, binary, notes: [] };
  }
  return undefined;
}

async function compile(
  given: CompileCommand,
  built: Built,
  { subject, edits, flags, scratch }: Job,
  context: Context,
): Promise<Found> {
  const name = path.basename(given.source);
  progress(context, `Compiling ${name}`);
  const isLeftOut = (flag: string): boolean => isStrict(flag) || flag.startsWith('-gsplit-dwarf');
  const command = { ...given, flags: given.flags.filter((flag) => !isLeftOut(flag)) };
  const overlay = await writeOverlay(edits, scratch);
  const request = { folder: scratch, overlay, flags: [...flags, '-g1'], isBrief: true };
  const { failed, output, object } = await compileForRemarks(command, request, context.signal);
  if (failed) {
    const how = describeOrigin(given, context.root);
    throw new Failure(`${name} does not compile ${how}:\n${indent(output)}`);
  }
  const functions = await disassemble(object, {}, context.signal).catch((error: unknown) => {
    // The object's name means nothing to the user.
    if (!(error instanceof UnreadableCode)) throw error;
    throw new UserError(
      `${name} is not compiled to ELF for x86-64 or AArch64, so its code cannot be shown.`,
    );
  });
  const samples = await borrowedSamples(built, functions, context.signal);
  const copies = showCopies(
    functions,
    subject,
    fileTest(subject.file, functions, scratch),
    samples,
  );
  const notes = given.differences.map(describeDifference);
  if (samples && copies.some((copy) => copy.samples === undefined))
    notes.push(
      "Where this code is not the executable's, it has no samples. Build with -g to get them.",
    );
  return { functions, copies, notes };
}

function assemblyOf(
  { functions, copies, binary, notes }: Found,
  built: Built,
  command: CompileCommand,
  { file, text, wanted: [{ line }] }: ShownLoop,
  root: string,
): Assembly {
  const named = copies.flatMap(({ instructions }) =>
    instructions.flatMap((each) => each.line ?? []),
  );
  const hasSamples = copies.some(({ samples }) => samples !== undefined);
  return {
    path: file,
    line,
    origin: command.origin,
    binary,
    compiled: describeOrigin(command, root),
    architecture: functions[0]?.architecture,
    profileSamples: hasSamples ? built.profile?.samples : undefined,
    notes: [...built.notes, ...notes],
    source: Object.fromEntries(
      [line, ...named].map((each) => [each, text.line(each)?.trim() ?? '']),
    ),
    copies,
  };
}

async function noLoopAt({ file, text, wanted: [{ line }] }: ShownLoop): Promise<UserError> {
  const lines = (await Loops.of(file, text)).all.map((loop) => loop.line);
  const nearest = lines.sort((a, b) => Math.abs(a - line) - Math.abs(b - line)).slice(0, 5);
  const hint = lines.length > 0 ? ` The nearest loops are on lines: ${nearest.join(', ')}.` : '';
  return new UserError(`There is no loop at ${path.basename(file)}:${line}.${hint}`);
}
