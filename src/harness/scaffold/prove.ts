// Tries a new config: makes its builds, and runs each once. No sample is kept.
import { open } from 'node:fs/promises';
import path from 'node:path';
import { progress, type Context } from '../../process/context.js';
import { runShell } from '../../process/shell.js';
import { Failure } from '../../support/errors.js';
import { tailOf } from '../../support/files.js';
import { withScratch } from '../../support/scratch.js';
import { indent } from '../../support/text.js';
import { perform } from '../actions.js';
import { installStaged, stageFiles } from '../build/install.js';
import type { Program } from '../config/model.js';
import { buildPaths, programPaths } from '../paths.js';
import { runSpecsOf } from '../run/program.js';

export interface Proof {
  /** `still-running`: a run had not failed when its time was up. */
  outcome: 'ran' | 'still-running' | 'build-failed' | 'run-failed';
  /** For all but `ran`. */
  message?: string;
}

const patienceSeconds = 5;

/** Builds that an earlier config made with the same commands and sources are not made again. */
export async function proveBuilds(program: Program, context: Context): Promise<Proof | undefined> {
  try {
    await perform(program, { update: true }, context);
    return undefined;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { outcome: 'build-failed', message: error.message };
  }
}

/** The builds are installed already. Files that `copy` has gained since are put beside them. */
export async function proveRuns(program: Program, context: Context): Promise<Proof> {
  let proof: Proof = { outcome: 'ran' };
  for (const { name } of program.builds) {
    await addFiles(program, name, context.root);
    const [{ label, command, cwd }] = runSpecsOf(context.root, program, name);
    progress(context, `Running ${label}: ${command}`);
    const { failure, wallSeconds, tail } = await withScratch(async (scratch) => {
      const log = path.join(scratch, 'output');
      const file = await open(log, 'w');
      const options = { cwd, timeoutSeconds: patienceSeconds, signal: context.signal };
      const result = await runShell(command, { ...options, output: [file.fd, file.fd] }).finally(
        () => file.close(),
      );
      return { ...result, tail: await tailOf(log, 30) };
    });
    if (failure && wallSeconds >= patienceSeconds) {
      const message = `${label} was still running after ${patienceSeconds} s, and was stopped. For quick benchmarks, put a smaller problem in input.`;
      proof = { outcome: 'still-running', message };
    } else if (failure || /^\s*usage\b/im.test(tail)) {
      const end = tail === '' ? '' : `\n${indent(tail.split('\n').slice(-10).join('\n'))}`;
      const message = `The run of ${label} ${failure ?? 'printed its usage'}. Put its arguments in input, and the files that it reads in copy.${end}`;
      return { outcome: 'run-failed', message };
    }
  }
  return proof;
}

async function addFiles(program: Program, build: string, root: string): Promise<void> {
  const { bin, executable } = buildPaths(root, program, build);
  const stage = path.join(path.dirname(bin), '.staged');
  const copy = [executable, ...program.copy.slice(1)];
  if (copy.length === 1) return;
  await stageFiles({ ...program, copy }, programPaths(root, program).buildDir, stage);
  await installStaged(stage, bin, program.bin);
}
