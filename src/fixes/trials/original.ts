import path from 'node:path';
import type { Analysis } from '../../findings/analysis.js';
import { type Finding, isMiss } from '../../findings/model.js';
import type { Context } from '../../process/context.js';
import { Failure, UserError } from '../../support/errors.js';
import { indent } from '../../support/text.js';
import { describeOrigin, type CompileCommand } from '../../toolchain/command.js';
import { analyzeRemarks, compileSources } from '../../toolchain/sources.js';
import { missedLinesIn, seenIn, targetAt, type Seen } from './target.js';

/** The user's source as it is, compiled. */
export interface Original {
  /** The real path of the source that holds the target. */
  file: string;
  command: CompileCommand;
  analysis: Analysis;
  seen: Seen;
  target: Finding;
}

/** Takes the first command under which the line's loop is missed, or else the first that has it. */
export async function compileOriginal(
  { file, line }: { file: string; line: number },
  commands: readonly CompileCommand[],
  scratch: string,
  context: Context,
): Promise<Original> {
  let fallback: Original | undefined;
  let failure: Failure | undefined;
  let missed: number[] = [];
  const name = path.basename(file);
  for (const [index, given] of commands.entries()) {
    const folder = path.join(scratch, `original-${index}`);
    const [result] = await compileSources([given], folder, context, { isBrief: true });
    if (!result || result.failed) {
      const how = describeOrigin(given, context.root);
      failure ??= new Failure(`${name} does not compile ${how}:\n${indent(result?.output ?? '')}`);
      continue;
    }
    const { command } = result;
    const analysis = await analyzeRemarks('before', result.remarkFiles, context.root);
    const seen = await seenIn(analysis, file);
    const target = targetAt(seen, line);
    if (target && isMiss(target)) return { file, command, analysis, seen, target };
    if (target) fallback ??= { file, command, analysis, seen, target };
    if (missed.length === 0) missed = missedLinesIn(seen);
  }
  // The compile that failed may be the one that misses the loop.
  if (failure) throw failure;
  if (fallback) return fallback;
  const nearest = missed.toSorted((a, b) => Math.abs(a - line) - Math.abs(b - line)).slice(0, 5);
  const hint =
    missed.length > 0 ? ` The nearest missed loops are on lines: ${nearest.join(', ')}.` : '';
  throw new UserError(`The compiler said nothing about a loop at ${name}:${line}.${hint}`);
}
