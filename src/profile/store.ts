// Profiles on disk: a build's own beside its merged remarks, and those that `--save` wrote.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { originsOf, profilePathOf } from '../remarks/origins.js';
import { messageOf, UserError, whyUnreadable } from '../support/errors.js';
import { hashOf } from '../support/files.js';
import { realPath } from '../support/walk.js';
import { saveFile } from '../support/whole-file.js';
import { profileSchema, type Profile } from './model.js';

const VERSION = 1;

const fileSchema = z.object({
  version: z.literal(VERSION),
  /** Where the file was written, so that a tree can be moved whole. */
  folder: z.string(),
  profiles: z.array(profileSchema),
});

/** Why a profile no longer describes a build: one of its files is not what was sampled. */
export interface Staleness {
  reason: 'executable' | 'source';
  /** Absolute. */
  file: string;
}

/** Only a `fresh` profile may be joined with the build's findings. */
export type StoredProfile =
  | { state: 'fresh'; profile: Profile }
  | ({ state: 'stale'; profile: Profile } & Staleness)
  | { state: 'unreadable'; message: string }
  | { state: 'absent' };

export const hashOfText = (text: string | Buffer): string =>
  createHash('sha256').update(text).digest('hex');

export async function saveProfiles(file: string, profiles: readonly Profile[]): Promise<void> {
  const folder = realPath(path.dirname(path.resolve(file)));
  await saveFile(file, JSON.stringify({ version: VERSION, folder, profiles }));
}

/** The profiles of a stored or saved file. Throws a `UserError` if it is none. */
export function readProfiles(file: string): Profile[] {
  const refusal = (why: string): UserError => new UserError(`Cannot read ${file}: ${why}.`);
  let data: unknown;
  try {
    data = JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw refusal(whyUnreadable(error));
  }
  const version = z.object({ version: z.number() }).safeParse(data).data?.version;
  if (version !== undefined && version > VERSION)
    throw refusal(`its version is ${version}, which needs a newer faros`);
  const parsed = fileSchema.safeParse(data).data;
  if (!parsed) throw refusal('it is no profile that "faros profile --save" wrote');
  const here = realPath(path.dirname(path.resolve(file)));
  return parsed.profiles.map((profile) => movedWithTree(profile, parsed.folder, here));
}

/** The profile of the build whose merged remark file this is. Any other path has none. */
export async function loadProfile(merged: string): Promise<StoredProfile> {
  const file = profilePathOf(merged);
  if (!existsSync(file)) return { state: 'absent' };
  try {
    const [profile] = readProfiles(file);
    if (!profile) return { state: 'absent' };
    const staleness = await stalenessOf(profile, originsOf(merged).keptSources);
    return staleness ? { state: 'stale', profile, ...staleness } : { state: 'fresh', profile };
  } catch (error) {
    return { state: 'unreadable', message: messageOf(error) };
  }
}

/**
 * `keptSources` is that of the build whose findings the profile is to join; other sources are read
 * from the disk. A file that is gone proves nothing: reports are copied without their executables.
 */
export async function stalenessOf(
  profile: Profile,
  keptSources: ReadonlyMap<string, string> = new Map(),
): Promise<Staleness | undefined> {
  const differs = async (file: string, hash: string): Promise<boolean> =>
    (await hashOf([file]).catch(() => hash)) !== hash;
  for (const { path: file, hash } of profile.modules) {
    if (await differs(file, hash)) return { reason: 'executable', file };
  }
  for (const [file, hash] of Object.entries(profile.sources)) {
    if (await differs(keptSources.get(file) ?? file, hash)) return { reason: 'source', file };
  }
  return undefined;
}

/** Completes "The profile is stale: …". */
export function describeStaleness({ reason, file }: Staleness): string {
  const event = reason === 'executable' ? 'was built again' : 'changed';
  return `${path.basename(file)} ${event} after it was taken`;
}

/** The file may have been moved with its sources, or copied away from them. */
function movedWithTree(profile: Profile, folder: string, here: string): Profile {
  if (folder === here) return profile;
  const moved = (file: string): string => {
    const there = path.resolve(here, path.relative(folder, file));
    return existsSync(there) ? there : file;
  };
  const sources = Object.entries(profile.sources);
  return {
    ...profile,
    loops: profile.loops.map((loop) => ({ ...loop, path: moved(loop.path) })),
    elsewhere: profile.elsewhere.map((rest) =>
      rest.path === undefined ? rest : { ...rest, path: moved(rest.path) },
    ),
    modules: profile.modules.map((module) => ({ ...module, path: moved(module.path) })),
    sources: Object.fromEntries(sources.map(([file, hash]) => [moved(file), hash])),
  };
}
