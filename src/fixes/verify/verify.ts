// Checks what candidates promise, by running the unedited program with their loops watched.
import { mkdtemp } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { getOrAdd, groupBy } from '../../support/collections.js';
import { Failure, UserError } from '../../support/errors.js';
import { disassemble, instructionAt } from '../../toolchain/machine-code/disassemble.js';
import type { Promised } from '../model.js';
import { toolchainOf } from '../toolchain.js';
import type { CandidateResult } from '../trials/model.js';
import type { Original } from '../trials/original.js';
import { instrumented, probeOf, type Instrumented } from './instrument.js';
import type { Checkable, Probe } from './model.js';
import { runWatched, type WatchedProgram } from './program.js';
import { observationOf, type Fault } from './record.js';
import { verificationOf, type Checked } from './verdict.js';

/** A loop, and the candidates for it that are to be checked. */
export interface LoopToVerify {
  original: Original;
  reports: readonly CandidateResult[];
}

export interface VerifyOptions extends Partial<
  Pick<WatchedProgram, 'build' | 'seconds' | 'megabytes'>
> {
  scratch: string;
}

/** One promise about one loop. Candidates that promise the same share it. */
interface NumberedProbe extends Probe {
  number: number;
  promised: Checkable;
  file: string;
  original: Original;
}

const isCheckable = (promised: Promised): promised is Checkable => promised.kind !== 'uncheckable';

/**
 * Gives each report that has a checkable promise its `verification`, or else says in `unverified`
 * why not. One run serves all loops, which must be of one build. `context.root` holds its bin/.
 */
export async function verifyPromises(
  subjects: readonly LoopToVerify[],
  options: VerifyOptions,
  context: Context,
): Promise<void> {
  const sites: NumberedProbe[] = [];
  const sitesOf = new Map<CandidateResult, NumberedProbe[]>();
  for (const { original, reports } of subjects) {
    const known = new Map<string, Promise<NumberedProbe | undefined>>();
    for (const report of reports) {
      const own: (NumberedProbe | undefined)[] = [];
      for (const promised of report.promises.filter(isCheckable))
        own.push(
          await getOrAdd(known, JSON.stringify(promised), () => addSite(sites, promised, original)),
        );
      if (own.includes(undefined))
        report.unverified =
          obstacleOf(original) ??
          'Only a loop that is written out at this place, and has no label, can be watched.';
      else if (own.length > 0)
        sitesOf.set(
          report,
          own.flatMap((site) => site ?? []),
        );
    }
  }
  const [first, ...others] = sites.map(({ original }) => original.command);
  if (!first) return;
  const texts = new Map(
    [...groupBy(sites, ({ file }) => file)].map(([file, own]) => [
      file,
      instrumented(
        file,
        own.flatMap(({ pieces }) => pieces),
      ),
    ]),
  );
  const { build, seconds = 30, megabytes = 512 } = options;
  const edits = new Map([...texts].map(([file, { text }]) => [file, text]));
  const watched = {
    build,
    seconds,
    megabytes,
    edits,
    sites: sites.length,
    commands: [first, ...others] as const,
  };
  const scratch = await mkdtemp(path.join(options.scratch, 'verify-'));
  try {
    await runWatched(watched, scratch, context, async ({ record, ending }) => {
      const checked = new Map<NumberedProbe, Checked>();
      for (const site of sites) {
        const seen = observationOf(record, site.number);
        const lines = seen.fault
          ? await linesOf(seen.fault, site.file, texts.get(site.file), context.signal)
          : [];
        checked.set(site, { ...site, ...seen, lines });
      }
      for (const [report, own] of sitesOf) {
        const all = own.flatMap((site) => checked.get(site) ?? []);
        report.verification = verificationOf(all, ending, !report.promises.every(isCheckable));
      }
    });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    for (const report of sitesOf.keys())
      report.unverified = `The program could not be built with its accesses watched. ${error.message}`;
  }
}

function obstacleOf({ command }: Original): string | undefined {
  if (process.platform !== 'linux') return 'Memory accesses can be watched on Linux only.';
  const isFlang = command.family === 'llvm' && toolchainOf(command).language === 'fortran';
  return isFlang ? 'Flang cannot have memory accesses watched. gfortran can.' : undefined;
}

async function addSite(
  sites: NumberedProbe[],
  promised: Checkable,
  original: Original,
): Promise<NumberedProbe | undefined> {
  const { target, command } = original;
  const number = sites.length;
  const probe = obstacleOf(original)
    ? undefined
    : await probeOf(promised, number, target, toolchainOf(command));
  if (probe)
    sites.push({ ...probe, number, promised, original, file: target.path ?? original.file });
  return sites[number];
}

/** The lines of the loop's source at which the two accesses were made, as far as they can be found. */
async function linesOf(
  { module, addresses }: Fault,
  file: string,
  text: Instrumented | undefined,
  signal: AbortSignal,
): Promise<(number | undefined)[]> {
  // An address is that after the call which reported the access.
  const calls = addresses.map((address) => address - 1);
  try {
    const functions = module === '' ? [] : await disassemble(module, { addresses: calls }, signal);
    return calls.map((address) => {
      const frame = instructionAt(functions, address)?.frames.find(
        (each) => path.basename(each.file) === path.basename(file) && each.line > 0,
      );
      return frame && text?.lineOf(frame.line);
    });
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
