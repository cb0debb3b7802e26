// The files of a config's build, and the samples of its profile.
import { stat } from 'node:fs/promises';
import { describeOutdated, whyOutdated } from '../harness/build/outdated.js';
import type { Config } from '../harness/config/model.js';
import { buildPaths, programsWritingTo } from '../harness/paths.js';
import type { Profile } from '../profile/model.js';
import { describeStaleness, loadProfile } from '../profile/store.js';
import { unique } from '../support/collections.js';
import { UserError } from '../support/errors.js';
import { realPath, walk } from '../support/walk.js';
import type { Origin } from '../toolchain/command.js';
import { disassemble, instructionAt } from '../toolchain/machine-code/disassemble.js';
import type { Instruction, MachineFunction } from '../toolchain/machine-code/model.js';
import type { Samples } from './show.js';

export interface Built {
  /** The executable, and then the program's libraries. None if the build is out of date. */
  binaries: string[];
  profile?: Profile;
  notes: string[];
}

export async function builtFrom(origin: Origin, config: Config | undefined): Promise<Built> {
  if (origin.kind !== 'build') return { binaries: [], notes: [] };
  const { root } = origin;
  const programs = config?.programs ?? programsWritingTo(root);
  const program = programs.find(({ name }) => name === origin.program);
  const build = program?.builds.find(({ name }) => name === origin.build);
  if (!program || !build) return { binaries: [], notes: [] };
  const outdated = await whyOutdated(root, program, build);
  if (outdated) return { binaries: [], notes: describeOutdated([outdated], program) };
  const { bin, executable, remarks } = buildPaths(root, program, build.name);
  const stored = await loadProfile(remarks);
  const profile = stored.state === 'fresh' ? stored.profile : undefined;
  const notes =
    stored.state === 'stale'
      ? [`The profile is left out, since ${describeStaleness(stored)}.`]
      : stored.state === 'unreadable'
        ? [stored.message]
        : [];
  const libraries = await walk(bin, (name) => /\.so(\.\d+)*$/.test(name));
  const named = [executable, ...(profile?.modules.map(({ path }) => path) ?? []), ...libraries];
  const binaries = [];
  for (const file of unique(named.map(realPath)))
    if ((await stat(file).catch(() => undefined))?.isFile()) binaries.push(file);
  return { binaries, profile, notes };
}

/** The samples of functions that were read from `binary`. */
export function samplesOf(
  profile: Profile,
  binary: string,
  functions: readonly MachineFunction[],
): Samples {
  const counts = new Map<Instruction | undefined, number>();
  const module = profile.modules.find(({ path }) => realPath(path) === binary);
  for (const [address, count] of module?.addresses ?? []) {
    const instruction = instructionAt(functions, address);
    counts.set(instruction, (counts.get(instruction) ?? 0) + count);
  }
  return (_, instruction) => counts.get(instruction) ?? 0;
}

/**
 * For a build without line tables, whose source was compiled again with them. A function gets the
 * samples of the build's function of that name, if each instruction lies at the same offset in both.
 */
export async function borrowedSamples(
  { profile, binaries }: Built,
  compiled: readonly MachineFunction[],
  signal: AbortSignal,
): Promise<Samples | undefined> {
  if (!profile) return undefined;
  const shapeOf = ({ symbol, start, instructions }: MachineFunction): string =>
    `${symbol} ${instructions.map(({ address }) => address - start).join()}`;
  const byShape = new Map(compiled.map((code) => [shapeOf(code), code]));
  const names = new Set(compiled.map(({ symbol }) => symbol));
  const selection = { symbols: (symbol: string) => names.has(symbol), skipsPositions: true };
  const counts = new Map<Instruction | undefined, number | undefined>();
  for (const binary of binaries) {
    const functions = await orNone(disassemble(binary, selection, signal));
    const samples = samplesOf(profile, binary, functions);
    for (const code of functions) {
      const twin = byShape.get(shapeOf(code));
      for (const [index, each] of code.instructions.entries())
        if (twin) counts.set(twin.instructions[index], samples(code, each));
    }
  }
  return (_, instruction) => counts.get(instruction);
}

/** A build's executable may be a script. Its source is then compiled, which also reports a missing tool. */
export const orNone = (functions: Promise<MachineFunction[]>): Promise<MachineFunction[]> =>
  functions.catch((error: unknown) => {
    if (error instanceof UserError) return [];
    throw error;
  });
