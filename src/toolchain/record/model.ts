// The record of a build: each command that made an object, an archive or an executable.
import * as z from 'zod';
import { Failure } from '../../support/errors.js';
import { readJson } from '../../support/files.js';
import { saveFile } from '../../support/whole-file.js';

/** `gcc` is also g++. `other` is a compiler whose options are not understood, such as nvcc. */
export const toolSchema = z.enum(['clang', 'flang', 'gcc', 'gfortran', 'ar', 'other']);
export type Tool = z.infer<typeof toolSchema>;

const stepSchema = z.object({
  /** A link may compile sources too. A compile has one source. */
  kind: z.enum(['compile', 'archive', 'link']),
  tool: toolSchema,
  /** The path of the driver itself, also where mpicc or ccache started it. */
  program: z.string(),
  directory: z.string(),
  /** Without the output, and with response files and CCC_OVERRIDE_OPTIONS applied. An archive's are its members. */
  arguments: z.array(z.string()),
  /** The variables that change what the program does. */
  env: z.record(z.string(), z.string()),
  /** An absolute path. */
  output: z.string(),
  /** The output's stamp when the build ended, if it was still there. */
  stamp: z.string().optional(),
});

export type Step = z.infer<typeof stepSchema>;

const recordSchema = z.object({ version: z.literal(1), steps: z.array(stepSchema) });

/** The record lies beside a build's compile_commands.json. */
export const recordPathOf = ({ compileCommands }: { compileCommands: string }): string =>
  compileCommands.replace(/compile_commands\.json$/, 'steps.json');

/** The steps in the order in which they began. None if the build was not recorded. */
export async function readSteps(file: string): Promise<Step[]> {
  const json = await readJson(file);
  if (z.object({ version: z.number().gt(1) }).safeParse(json).success) {
    throw new Failure(`${file} was written by a newer FAROS. Update this one, or delete the file.`);
  }
  return recordSchema.safeParse(json).data?.steps ?? [];
}

export const saveSteps = (file: string, steps: readonly Step[]): Promise<void> =>
  saveFile(file, `${JSON.stringify({ version: 1, steps })}\n`);

/** A later step replaces an earlier one with its output, but `ar` adds to an archive. */
export function latestSteps(steps: readonly Step[]): Step[] {
  const byOutput = new Map<string, Step>();
  for (const step of steps) {
    const earlier = byOutput.get(step.output);
    const isAddition = step.kind === 'archive' && earlier?.kind === 'archive';
    const members = isAddition && [...new Set([...earlier.arguments, ...step.arguments])];
    byOutput.delete(step.output);
    byOutput.set(step.output, members ? { ...step, arguments: members } : step);
  }
  return [...byOutput.values()];
}

/** The record after an incremental build. An archive that was made again has only its new members. */
export function updatedSteps(earlier: readonly Step[], steps: readonly Step[]): Step[] {
  const outputs = new Set(steps.map(({ output }) => output));
  return [...earlier.filter(({ output }) => !outputs.has(output)), ...steps];
}
