import { createHash } from 'node:crypto';
import { readIfPresent } from '../../support/files.js';
import { plural } from '../../support/text.js';
import type { BuildTimings, ProgramTimings, Sample } from '../../timing/model.js';
import type { Program } from '../config/model.js';
import { detailsPath, programPaths } from '../paths.js';
import { parseDetails, type Details } from './details.js';
import { parseValues, type Values } from './values.js';

/** A results file and its details, as they are on disk. */
export interface Stored {
  file: string;
  values: Values;
  /** Of the results file. */
  bytes?: Buffer;
  hash?: string;
  details?: Details;
}

/** All that is known of a program's runs. Its builds come in the config's order, run or not. */
export async function loadTimings(root: string, program: Program): Promise<ProgramTimings> {
  const { name, unit, better } = program;
  const stored = await readStored(programPaths(root, program).results);
  const known = buildsOf(stored, name);
  const builds = program.builds.map(
    (build) => known.find((other) => other.name === build.name) ?? emptyBuild(build.name),
  );
  return withoutNonFinite({ name, unit, better, builds, warnings: [] }, stored.file);
}

export async function readStored(file: string): Promise<Stored> {
  // The reverse of the order of writing, so that a reader finds the details of every value.
  const bytes = await readIfPresent(file);
  const details = await readIfPresent(detailsPath(file));
  return {
    file,
    bytes,
    values: bytes ? parseValues(bytes, file) : new Map<string, never>(),
    hash: bytes && createHash('sha256').update(bytes).digest('hex'),
    details: details && parseDetails(details, detailsPath(file)),
  };
}

export function emptyBuild(name: string): BuildTimings {
  return { name, facts: {}, samples: [], scalingSamples: [], history: [] };
}

/**
 * Joins the two files. The results file says which samples there are, since LLNL's FAROS and
 * people change it too; the details say more about those that they know.
 */
export function buildsOf({ values, hash, details }: Stored, program: string): BuildTimings[] {
  const detailed: BuildTimings[] = details?.program === program ? details.builds : [];
  const lists = values.get(program) ?? new Map<string, number[]>();
  const isSuperseded = hash !== undefined && details?.supersedes === hash;
  return [...new Set([...detailed.map(({ name }) => name), ...lists.keys()])].map((name) => {
    const build = detailed.find((other) => other.name === name);
    if (build && isSuperseded) return build;
    return {
      ...(build ?? emptyBuild(name)),
      samples: withDetails(lists.get(name) ?? [], build?.samples ?? []),
    };
  });
}

function withDetails(values: number[], samples: Sample[]): Sample[] {
  const unused = [...samples];
  return values.map((value) => {
    const index = unused.findIndex((sample) => sample.value === value);
    return (index >= 0 && unused.splice(index, 1)[0]) || { value };
  });
}

export const isUsable = ({ value }: Sample): boolean => Number.isFinite(value);

function withoutNonFinite(program: ProgramTimings, file: string): ProgramTimings {
  const warnings = program.builds.flatMap(({ name, samples }) => {
    const count = samples.filter((sample) => !isUsable(sample)).length;
    if (count === 0) return [];
    return `Left out ${plural(count, 'sample')} of ${name} that ${file} has as .inf or .nan, which LLNL's FAROS records when measure does not match.`;
  });
  const builds = program.builds.map((build) => ({
    ...build,
    samples: build.samples.filter(isUsable),
  }));
  return { ...program, builds, warnings };
}
