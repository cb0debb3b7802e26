// Finds the fix that breaks a build, crashes a run or changes the output.
import path from 'node:path';
import { CommandFinder } from '../../harness/lookup/commands.js';
import type { Context } from '../../process/context.js';
import { acrossCores } from '../../support/cores.js';
import { uniqueBy } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
import { mainSourceOf } from '../../toolchain/command.js';
import { writeOverlay } from '../../toolchain/overlay.js';
import { newErrorIn } from '../trials/candidate.js';
import type { OutputComparison } from '../trials/model.js';
import { editsOf, placesOf, reject, type TunedCandidate } from './attempt.js';
import type { Executable } from './lab.js';
import type { Session } from './session.js';

export type Fault = NonNullable<TunedCandidate['rejection']>;

/** What its runs so far hold against an executable. */
export function faultIn(executable: Executable, { lab }: Session): Fault | undefined {
  if (executable.failure) return executable.failure;
  const output = lab.outputOf(executable);
  return output.isSame ? undefined : { reason: 'output-differs', why: differenceText(output) };
}

/** Builds a choice of fixes, and runs it once if it has not run yet. */
export async function faultInRun(
  attempts: readonly TunedCandidate[],
  session: Session,
  context: Context,
): Promise<Fault | undefined> {
  const { lab, base } = session;
  const executable = await lab.build(attempts, context);
  if (executable.outputs.length === 0) await lab.time(executable, context);
  // A difference counts only once the original's own runs have shown what varies anyway.
  while (
    !executable.failure &&
    faultIn(executable, session) &&
    base.outputs.length < FEWEST_SAMPLES
  )
    await lab.time(base, context);
  return faultIn(executable, session);
}

/** Compiles the edited sources as each other build of the program does. */
export async function faultInOtherBuilds(
  attempts: readonly TunedCandidate[],
  { subject, texts, scratch }: Session,
  context: Context,
): Promise<Fault | undefined> {
  const files = texts.with(editsOf(attempts));
  const compiles = [];
  for (const { name: build } of subject.program.builds) {
    if (build === subject.build.name) continue;
    const finder = new CommandFinder(
      { program: subject.program.name, build, prefer: 'build' },
      context,
    );
    for (const file of files.keys()) {
      const commands = await finder.commandsFor(file).catch((error: unknown) => {
        // That build does not use the file.
        if (error instanceof UserError) return [];
        throw error;
      });
      compiles.push(...commands.map((command) => ({ build, command })));
    }
  }
  const all = uniqueBy(compiles, ({ build, command }) => `${build}/${mainSourceOf(command)}`);
  if (all.length === 0) return undefined;
  return withScratch(async (folder) => {
    const overlay = await writeOverlay(files, folder);
    const faults = await acrossCores(all, async ({ build, command }, index): Promise<Fault[]> => {
      const error = await newErrorIn(
        command,
        overlay,
        path.join(folder, String(index)),
        context.signal,
      );
      return error === undefined
        ? []
        : [{ reason: 'breaks-build', why: `It breaks the build ${build}: ${error}` }];
    });
    return faults.flat()[0];
  }, scratch);
}

/**
 * Rejects the first fix that brings a fault to those before it, found by halving. So of two fixes
 * that fail only together, the later one goes.
 */
export async function rejectCulprit(
  attempts: readonly TunedCandidate[],
  known: Fault,
  faultOf: (some: readonly TunedCandidate[]) => Promise<Fault | undefined>,
  { clock }: Pick<Session, 'clock'>,
): Promise<void> {
  let [sound, faulty, fault] = [0, attempts.length, known];
  while (faulty - sound > 1) {
    clock.tell(
      'combining',
      'Looking for the fix at fault',
      placesOf(attempts.slice(sound, faulty)),
    );
    const middle = Math.floor((sound + faulty) / 2);
    const found = await faultOf(attempts.slice(0, middle));
    if (found) [faulty, fault] = [middle, found];
    else sound = middle;
  }
  const culprit = attempts[faulty - 1];
  if (culprit) reject(culprit, fault.reason, fault.why);
}

function differenceText({ difference, relativeError }: OutputComparison): string {
  const { file = 'the output', original, candidate } = difference ?? {};
  const quoted = (line: string | undefined): string =>
    line === undefined ? 'nothing' : `"${line.trim().replace(/\s+/g, ' ')}"`;
  const size =
    relativeError === undefined
      ? ''
      : ` Numbers move by up to ${relativeError.toExponential(1)} of their size, which \`--tolerance\` can admit.`;
  return `The output differs: ${file} has ${quoted(candidate)} in place of ${quoted(original)}.${size} If that line is no result, name it under \`ignore\` in the config.`;
}
