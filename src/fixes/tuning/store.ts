// What a tuning stores: the build's profile, and the result, which is how a Slurm job hands it over.
import path from 'node:path';
import * as z from 'zod';
import { buildPaths, programPaths } from '../../harness/paths.js';
import type { Context } from '../../process/context.js';
import type { ProfiledBuild } from '../../profile/build.js';
import type { Profile } from '../../profile/model.js';
import { Binary } from '../../profile/stacks/binary.js';
import { loadProfile, saveProfiles } from '../../profile/store.js';
import { profilePathOf } from '../../remarks/origins.js';
import { UserError } from '../../support/errors.js';
import { hashOf, readIfPresent } from '../../support/files.js';
import { realPath } from '../../support/walk.js';
import { saveFile } from '../../support/whole-file.js';
import type { TunedProgram, Tuning } from './model.js';

const list = z.array(z.looseObject({}));
const lists = { loops: list, kept: list, rejected: list, withheld: list, unhelped: list };
const outline = z.object({
  schema: z.literal(1),
  programs: z.tuple([z.looseObject({ speedup: z.number(), patch: z.string(), ...lists })]),
});

const fileOf = ({ program, build }: ProfiledBuild, root: string): string =>
  path.join(programPaths(root, program).reports, `${build.name}.tuning.json`);

export function saveTuning(
  subject: ProfiledBuild,
  root: string,
  tuned: TunedProgram,
): Promise<void> {
  const tuning: Tuning = { schema: 1, programs: [tuned] };
  return saveFile(fileOf(subject, root), `${JSON.stringify(tuning)}\n`);
}

export async function loadTuning(
  subject: ProfiledBuild,
  root: string,
): Promise<TunedProgram | undefined> {
  const file = fileOf(subject, root);
  const bytes = await readIfPresent(file);
  if (!bytes) return undefined;
  try {
    const tuning = JSON.parse(bytes.toString()) as Tuning;
    outline.parse(tuning);
    return tuning.programs[0];
  } catch {
    throw new UserError(`${file} is damaged, or of another version. Tune again.`);
  }
}

/** Stores the profile of the unedited copy in `folder` as the build's, if that has none and the code is the same. */
export async function keepProfile(
  { program, build }: ProfiledBuild,
  profile: Profile,
  folder: string,
  context: Context,
): Promise<void> {
  const paths = buildPaths(context.root, program, build.name);
  const [executable, copy] = [realPath(paths.executable), realPath(path.join(folder, program.bin))];
  const [sampled, ...libraries] = profile.modules;
  if (sampled?.path !== copy || libraries.length > 0) return;
  if ((await loadProfile(paths.remarks)).state === 'fresh') return;
  if (!(await Binary.open(copy)).hasCodeOf(await Binary.open(executable))) return;
  const names = { program: program.name, build: build.name };
  const modules = [{ ...sampled, path: executable, hash: await hashOf([executable]) }];
  await saveProfiles(profilePathOf(paths.remarks), [{ ...names, ...profile, modules }]);
  context.emit({ type: 'profiled', ...names });
}
