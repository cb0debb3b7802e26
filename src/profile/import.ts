// Reads a user's perf.data. Its addresses mean something only in the very binaries that ran.
import path from 'node:path';
import { UserError } from '../support/errors.js';
import { hashOf, modifiedAt } from '../support/files.js';
import { realPath } from '../support/walk.js';
import { mayBeUsers, isLibrary } from './places/rest.js';
import { readPerfData } from './samplers/perf-data.js';
import type { Recording } from './samplers/recording.js';
import { Binary } from './stacks/binary.js';

export interface Imported {
  recording: Recording;
  /** The one of the given executables that it is a recording of. */
  executable?: string;
}

/**
 * `executables` stand in for binaries that are the same but lay elsewhere, as on a cluster.
 * Throws a `UserError` if most samples lie in binaries that are gone or have changed.
 */
export async function importPerfData(
  file: string,
  executables: readonly string[],
  signal: AbortSignal,
): Promise<Imported> {
  const known = await Promise.all(executables.map((each) => Binary.open(realPath(each))));
  const faults = new Map<Binary, string>();
  const recording = await readPerfData(file, signal, async (mapped, buildId) => {
    const hasId = (binary: Binary): boolean => binary.buildId?.padEnd(40, '0') === buildId;
    const found = await Binary.open(mapped);
    const same = buildId === undefined ? [] : known.filter(hasId);
    const twin = same.find((binary) => binary.path === mapped) ?? same[0];
    if (twin) return twin;
    const isUnchanged =
      buildId !== undefined && found.buildId !== undefined
        ? hasId(found)
        : modifiedAt(mapped) <= modifiedAt(file);
    if (found.isReadable && isUnchanged) return (await equalTo(found, known)) ?? found;
    const unread = Binary.unread(mapped);
    if (/^\/(?!\/|(usr\/)?(lib|s?bin))/.test(mapped))
      faults.set(unread, found.isReadable ? 'has changed since' : 'is not on this machine');
    return unread;
  });

  const counts = new Map<Binary, number>();
  for (const { sites, samples } of recording.tally.stacks.values()) {
    const own = sites.find(({ binary }) => faults.has(binary) || mayBeUsers(binary))?.binary;
    if (own) counts.set(own, (counts.get(own) ?? 0) + samples);
  }
  const ranked = [...counts].sort((a, b) => b[1] - a[1]).map(([binary]) => binary);
  const main = ranked.find((binary) => !isLibrary(binary)) ?? ranked[0];
  const faulty = [ranked[0], main].find((binary) => binary && faults.has(binary));
  if (faulty) {
    throw new UserError(
      `${file} is a recording of ${faulty.path}, which ${faults.get(faulty)}. Record it again, or import it where that file is.`,
    );
  }
  const match = ranked.find((binary) => known.includes(binary));
  return { recording, executable: match && executables[known.indexOf(match)] };
}

async function equalTo(binary: Binary, known: readonly Binary[]): Promise<Binary | undefined> {
  const itself = known.find((each) => each.path === binary.path);
  if (itself) return itself;
  for (const each of known) {
    if (path.basename(each.path) !== path.basename(binary.path)) continue;
    if ((await hashOf([each.path]).catch(() => '')) === (await hashOf([binary.path]))) return each;
  }
  return undefined;
}
